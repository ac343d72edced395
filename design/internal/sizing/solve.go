package sizing

import (
	"context"
	"slices"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// searchWork bounds one search, in rows of linear programs solved: ten to twenty seconds.
const searchWork = 2e7

// Best is the cheapest design found for all the periods of a problem, or nil when none is found. It is the
// deterministic method on a steady problem, and otherwise the dynamic one.
func Best(ctx context.Context, p *spec.Problem) (*Design, error) {
	return periodsInstance(p).search(ctx, minlp.Options{WorkLimit: searchWork})
}

func periodsInstance(p *spec.Problem) instance {
	f := instance{problem: p, cycle: len(p.Periods) > 1}
	duration, _ := p.Cycle()
	for _, period := range p.Periods {
		f.loadCases = append(f.loadCases, loadCase{p, period, period.Duration / duration})
	}
	return f
}

// search solves the instance from several starting points.
func (f instance) search(ctx context.Context, options minlp.Options) (*Design, error) {
	m := newModel(f)
	for k := range startCount(f.problem, options.AnyFeasible) {
		plant, operation := startingPoint(f.problem, k)
		options.Starts = append(options.Starts, m.point(&plant, slices.Repeat([]Operation{operation}, len(f.loadCases))))
	}
	return m.solve(ctx, options)
}

// startCount gives each split of the flow a few routes to start from. With given flows and lengths the
// relaxation is all but convex, and one start would do.
func startCount(p *spec.Problem, anyFeasible bool) int {
	const most = 16
	splits := max(1, len(freeDeliveries(p)))
	if anyFeasible {
		return min(splits, most/4)
	}
	if slices.ContainsFunc(p.Nodes, func(n spec.Node) bool { return n.Inlet.LengthMin < n.Inlet.LengthMax }) {
		return min(5*splits, most)
	}
	return min(2*splits, most)
}

// refine solves the instance from a design that is near its answer.
func (f instance) refine(ctx context.Context, plant *Plant, operations []Operation) (*Design, error) {
	m := newModel(f)
	return m.solve(ctx, minlp.Options{Starts: [][]float64{m.point(plant, operations)}, WorkLimit: searchWork})
}

func (m *model) solve(ctx context.Context, options minlp.Options) (*Design, error) {
	if m.crossedBounds {
		return nil, ctx.Err()
	}
	outcome, err := m.program.Minimise(ctx, options)
	if err != nil || !outcome.Found {
		return nil, err
	}
	return m.found(outcome), nil
}

func (m *model) found(outcome minlp.Outcome) *Design {
	design := m.design(outcome.Incumbent.X)
	design.Effort = Effort{Nodes: outcome.Nodes, Iterations: outcome.Iterations, Gap: outcome.Gap}
	return design
}
