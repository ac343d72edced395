package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"h2flow/design/internal/slp"
	"h2flow/design/internal/spec"
)

const (
	// scoutEffort is enough for a first answer, whose plant shows which scenarios are hard.
	scoutEffort = 3e5
	// addedAtOnce is how many of the scenarios that a plant fails in join the program in one round.
	addedAtOnce = 2
	// mostStates bounds the scenarios in the last program, but for those that must join it.
	mostStates = 100
)

// sample is the state of the stochastic method. Few scenarios decide how large a plant must be, so the program
// holds only those, and stands for each of the others by the one that is most like it in cost.
type sample struct {
	nominal   *spec.Problem
	scenarios []*spec.Problem
	// held lists the scenarios in the program, and runs has the last plant's run in each scenario, or nil.
	held   []int
	runs   []*Design
	effort Effort
}

// Robust is the one plant of least expected cost that works in all of some steady scenarios, and its cost in
// each. When it finds none, it lists scenarios that no plant meets together.
func Robust(ctx context.Context, nominal *spec.Problem, scenarios []*spec.Problem) (d *Design, costs []float64, conflict []int, err error) {
	s := &sample{nominal: nominal, scenarios: scenarios, held: []int{0}, runs: make([]*Design, len(scenarios))}
	for _, effort := range []float64{scoutEffort, searchEffort} {
		d, err = s.untilItHolds(ctx, func(f frame) (*Design, error) { return f.search(ctx, slp.Options{Effort: effort}) })
		if err != nil || d == nil && effort == searchEffort {
			return nil, nil, s.held, err
		}
		if d != nil && effort == scoutEffort {
			s.hold(s.median())
		}
	}
	s.effort.Gap = d.Gap
	if d, err = s.refineOnMany(ctx, d); err != nil {
		return nil, nil, nil, err
	}
	d.Effort, d.Operations, d.Parts = s.effort, nil, [partCount]float64{}
	for _, run := range s.runs {
		d.Operations, costs = append(d.Operations, run.Operations[0]), append(costs, run.Cost())
		for part, cost := range run.Parts {
			d.Parts[part] += cost / float64(len(s.runs))
		}
	}
	return d, costs, nil, nil
}

// refineOnMany keeps the stations and sizes of a design, and settles the rest on up to mostStates scenarios.
func (s *sample) refineOnMany(ctx context.Context, d *Design) (*Design, error) {
	runs := slices.Clone(s.runs)
	for k := range min(len(s.scenarios), mostStates) {
		s.hold(k)
	}
	refined, err := s.untilItHolds(ctx, func(f frame) (*Design, error) {
		var operations []Operation
		for _, k := range s.held {
			operations = append(operations, runs[k].Operations[0])
		}
		f.layout = &d.Plant
		return f.refine(ctx, &d.Plant, operations)
	})
	if err != nil || refined == nil {
		s.runs = runs
		return d, err
	}
	return refined, nil
}

// untilItHolds solves the program, and adds the scenarios that its plant misses by most, until there are none.
func (s *sample) untilItHolds(ctx context.Context, solve func(frame) (*Design, error)) (*Design, error) {
	for {
		d, err := solve(s.frame())
		if d == nil {
			return nil, err
		}
		s.effort.Nodes, s.effort.Iterations = s.effort.Nodes+d.Nodes, s.effort.Iterations+d.Iterations
		missed, err := s.try(ctx, d)
		if err != nil || len(missed) == 0 {
			return d, err
		}
		for _, k := range missed[:min(len(missed), addedAtOnce)] {
			s.hold(k)
		}
	}
}

func (s *sample) hold(k int) {
	if !slices.Contains(s.held, k) {
		s.held = append(s.held, k)
	}
}

// try runs a plant in every scenario, and lists those that it fails in, worst first.
func (s *sample) try(ctx context.Context, d *Design) (missed []int, err error) {
	miss := make([]float64, len(s.scenarios))
	err = Each(ctx, len(s.scenarios), func(ctx context.Context, k int) (err error) {
		if at := slices.Index(s.held, k); at >= 0 {
			s.runs[k] = bill(d, d.Operations[at])
		} else {
			s.runs[k], miss[k], err = Operate(ctx, d, s.scenarios[k])
		}
		return err
	})
	for k, run := range s.runs {
		if run == nil {
			missed = append(missed, k)
		}
	}
	slices.SortStableFunc(missed, func(a, b int) int { return cmp.Compare(miss[b], miss[a]) })
	return missed, err
}

// frame weighs each held scenario by the share of all scenarios whose cost of operation is nearest to its own.
// Until that is known for all, they weigh alike.
func (s *sample) frame() frame {
	f := frame{problem: s.nominal, priced: s.scenarios}
	known := !slices.Contains(s.runs, nil)
	for _, k := range s.held {
		share := 1 / float64(len(s.held))
		if known {
			share = 1 / float64(len(s.scenarios))
		}
		f.situations = append(f.situations, situation{s.scenarios[k], s.scenarios[k].Periods[0], share})
	}
	for k := range s.scenarios {
		if known && !slices.Contains(s.held, k) {
			distance := func(other int) float64 { return math.Abs(s.operating(other) - s.operating(k)) }
			nearest := slices.MinFunc(s.held, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
			f.situations[slices.Index(s.held, nearest)].weight += 1 / float64(len(s.scenarios))
		}
	}
	return f
}

func (s *sample) operating(k int) float64 { return s.runs[k].Parts[OperationCost] }

// median is the scenario of middling cost of operation, which stands for the easy ones.
func (s *sample) median() int {
	order := make([]int, len(s.scenarios))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.operating(a), s.operating(b)) })
	return order[len(order)/2]
}
