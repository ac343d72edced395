package importer

import (
	"cmp"
	"context"
	"slices"

	"h2flow/internal/importer/draft"
	"h2flow/physics"
	"h2flow/scenario"
)

// search looks for valve positions that keep the bounds and serve the demand. It descends by single changes from a few
// starts, then tries pairs, and stops at the first positions that leave nothing to wish for.
type search struct {
	future *scenario.Future
	// free are the valves with two positions, and choices their positions: the first joins the ends, the second parts them.
	free    []int
	choices [][2]physics.Valve
	// left counts trials, not seconds, so that an import gives the same case on any machine.
	left int
}

// setting says for each free valve whether it parts its ends, and how the network then fares.
type setting struct {
	parted []bool
	outcome
}

func (t *trials) positionValves(ctx context.Context) (outcome, error) {
	s, err := t.newSearch()
	if err != nil {
		return outcome{}, err
	}
	best, err := s.run(ctx)
	if err != nil {
		return outcome{}, err
	}
	s.apply(best.parted)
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
	return best.outcome, nil
}

// newSearch reads the case in both positions, so that a valve which --set fixes is not free.
func (t *trials) newSearch() (*search, error) {
	const nodeTrials = 120_000
	future, err := t.steadyFuture()
	if err != nil {
		return nil, err
	}
	s := &search{future: future, left: min(max(nodeTrials/len(t.Nodes), 10), 2000)}
	swap := func() (some bool) {
		for _, valve := range t.Valves {
			if valve.Otherwise != "" {
				valve.Kind, valve.Otherwise, some = valve.Otherwise, valve.Kind, true
			}
		}
		return some
	}
	if !swap() {
		return s, nil
	}
	swapped, err := t.steadyFuture()
	if swap(); err != nil {
		return nil, err
	}
	first, second := future.Case.Network.Valves, swapped.Case.Network.Valves
	for i := range min(len(t.Valves), len(first), len(second)) {
		choices := [2]physics.Valve{first[i], second[i]}
		if choices[1].Kind == physics.OpenValve {
			slices.Reverse(choices[:])
		}
		if choices[0].Kind != choices[1].Kind {
			s.free, s.choices = append(s.free, i), append(s.choices, choices)
		}
	}
	return s, nil
}

func (s *search) apply(parted []bool) {
	for k, i := range s.free {
		s.future.Case.Network.Valves[i] = s.choices[k][0]
		if parted[k] {
			s.future.Case.Network.Valves[i] = s.choices[k][1]
		}
	}
}

func (s *search) try(ctx context.Context, parted []bool) (setting, error) {
	s.apply(parted)
	s.left--
	result, err := try(ctx, s.future)
	return setting{parted, result}, err
}

func (s *search) run(ctx context.Context) (best setting, err error) {
	var starts []setting
	for _, parted := range [][]bool{s.joinWhatMayBeLevel(true), s.joinWhatMayBeLevel(false), slices.Repeat([]bool{true}, len(s.free))} {
		if slices.ContainsFunc(starts, func(start setting) bool { return slices.Equal(start.parted, parted) }) {
			continue
		}
		start, err := s.try(ctx, parted)
		if err != nil || start.perfect() {
			return start, err
		}
		starts = append(starts, start)
	}
	slices.SortStableFunc(starts, func(a, b setting) int { return cmp.Compare(a.badness(), b.badness()) })
	best = starts[0]
	for _, start := range starts {
		if start, err = s.descend(ctx, start, 1); err != nil || start.perfect() {
			return start, err
		}
		if start.beats(best.outcome) {
			best = start
		}
	}
	return s.descend(ctx, best, 2)
}

// descend changes one valve at a time, or up to two, and keeps each change that helps.
func (s *search) descend(ctx context.Context, now setting, together int) (setting, error) {
	for improved := true; improved; {
		improved = false
		for first := range s.free {
			for second := first; second < len(s.free) && (together > 1 || second == first); second++ {
				if now.perfect() || s.left <= 0 {
					return now, nil
				}
				parted := slices.Clone(now.parted)
				parted[first], parted[second] = !parted[first], !parted[second]
				next, err := s.try(ctx, parted)
				if err != nil {
					return now, err
				}
				if next.beats(now.outcome) {
					now, improved = next, true
				}
			}
		}
	}
	return now, nil
}

// joinWhatMayBeLevel opens valves one by one, unless that puts nodes with no pressure in common at one pressure or,
// if stations are to be spared, joins the two sides of a compressor or a regulator. Control valves regulate.
func (s *search) joinWhatMayBeLevel(spareStations bool) []bool {
	network := &s.future.Case.Network
	levels := newLevels(network.Nodes)
	parted := slices.Repeat([]bool{true}, len(s.free))
	s.apply(parted)
	var stations [][2]int
	for _, unit := range network.Compressors {
		stations = append(stations, [2]int{unit.From, unit.To})
	}
	for _, valve := range network.Valves {
		switch valve.Kind {
		case physics.OpenValve:
			levels.join(valve.From, valve.To)
		case physics.Regulator:
			stations = append(stations, [2]int{valve.From, valve.To})
		}
	}
	for k, choices := range s.choices {
		a, b := levels.find(choices[0].From), levels.find(choices[0].To)
		across := func(ends [2]int) bool {
			from, to := levels.find(ends[0]), levels.find(ends[1])
			return a != b && (from == a && to == b || from == b && to == a)
		}
		if choices[1].Kind == physics.ClosedValve && levels.overlap(a, b) && (!spareStations || !slices.ContainsFunc(stations, across)) {
			parted[k] = false
			levels.join(a, b)
		}
	}
	return parted
}

// levels are the sets of nodes that open valves hold at one pressure, each with the range that all its nodes allow.
type levels []struct {
	parent    int
	low, high float64
}

func newLevels(nodes []physics.Node) levels {
	l := make(levels, len(nodes))
	for i, node := range nodes {
		l[i].parent, l[i].low, l[i].high = i, node.PMin, node.PMax
	}
	return l
}

func (l levels) find(node int) int {
	for l[node].parent != node {
		l[node].parent = l[l[node].parent].parent
		node = l[node].parent
	}
	return node
}

func (l levels) overlap(a, b int) bool { return max(l[a].low, l[b].low) <= min(l[a].high, l[b].high) }

func (l levels) join(a, b int) {
	a, b = l.find(a), l.find(b)
	l[b].parent, l[a].low, l[a].high = a, max(l[a].low, l[b].low), min(l[a].high, l[b].high)
}
