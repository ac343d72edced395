package sizing

import (
	"context"
	"math"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// fixedPlant is the instance that operates a given plant in one steady problem, at that problem's prices.
func fixedPlant(d *Design, in *spec.Problem) instance {
	f := periodsInstance(in)
	f.problem, f.layout, f.plant = d.Problem, &d.Plant, &d.Plant
	return f
}

// Operate runs a design's plant at least cost in a steady problem with the same route. When the plant cannot
// meet the problem within the power that it has, the result is nil, and violation says by roughly how much.
func Operate(ctx context.Context, d *Design, in *spec.Problem) (run *Design, violation float64, err error) {
	m := newModel(fixedPlant(d, in))
	if m.crossedBounds {
		return nil, math.Inf(1), ctx.Err()
	}
	outcome, err := m.program.Minimise(ctx, minlp.Options{Starts: [][]float64{m.point(&d.Plant, d.Operations)}, WorkLimit: searchWork})
	if err != nil || !outcome.Found {
		return nil, outcome.Incumbent.Violation, err
	}
	return m.found(outcome), 0, nil
}

// yearlyCost gives the cost of one of a design's operations, had it lasted all year.
func yearlyCost(d *Design, operation Operation) *Design {
	m := newModel(fixedPlant(d, operation.Problem))
	return m.design(m.point(&d.Plant, []Operation{operation}))
}
