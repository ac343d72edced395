package sizing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

const (
	// firstPassWork is enough for a first answer, whose plant shows which scenarios are hard.
	firstPassWork = 3e5
	// addedAtOnce is how many of the scenarios that a plant fails in join the program in one round.
	addedAtOnce = 2
	// maxLoadCases bounds the scenarios in the last program, but for those that must join it.
	maxLoadCases = 100
)

// sample is the state of the stochastic method. Few scenarios decide how large a plant must be, so the program
// holds only those (scenario generation). Each other scenario adds its probability to the active one nearest in cost.
type sample struct {
	nominal *spec.Problem
	// scenario draws one anew each time, since a problem takes several times the memory of its run.
	scenario func(k int) *spec.Problem
	prices   *plantPrices
	// active lists the scenarios in the program, and runs has the last plant's run in each scenario, or nil.
	active []int
	runs   []*run
	effort Effort
}

// run is what is kept of a plant's operation in one scenario.
type run struct {
	operation Operation
	parts     [partCount]float64
}

func newRun(d *Design) *run {
	if d == nil {
		return nil
	}
	r := &run{d.Operations[0], d.Parts}
	r.operation.Problem = nil
	return r
}

// Stochastic is the one plant of least expected cost that works in all of some steady scenarios, and its cost in
// each. When it finds none, it lists scenarios that no plant meets together. Of the design's operations, only the
// peak has its Problem.
func Stochastic(ctx context.Context, nominal *spec.Problem, count int, scenario func(k int) *spec.Problem) (d *Design, costs []float64, conflict []int, err error) {
	s := &sample{nominal: nominal, scenario: scenario, prices: meanPrices(nominal, count, scenario), active: []int{0}, runs: make([]*run, count)}
	for _, effort := range []float64{firstPassWork, searchWork} {
		d, err = s.generateScenarios(ctx, func(f instance) (*Design, error) { return f.search(ctx, minlp.Options{WorkLimit: effort}) })
		if err != nil || d == nil && effort == searchWork {
			return nil, nil, s.active, err
		}
		if d != nil && effort == firstPassWork {
			s.activate(s.median())
		}
	}
	s.effort.Gap = d.Gap
	if d, err = s.refineOnMany(ctx, d); err != nil {
		return nil, nil, nil, err
	}
	d.Effort, d.Operations, d.Parts = s.effort, make([]Operation, 0, count), [partCount]float64{}
	for _, run := range s.runs {
		d.Operations, costs = append(d.Operations, run.operation), append(costs, (&Design{Parts: run.parts}).Cost())
		for part, cost := range run.parts {
			d.Parts[part] += cost / float64(len(s.runs))
		}
	}
	peak := d.Peak()
	d.Operations[peak].Problem = scenario(peak)
	return d, costs, nil, nil
}

// refineOnMany keeps the stations and sizes of a design, and optimises the rest on up to maxLoadCases scenarios.
func (s *sample) refineOnMany(ctx context.Context, d *Design) (*Design, error) {
	runs := slices.Clone(s.runs)
	for k := range min(len(s.runs), maxLoadCases) {
		s.activate(k)
	}
	refined, err := s.generateScenarios(ctx, func(f instance) (*Design, error) {
		var operations []Operation
		for _, k := range s.active {
			operations = append(operations, runs[k].operation)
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

// generateScenarios solves the program, and adds the scenarios that its plant violates most, until there are none.
func (s *sample) generateScenarios(ctx context.Context, solve func(instance) (*Design, error)) (*Design, error) {
	for {
		d, err := solve(s.instance())
		if d == nil {
			return nil, err
		}
		s.effort.Nodes, s.effort.Iterations = s.effort.Nodes+d.Nodes, s.effort.Iterations+d.Iterations
		violated, err := s.evaluate(ctx, d)
		if err != nil || len(violated) == 0 {
			return d, err
		}
		for _, k := range violated[:min(len(violated), addedAtOnce)] {
			s.activate(k)
		}
	}
}

func (s *sample) activate(k int) {
	if !slices.Contains(s.active, k) {
		s.active = append(s.active, k)
	}
}

// evaluate runs a plant in every scenario, and lists those that it fails in, worst first.
func (s *sample) evaluate(ctx context.Context, d *Design) (violated []int, err error) {
	violation := make([]float64, len(s.runs))
	err = ForEach(ctx, len(s.runs), func(ctx context.Context, k int) error {
		if at := slices.Index(s.active, k); at >= 0 {
			s.runs[k] = newRun(yearlyCost(d, d.Operations[at]))
			return nil
		}
		operated, by, err := Operate(ctx, d, s.scenario(k))
		s.runs[k], violation[k] = newRun(operated), by
		return err
	})
	for k, run := range s.runs {
		if run == nil {
			violated = append(violated, k)
		}
	}
	slices.SortStableFunc(violated, func(a, b int) int { return cmp.Compare(violation[b], violation[a]) })
	return violated, err
}

// instance weighs each active scenario by the share of all scenarios whose cost of operation is nearest to its own.
// Until that is known for all, they weigh alike.
func (s *sample) instance() instance {
	f := instance{problem: s.nominal, prices: s.prices}
	known := !slices.Contains(s.runs, nil)
	for _, k := range s.active {
		share := 1 / float64(len(s.active))
		if known {
			share = 1 / float64(len(s.runs))
		}
		p := s.scenario(k)
		f.loadCases = append(f.loadCases, loadCase{p, p.Periods[0], share})
	}
	for k := range s.runs {
		if known && !slices.Contains(s.active, k) {
			distance := func(other int) float64 { return math.Abs(s.operating(other) - s.operating(k)) }
			nearest := slices.MinFunc(s.active, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
			f.loadCases[slices.Index(s.active, nearest)].weight += 1 / float64(len(s.runs))
		}
	}
	return f
}

func (s *sample) operating(k int) float64 { return s.runs[k].parts[OperationCost] }

// median is the scenario of middling cost of operation, which stands for the easy ones.
func (s *sample) median() int {
	order := make([]int, len(s.runs))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.operating(a), s.operating(b)) })
	return order[len(order)/2]
}
