package lp

import (
	"math"
	"math/rand"
	"testing"
)

// randomProgram draws a program of small integers, so that ties and degeneracy abound. Its bounds are of
// every kind and surround a point, so it is feasible but may be unbounded.
func randomProgram(rng *rand.Rand, rows, columns int) *Model {
	var model Model
	around := func(x float64) (lower, upper float64) {
		lower, upper = x-float64(rng.Intn(4)), x+float64(rng.Intn(4))
		switch rng.Intn(12) {
		case 0:
			return -inf, inf
		case 1:
			return lower, inf
		case 2:
			return -inf, upper
		case 3, 4:
			return x, x
		}
		return lower, upper
	}
	point := make([]float64, columns)
	for c := range point {
		point[c] = float64(rng.Intn(7) - 3)
		lower, upper := around(point[c])
		model.AddColumn(lower, upper, float64(rng.Intn(7)-3))
	}
	for range rows {
		r, activity := model.AddRow(0, 0), 0.0
		for range 2 + rng.Intn(5) {
			c, value := rng.Intn(columns), float64(rng.Intn(9)-4)
			model.AddEntry(r, Column(c), value)
			activity += value * point[c]
		}
		model.rows[r].lower, model.rows[r].upper = around(activity)
	}
	return &model
}

// network is a gas grid over some periods, with the features that trouble a simplex: costs in tiers that
// span ten orders of magnitude, fixed columns, ties, and a dense row for the total linepack.
type network struct {
	Model
	rng     *rand.Rand
	slopes  []Entry
	demands []Row
	sources []Column
	// A good first basis: these columns in place of these rows' logicals.
	physical []Column
	laws     []Row
}

// newNetwork lays the nodes out on a square, as a comb with a share of the remaining links.
func newNetwork(nodes, periods int, meshing float64) *network {
	n := &network{rng: rand.New(rand.NewSource(1))}
	width := int(math.Sqrt(float64(nodes)))
	var pipes [][2]int
	for i := range nodes {
		if i%width > 0 {
			pipes = append(pipes, [2]int{i - 1, i})
		}
		if i >= width && (i%width == 0 || n.rng.Float64() < meshing) {
			pipes = append(pipes, [2]int{i - width, i})
		}
	}
	var before []Column
	for range periods {
		before = n.addPeriod(nodes, pipes, before)
	}
	return n
}

func (n *network) addPeriod(nodes int, pipes [][2]int, before []Column) (pressures []Column) {
	const capacity = 0.3
	total := n.AddRow(50*float64(nodes), 50*float64(nodes))
	n.addSlack(total, 1e4)
	n.laws = append(n.laws, total)
	mass := make([]Row, nodes)
	for i := range mass {
		p := n.AddColumn(30, 70, 0)
		mass[i], pressures = n.AddRow(1, 1), append(pressures, p)
		n.AddEntry(total, p, 1)
		n.AddEntry(mass[i], p, -capacity)
		if before != nil {
			n.AddEntry(mass[i], before[i], capacity)
		} else {
			n.AddEntry(mass[i], n.AddColumn(50, 50, 0), capacity)
		}
		n.AddEntry(mass[i], n.AddColumn(0, 2, 1e7), 1)
		if i%8 == 0 {
			source := n.AddColumn(0, 12, float64(1+i%5))
			n.AddEntry(mass[i], source, 1)
			n.sources = append(n.sources, source)
		}
	}
	for _, ends := range pipes {
		flow, law := n.AddColumn(-500, 500, 0), n.AddRow(0, 0)
		n.AddEntry(mass[ends[0]], flow, -1)
		n.AddEntry(mass[ends[1]], flow, 1)
		n.AddEntry(law, pressures[ends[0]], 1)
		n.AddEntry(law, pressures[ends[1]], -1)
		n.slopes = append(n.slopes, n.AddEntry(law, flow, -0.5))
		n.addSlack(law, 1e10)
		n.physical, n.laws = append(n.physical, flow), append(n.laws, law)
	}
	n.physical = append(n.physical, pressures...)
	n.demands, n.laws = append(n.demands, mass...), append(n.laws, mass...)
	return pressures
}

func (n *network) addSlack(r Row, cost float64) {
	n.AddEntry(r, n.AddColumn(0, inf, cost), 1)
	n.AddEntry(r, n.AddColumn(0, inf, cost), -1)
}

func (n *network) solver() *Solver {
	s := NewSolver(&n.Model, Options{})
	for _, c := range n.physical {
		s.SetColumnState(c, Basic)
	}
	for _, r := range n.laws {
		s.SetRowState(r, AtLower)
	}
	return s
}

// change draws the next program of a chain for all the solvers. Size 1 is violent; 0.05 is like a step.
func (n *network) change(size float64, solvers ...*Solver) {
	for _, e := range n.slopes {
		slope := -0.5 * (1 + size*(2*n.rng.Float64()-1))
		for _, s := range solvers {
			s.SetCoefficient(e, slope)
		}
	}
	for _, r := range n.demands {
		demand := 1 + size*(2*n.rng.Float64()-1)
		for _, s := range solvers {
			s.SetRowBounds(r, demand, demand)
		}
	}
	for _, c := range n.sources {
		if n.rng.Float64() < size {
			limit, cost := 12*float64(min(n.rng.Intn(8), 1)), float64(1+n.rng.Intn(5))
			for _, s := range solvers {
				s.SetBounds(c, 0, limit)
				s.SetCost(c, cost)
			}
		}
	}
}

// checkOptimal proves a solution optimal through the public methods alone: it is feasible, its reduced
// costs follow from its duals, and each is non-zero only against a bound that holds.
func checkOptimal(t *testing.T, model *Model, s *Solver) {
	t.Helper()
	activity, reduced := make([]float64, model.Rows()), make([]float64, model.Columns())
	slack := 1e-7
	for k, e := range model.entries {
		r, c, value := Row(e.row), Column(e.column), s.Coefficient(Entry(k))
		activity[r] += value * s.Value(c)
		reduced[c] -= value * s.Dual(r)
		slack = max(slack, 1e-12*math.Abs(s.Dual(r)))
	}
	check := func(kind string, index int, x, d, lower, upper float64) {
		t.Helper()
		const near = 1e-7
		if !(x >= lower-near && x <= upper+near) || d > slack && x > lower+near || d < -slack && x < upper-near {
			t.Fatalf("%s %d is %g in [%g, %g] with reduced cost %g", kind, index, x, lower, upper, d)
		}
	}
	objective := 0.0
	for c := range Column(model.Columns()) {
		lower, upper := s.Bounds(c)
		d := reduced[c] + s.Cost(c)
		check("column", int(c), s.Value(c), d, lower, upper)
		if math.Abs(d-s.ReducedCost(c)) > slack+1e-12*math.Abs(d) {
			t.Fatalf("column %d has reduced cost %g, want %g", c, s.ReducedCost(c), d)
		}
		objective += s.Cost(c) * s.Value(c)
	}
	for r := range Row(model.Rows()) {
		lower, upper := s.RowBounds(r)
		check("row", int(r), activity[r], s.Dual(r), lower, upper)
		if math.Abs(activity[r]-s.Activity(r)) > 1e-7 {
			t.Fatalf("row %d has activity %g, want %g", r, s.Activity(r), activity[r])
		}
	}
	if !agree(objective, s.Objective()) {
		t.Fatalf("the objective is %g, want %g", s.Objective(), objective)
	}
}

func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-8*(1+math.Abs(b)) }

func mustSolve(t testing.TB, s *Solver) {
	if status := s.Solve(); status != Optimal {
		t.Helper()
		t.Fatalf("solve %d is %v", s.Stats().Solves, status)
	}
}
