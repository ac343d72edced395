package sizing

import (
	"context"
	"slices"

	"h2flow/design/internal/slp"
	"h2flow/design/internal/spec"
)

// searchEffort bounds one search, in rows of linear programs solved: ten to twenty seconds.
const searchEffort = 2e7

// Best is the cheapest design found for all the periods of a problem, or nil when none is found. It is the
// deterministic method on a steady problem, and otherwise the dynamic one.
func Best(ctx context.Context, p *spec.Problem) (*Design, error) {
	return periodsOf(p).search(ctx, slp.Options{Effort: searchEffort})
}

func periodsOf(p *spec.Problem) frame {
	f := frame{problem: p, priced: []*spec.Problem{p}, cycle: len(p.Periods) > 1}
	duration, _ := p.Cycle()
	for _, period := range p.Periods {
		f.situations = append(f.situations, situation{p, period, period.Duration / duration})
	}
	return f
}

// search solves the frame from guesses.
func (f frame) search(ctx context.Context, options slp.Options) (*Design, error) {
	m := newModel(f)
	for k := range startCount(f.problem, options.AnyFeasible) {
		plant, operation := guess(f.problem, k)
		options.Starts = append(options.Starts, m.point(&plant, slices.Repeat([]Operation{operation}, len(f.situations))))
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

// refine solves the frame from a design that is near its answer.
func (f frame) refine(ctx context.Context, plant *Plant, operations []Operation) (*Design, error) {
	m := newModel(f)
	return m.solve(ctx, slp.Options{Starts: [][]float64{m.point(plant, operations)}, Effort: searchEffort})
}

func (m *model) solve(ctx context.Context, options slp.Options) (*Design, error) {
	if m.contradictory {
		return nil, ctx.Err()
	}
	outcome, err := m.program.Minimise(ctx, options)
	if err != nil || !outcome.Found {
		return nil, err
	}
	return m.found(outcome), nil
}

func (m *model) found(outcome slp.Outcome) *Design {
	design := m.design(outcome.Best.X)
	design.Effort = Effort{Nodes: outcome.Nodes, Iterations: outcome.Iterations, Gap: outcome.Gap}
	return design
}
