package importer

import (
	"context"

	"h2flow/internal/importer/draft"
	"h2flow/physics"
	"h2flow/scenario"
)

// search looks for valve positions that keep the bounds and serve the demand.
type search struct {
	future *scenario.Future
	// free are the valves with two positions, and other the position that each does not have now.
	free  []int
	other []physics.Valve
	best  outcome
	// left counts trials, not seconds, so that an import gives the same case on any machine.
	left int
}

func (t *trials) positionValves(ctx context.Context) (outcome, error) {
	s, err := t.newSearch()
	if err != nil {
		return outcome{}, err
	}
	if s.best, err = try(ctx, s.future); err != nil {
		return outcome{}, err
	}
	if err := s.improve(ctx); err != nil {
		return outcome{}, err
	}
	for _, i := range s.free {
		valve := t.Valves[i]
		if valve.Kind != s.future.Case.Network.Valves[i].Kind.String() {
			valve.Kind, valve.Otherwise = valve.Otherwise, valve.Kind
		}
		const lead = "The source leaves the position of valves open. To serve the demand, "
		switch {
		case valve.Otherwise == draft.Regulator:
			t.Assumed.About(valve.ID, lead+"these control valves are bypassed")
		case valve.Kind == draft.Regulator:
			t.Assumed.About(valve.ID, lead+"these control valves regulate")
		default:
			t.Assumed.About(valve.ID, lead+"these are "+valve.Kind)
		}
	}
	return s.best, nil
}

// newSearch reads the case in both positions, so that a valve which --set fixes is not free.
func (t *trials) newSearch() (*search, error) {
	const nodeTrials = 200_000
	future, err := t.steadyFuture()
	if err != nil {
		return nil, err
	}
	s := &search{future: future, left: nodeTrials / len(t.Nodes)}
	swap := func() (any bool) {
		for _, valve := range t.Valves {
			if valve.Otherwise != "" {
				valve.Kind, valve.Otherwise, any = valve.Otherwise, valve.Kind, true
			}
		}
		return any
	}
	if !swap() {
		return s, nil
	}
	swapped, err := t.steadyFuture()
	if swap(); err != nil {
		return nil, err
	}
	s.other = swapped.Case.Network.Valves
	for i := range min(len(t.Valves), len(s.other)) {
		if s.other[i].Kind != future.Case.Network.Valves[i].Kind {
			s.free = append(s.free, i)
		}
	}
	return s, nil
}

func (s *search) flip(valves ...int) {
	now := s.future.Case.Network.Valves
	for _, i := range valves {
		now[i], s.other[i] = s.other[i], now[i]
	}
}

func (s *search) improve(ctx context.Context) error {
	for improved := true; improved; {
		improved = false
		for _, i := range s.free {
			if s.best.perfect() || s.left == 0 {
				return nil
			}
			s.flip(i)
			s.left--
			result, err := try(ctx, s.future)
			if err != nil {
				return err
			}
			if result.violation+result.unserved < s.best.violation+s.best.unserved-1e-6 {
				s.best, improved = result, true
			} else {
				s.flip(i)
			}
		}
	}
	return nil
}
