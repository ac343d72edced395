package importer

import (
	"cmp"
	"context"
	"slices"

	"h2flow/internal/importer/draft"
	"h2flow/physics"
	"h2flow/scenario"
)

// valveSearch looks for valve positions that keep the bounds and serve the demand. It is a local search: single changes from a few
// starts, then pairs. It stops at the first feasible positions.
type valveSearch struct {
	future *scenario.Future
	// free are the valves with two positions, and choices their positions: the first joins the ends, the second separates them.
	free    []int
	choices [][2]physics.Valve
	// left is how many more steady states it may solve.
	left int
}

// valveSetting says for each free valve whether it separates its ends, and the steady state that results.
type valveSetting struct {
	separating []bool
	steadyState
}

func (t *steadySolver) positionValves(ctx context.Context) (steadyState, error) {
	s, err := t.newValveSearch()
	if err != nil {
		return steadyState{}, err
	}
	best, err := s.run(ctx)
	if err != nil {
		return steadyState{}, err
	}
	s.apply(best.separating)
	for _, i := range s.free {
		valve := t.Valves[i]
		if valve.Kind != s.future.Case.Network.Valves[i].Kind.String() {
			valve.Kind, valve.AlternativeKind = valve.AlternativeKind, valve.Kind
		}
		const lead = "The source leaves the position of valves open. To serve the demand, "
		switch {
		case valve.AlternativeKind == draft.Regulator:
			t.Assumed.About(valve.ID, lead+"these control valves are bypassed")
		case valve.Kind == draft.Regulator:
			t.Assumed.About(valve.ID, lead+"these control valves regulate")
		default:
			t.Assumed.About(valve.ID, lead+"these are "+valve.Kind)
		}
	}
	return best.steadyState, nil
}

// newValveSearch reads the case in both positions, so that a valve which --set fixes is not free.
func (t *steadySolver) newValveSearch() (*valveSearch, error) {
	future, err := t.steadyFuture()
	if err != nil {
		return nil, err
	}
	s := &valveSearch{future: future, left: t.solveLimit()}
	swap := func() (some bool) {
		for _, valve := range t.Valves {
			if valve.AlternativeKind != "" {
				valve.Kind, valve.AlternativeKind, some = valve.AlternativeKind, valve.Kind, true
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

func (s *valveSearch) apply(separating []bool) {
	for k, i := range s.free {
		s.future.Case.Network.Valves[i] = s.choices[k][0]
		if separating[k] {
			s.future.Case.Network.Valves[i] = s.choices[k][1]
		}
	}
}

func (s *valveSearch) solveSteady(ctx context.Context, separating []bool) (valveSetting, error) {
	s.apply(separating)
	s.left--
	result, err := solveSteady(ctx, s.future)
	return valveSetting{separating, result}, err
}

func (s *valveSearch) run(ctx context.Context) (best valveSetting, err error) {
	var starts []valveSetting
	for _, separating := range [][]bool{s.greedyStart(true), s.greedyStart(false), slices.Repeat([]bool{true}, len(s.free))} {
		if slices.ContainsFunc(starts, func(start valveSetting) bool { return slices.Equal(start.separating, separating) }) {
			continue
		}
		start, err := s.solveSteady(ctx, separating)
		if err != nil || start.feasible() {
			return start, err
		}
		starts = append(starts, start)
	}
	slices.SortStableFunc(starts, func(a, b valveSetting) int { return cmp.Compare(a.penalty(), b.penalty()) })
	best = starts[0]
	for _, start := range starts {
		if start, err = s.localSearch(ctx, start, 1); err != nil || start.feasible() {
			return start, err
		}
		if start.improvesOn(best.steadyState) {
			best = start
		}
	}
	return s.localSearch(ctx, best, 2)
}

// localSearch changes one valve at a time, or up to two, and keeps each change that helps.
func (s *valveSearch) localSearch(ctx context.Context, now valveSetting, together int) (valveSetting, error) {
	for improved := true; improved; {
		improved = false
		for first := range s.free {
			for second := first; second < len(s.free) && (together > 1 || second == first); second++ {
				if now.feasible() || s.left <= 0 {
					return now, nil
				}
				separating := slices.Clone(now.separating)
				separating[first], separating[second] = !separating[first], !separating[second]
				next, err := s.solveSteady(ctx, separating)
				if err != nil {
					return now, err
				}
				if next.improvesOn(now.steadyState) {
					now, improved = next, true
				}
			}
		}
	}
	return now, nil
}

// greedyStart opens valves one by one, unless that puts nodes with no pressure in common at one pressure or,
// with keepStations, joins the two sides of a compressor or a regulator. Control valves regulate.
func (s *valveSearch) greedyStart(keepStations bool) []bool {
	network := &s.future.Case.Network
	zones := newPressureZones(network.Nodes)
	separating := slices.Repeat([]bool{true}, len(s.free))
	s.apply(separating)
	var stations [][2]int
	for _, unit := range network.Compressors {
		stations = append(stations, [2]int{unit.From, unit.To})
	}
	for _, valve := range network.Valves {
		switch valve.Kind {
		case physics.OpenValve:
			zones.join(valve.From, valve.To)
		case physics.Regulator:
			stations = append(stations, [2]int{valve.From, valve.To})
		}
	}
	for k, choices := range s.choices {
		a, b := zones.find(choices[0].From), zones.find(choices[0].To)
		across := func(ends [2]int) bool {
			from, to := zones.find(ends[0]), zones.find(ends[1])
			return a != b && (from == a && to == b || from == b && to == a)
		}
		if choices[1].Kind == physics.ClosedValve && zones.overlap(a, b) && (!keepStations || !slices.ContainsFunc(stations, across)) {
			separating[k] = false
			zones.join(a, b)
		}
	}
	return separating
}

// pressureZones are a union-find of the sets of nodes that open valves hold at one pressure, each with the range that all its nodes allow.
type pressureZones []struct {
	parent    int
	low, high float64
}

func newPressureZones(nodes []physics.Node) pressureZones {
	l := make(pressureZones, len(nodes))
	for i, node := range nodes {
		l[i].parent, l[i].low, l[i].high = i, node.PMin, node.PMax
	}
	return l
}

func (l pressureZones) find(node int) int {
	for l[node].parent != node {
		l[node].parent = l[l[node].parent].parent
		node = l[node].parent
	}
	return node
}

func (l pressureZones) overlap(a, b int) bool {
	return max(l[a].low, l[b].low) <= min(l[a].high, l[b].high)
}

func (l pressureZones) join(a, b int) {
	a, b = l.find(a), l.find(b)
	l[b].parent, l[a].low, l[a].high = a, max(l[a].low, l[b].low), min(l[a].high, l[b].high)
}
