package lp

import (
	"math"
	"math/rand"
	"testing"
)

// inOtherUnits returns the same program with each row and column in a unit of its own, up to the given
// power of ten either way.
func inOtherUnits(rng *rand.Rand, model *Model, power float64) *Model {
	var other Model
	draw := func() float64 { return math.Pow(10, power*(2*rng.Float64()-1)) }
	var columnUnits, rowUnits []float64
	for c, b := range model.columns {
		unit := draw()
		columnUnits = append(columnUnits, unit)
		other.AddColumn(b.lower/unit, b.upper/unit, model.costs[c]*unit)
	}
	for _, b := range model.rows {
		unit := draw()
		rowUnits = append(rowUnits, unit)
		other.AddRow(b.lower/unit, b.upper/unit)
	}
	for _, e := range model.entries {
		other.AddEntry(Row(e.row), Column(e.column), e.value*columnUnits[e.column]/rowUnits[e.row])
	}
	return &other
}

func TestUnitsDoNotMatter(t *testing.T) {
	rng := rand.New(rand.NewSource(4))
	for trial := range 1000 {
		model := randomProgram(rng, 1+rng.Intn(40), 1+rng.Intn(60))
		plain := NewSolver(model, Options{})
		want := plain.Solve()
		for _, other := range []*Solver{
			NewSolver(inOtherUnits(rng, model, 2), Options{}),
			NewSolver(inOtherUnits(rng, model, 4), Options{Scale: true}),
		} {
			guessBasis(rng, model, other)
			if got := other.Solve(); got != want || got == Optimal && !agree(other.Objective(), plain.Objective()) {
				t.Fatalf("program %d is %v at %g, want %v at %g", trial, got, other.Objective(), want, plain.Objective())
			}
		}
	}
}
