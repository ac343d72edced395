package lp

import (
	"errors"
	"fmt"
	"math"
	"math/rand"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"
)

func Example() {
	var model Model
	cheap, dear := model.AddColumn(0, 6, 2), model.AddColumn(0, 10, 5)
	demand := model.AddRow(4, 4)
	model.AddEntry(demand, cheap, 1)
	model.AddEntry(demand, dear, 1)

	s := NewSolver(&model, Options{})
	for _, amount := range []float64{4, 9} {
		s.SetRowBounds(demand, amount, amount)
		fmt.Println(s.Solve(), "cost", s.Objective(), "price", s.Dual(demand))
	}
	s.SetRowBounds(demand, 20, 20)
	fmt.Println(s.Solve())
	// Output:
	// optimal cost 8 price 2
	// optimal cost 27 price 5
	// infeasible
}

func TestRandomProgramsByDuality(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	seen := map[Status]int{}
	for trial := range 4000 {
		size := 12
		if trial%20 == 0 {
			size = 400
		}
		model := randomProgram(rng, rng.Intn(size), 1+rng.Intn(size))
		s := NewSolver(model, Options{Scale: trial%3 == 0, Strict: trial%11 < 3})
		if trial%7 < 3 {
			guessBasis(rng, model, s)
		}
		status := s.Solve()
		seen[status]++
		switch status {
		case Optimal:
			checkOptimal(t, model, s)
		case Unbounded:
			checkUnbounded(t, model)
		default:
			t.Fatalf("feasible program %d is %v", trial, status)
		}
	}
	if seen[Optimal] < 1000 || seen[Unbounded] < 100 {
		t.Errorf("too few of one outcome: %v", seen)
	}
}

// guessBasis sets states at random, which gives bases that are singular and of the wrong size.
func guessBasis(rng *rand.Rand, model *Model, s *Solver) {
	for c := range Column(model.Columns()) {
		s.SetColumnState(c, State(rng.Intn(7)%4*rng.Intn(2)))
	}
	for r := range Row(model.Rows()) {
		s.SetRowState(r, State(rng.Intn(4)))
	}
}

// checkUnbounded finds a ray along which the cost falls, as the optimum of a bounded program.
func checkUnbounded(t *testing.T, model *Model) {
	t.Helper()
	direction := func(bound float64) float64 {
		if math.IsInf(bound, 0) {
			return bound
		}
		return 0
	}
	s := NewSolver(model, Options{})
	for c, b := range model.columns {
		s.SetBounds(Column(c), max(direction(b.lower), -1), min(direction(b.upper), 1))
	}
	for r, b := range model.rows {
		s.SetRowBounds(Row(r), direction(b.lower), direction(b.upper))
	}
	mustSolve(t, s)
	checkOptimal(t, model, s)
	if s.Objective() > -1e-7 {
		t.Fatal("a bounded program was called unbounded")
	}
}

func TestAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewSource(2))
	seen := map[Status]int{}
	for trial := range 600 {
		rows := 1 + rng.Intn(5)
		columns := rows + 1 + rng.Intn(5)
		var model Model
		a, b := mat.NewDense(rows, columns, nil), make([]float64, rows)
		for range columns {
			model.AddColumn(0, inf, rng.NormFloat64()+0.5)
		}
		for r := range b {
			b[r] = rng.NormFloat64()
			model.AddRow(b[r], b[r])
			for c := range columns {
				a.Set(r, c, rng.NormFloat64())
				model.AddEntry(Row(r), Column(c), a.At(r, c))
			}
		}
		optimum, _, err := gonum.Simplex(model.costs, a, b, 1e-10, nil)
		want := Optimal
		switch {
		case errors.Is(err, gonum.ErrInfeasible):
			want = Infeasible
		case errors.Is(err, gonum.ErrUnbounded):
			want = Unbounded
		case err != nil:
			continue
		}
		seen[want]++
		s := NewSolver(&model, Options{})
		if got := s.Solve(); got != want || got == Optimal && !agree(s.Objective(), optimum) {
			t.Fatalf("program %d is %v at %g, want %v at %g", trial, got, s.Objective(), want, optimum)
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 50 {
		t.Errorf("too few of one outcome: %v", seen)
	}
}

func TestOddPrograms(t *testing.T) {
	nan := math.NaN()
	for name, c := range map[string]struct {
		column, row interval
		cost, entry float64
		want        Status
	}{
		"crossed bounds":        {interval{2, 1}, interval{0, 5}, 1, 1, Infeasible},
		"crossed row bounds":    {interval{0, 1}, interval{1, 0}, 1, 1, Infeasible},
		"empty row":             {interval{0, 1}, interval{1, 2}, 1, 0, Infeasible},
		"empty free column":     {interval{-inf, inf}, interval{0, 0}, 1, 0, Unbounded},
		"short by rounding":     {interval{0, 1}, interval{1 + 1e-8, 2}, 1, 1, Optimal},
		"short by more":         {interval{0, 1}, interval{1 + 1e-6, 2}, 1, 1, Infeasible},
		"tiny coefficient":      {interval{0, inf}, interval{1, 2}, 1, 1e-8, Optimal},
		"cost not a number":     {interval{0, 1}, interval{0, 1}, nan, 1, Stalled},
		"entry not a number":    {interval{0, 1}, interval{0, 1}, 1, nan, Stalled},
		"bound not a number":    {interval{0, nan}, interval{0, 1}, 1, 1, Infeasible},
		"infinite cost, unused": {interval{0, 1}, interval{0, 1}, inf, 1, Stalled},
	} {
		var model Model
		x, r := model.AddColumn(c.column.lower, c.column.upper, c.cost), model.AddRow(c.row.lower, c.row.upper)
		e := model.AddEntry(r, x, c.entry)
		s := NewSolver(&model, Options{})
		if got := s.Solve(); got != c.want {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
		s.SetBounds(x, 0, 10)
		s.SetRowBounds(r, 6, 8)
		s.SetCost(x, 5)
		s.SetCoefficient(e, 2)
		if got := s.Solve(); got != Optimal || s.Objective() != 15 {
			t.Errorf("after %s: %v at %g, want 15", name, got, s.Objective())
		}
	}
	if got := NewSolver(&Model{}, Options{Scale: true}).Solve(); got != Optimal {
		t.Errorf("the empty program is %v", got)
	}
}

func TestSlightViolations(t *testing.T) {
	var model Model
	x, r := model.AddColumn(0, 1, 1), model.AddRow(1+1e-8, 2)
	model.AddEntry(r, x, 1)
	usual, strict := NewSolver(&model, Options{}), NewSolver(&model, Options{Strict: true})
	if status := usual.Solve(); status != Optimal || usual.Value(x) != 1 || usual.Numbers().Raw[x] != 1+1e-8 {
		t.Errorf("%v at %v, raw %v", status, usual.Value(x), usual.Numbers().Raw[x])
	}
	if status := strict.Solve(); status != Infeasible {
		t.Errorf("the strict solver says %v", status)
	}
}

func TestIndifference(t *testing.T) {
	var model Model
	demand := model.AddRow(4, 4)
	first, second := model.AddColumn(0, 6, 1), model.AddColumn(0, 10, 2)
	model.AddEntry(demand, first, 1)
	model.AddEntry(demand, second, 1)
	s := NewSolver(&model, Options{})
	mustSolve(t, s)
	s.SetCost(first, 2.5)
	for _, c := range []struct{ indifference, demand, first float64 }{{1, 4, 4}, {1, 9, 6}, {0.1, 9, 0}} {
		s.SetIndifference(c.indifference)
		s.SetRowBounds(demand, c.demand, c.demand)
		mustSolve(t, s)
		if s.Value(first) != c.first || s.Value(second) != c.demand-c.first {
			t.Errorf("%+v: %g and %g", c, s.Value(first), s.Value(second))
		}
	}
}

// The cheapest tier must still choose between its columns when the dearest sets the price.
func TestSmallCostsCountBesideLargeOnes(t *testing.T) {
	var model Model
	demand, shared := model.AddRow(10, 10), model.AddRow(0, 4)
	model.AddEntry(demand, model.AddColumn(0, inf, 1e10), 1)
	dear, cheap := model.AddColumn(0, inf, 1.001), model.AddColumn(0, inf, 1)
	for _, c := range []Column{dear, cheap} {
		model.AddEntry(demand, c, 1)
		model.AddEntry(shared, c, 1)
	}
	s := NewSolver(&model, Options{})
	s.SetColumnState(dear, Basic)
	s.SetRowState(shared, AtUpper)
	mustSolve(t, s)
	if s.Value(cheap) != 4 || s.Value(dear) != 0 {
		t.Errorf("cheap %g and dear %g, want 4 and 0", s.Value(cheap), s.Value(dear))
	}
}

func TestAddEntryAdds(t *testing.T) {
	var model Model
	r, c := model.AddRow(0, 1), model.AddColumn(0, 1, 0)
	first, second := model.AddEntry(r, c, 200), model.AddEntry(r, c, 100)
	if got := NewSolver(&model, Options{Scale: true}).Coefficient(first); first != second || got != 300 {
		t.Errorf("entries %d and %d hold %g", first, second, got)
	}
}
