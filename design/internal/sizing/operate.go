package sizing

import (
	"context"
	"math"

	"h2flow/design/internal/slp"
	"h2flow/design/internal/spec"
)

// running is the frame in which a plant that stands meets one steady problem, and is paid at its prices.
func running(d *Design, in *spec.Problem) frame {
	f := periodsOf(in)
	f.problem, f.layout, f.plant = d.Problem, &d.Plant, &d.Plant
	return f
}

// Operate runs a design's plant at least cost in a steady problem with the same route. When the plant cannot
// meet the problem within the power that it has, the result is nil, and miss says by roughly how much.
func Operate(ctx context.Context, d *Design, in *spec.Problem) (run *Design, miss float64, err error) {
	m := newModel(running(d, in))
	if m.contradictory {
		return nil, math.Inf(1), ctx.Err()
	}
	outcome, err := m.program.Minimise(ctx, slp.Options{Starts: [][]float64{m.point(&d.Plant, d.Operations)}, Effort: searchEffort})
	if err != nil || !outcome.Found {
		return nil, outcome.Best.Violation, err
	}
	return m.found(outcome), 0, nil
}

// bill gives the cost of one of a design's operations, had it lasted all year.
func bill(d *Design, operation Operation) *Design {
	m := newModel(running(d, operation.Problem))
	return m.design(m.point(&d.Plant, []Operation{operation}))
}
