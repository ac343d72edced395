package lp

// Options configure a Solver.
type Options struct {
	// Scale equilibrates rows and columns by the model's coefficients as they stand at NewSolver.
	// Values going in and out keep the caller's units.
	Scale bool
	// Strict holds bounds ten times more tightly, accepts far smaller pivots, and calls a program
	// infeasible rather than excuse a slight violation. It suits a caller with a remedy for Infeasible.
	Strict bool
	// Diagonal names, by row, the column that the row is solved for in most bases, or is negative for none. A large
	// program then gets one order of elimination for all its bases.
	Diagonal []Column
}

// Stats count the work of a Solver since it was made.
type Stats struct {
	Solves, Pivots int
	// Factorisations counts those with a new pivot order and those that replay an old one.
	Factorisations int
	// ColdStarts counts the solves that began, or had to begin again, from the slack basis.
	ColdStarts int
}

// staleness says what the changes since the last solve have spoiled. Each level includes those before it.
// Primal values are computed anew in every solve, so a change of bounds spoils nothing.
type staleness uint8

const (
	nothingStale staleness = iota
	dualsStale             // a cost, or a coefficient of a non-basic column
	factorsStale           // a coefficient of a basic column
	basisStale             // the set of basic variables
)

// Solver holds a linear program and the basis of its last solve.
type Solver struct {
	n, m    int32 // columns and rows
	a       matrix
	options Options
	tolerances

	// By variable: the columns, then the rows' logicals.
	unit, perUnit      []float64 // a scaled value times unit is the caller's value
	lower, upper, cost []float64
	state              []State
	x, reduced         []float64
	raw                []float64 // x of the last optimum before it was moved within its bounds
	shift              []float64 // what the dual simplex has added to the costs
	weight             []float64 // pricing weights

	factors      factors
	known        knownOrders
	stale        staleness
	cold         bool // the basis is the one that Reset left
	indifference float64
	objective    float64
	largestDual  float64
	stats        Stats

	iteration
	// Each way to a pivot order is built when it is first needed.
	ordering *ordering
	tree     *eliminationTree
}

// NewSolver returns a solver for a copy of the model, at the slack basis.
func NewSolver(model *Model, options Options) *Solver {
	n, m := model.Columns(), model.Rows()
	s := &Solver{n: int32(n), m: int32(m), a: newMatrix(model), options: options, state: make([]State, n+m)}
	for _, v := range []*[]float64{&s.unit, &s.perUnit, &s.lower, &s.upper, &s.cost, &s.x, &s.raw, &s.reduced, &s.shift, &s.weight} {
		*v = make([]float64, n+m)
	}
	fill(s.unit, 1)
	if options.Scale {
		s.a.equilibrate(s.unit)
	}
	for j, u := range s.unit {
		s.perUnit[j] = 1 / u
	}
	for c, b := range model.columns {
		s.SetBounds(Column(c), b.lower, b.upper)
		s.SetCost(Column(c), model.costs[c])
	}
	for r, b := range model.rows {
		s.SetRowBounds(Row(r), b.lower, b.upper)
	}
	s.factors = newFactors(m, len(s.a.value))
	s.known = newKnownOrders(m, n+m)
	s.iteration = newIteration(m, n+m, len(s.factors.inverse))
	s.tolerances = usualTolerances
	if options.Strict {
		s.tolerances = strictTolerances
	}
	s.Reset()
	return s
}

func fill[T any](values []T, value T) {
	for i := range values {
		values[i] = value
	}
}

func (s *Solver) spoil(level staleness) { s.stale = max(s.stale, level) }

func (s *Solver) logical(r Row) int32 { return s.n + int32(r) }

func (s *Solver) setBounds(j int32, lower, upper float64) {
	per := s.perUnit[j]
	s.lower[j], s.upper[j] = lower*per, upper*per
}

func (s *Solver) bounds(j int32) (lower, upper float64) {
	return s.lower[j] * s.unit[j], s.upper[j] * s.unit[j]
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(c Column, lower, upper float64) { s.setBounds(int32(c), lower, upper) }

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(r Row, lower, upper float64) { s.setBounds(s.logical(r), lower, upper) }

// SetCost changes the cost of a column.
func (s *Solver) SetCost(c Column, cost float64) {
	if cost *= s.unit[c]; cost != s.cost[c] {
		s.cost[c] = cost
		s.spoil(dualsStale)
	}
}

// SetCoefficient replaces the value of an entry.
func (s *Solver) SetCoefficient(e Entry, value float64) {
	entry := s.a.places[e]
	if value *= s.unit[entry.column] * s.perUnit[s.n+s.a.rowOf[entry.at]]; value == s.a.value[entry.at] {
		return
	}
	s.a.value[entry.at] = value
	s.factors.edition++
	if s.state[entry.column] == Basic {
		s.spoil(factorsStale)
	} else {
		s.spoil(dualsStale)
	}
}

// SetIndifference makes later solves leave a variable where it is if moving it gains no more than this
// per unit (per scaled unit with Options.Scale). They then restore feasibility and take only larger
// gains, which keeps a sequence of linearisations from hopping between near-equal vertices. Zero, as at
// first, asks for the true optimum.
func (s *Solver) SetIndifference(gain float64) { s.indifference = gain }

// Bounds returns the bounds of a column.
func (s *Solver) Bounds(c Column) (lower, upper float64) { return s.bounds(int32(c)) }

// RowBounds returns the bounds of a row.
func (s *Solver) RowBounds(r Row) (lower, upper float64) { return s.bounds(s.logical(r)) }

// Cost returns the cost of a column.
func (s *Solver) Cost(c Column) float64 { return s.cost[c] * s.perUnit[c] }

// Coefficient returns the value of an entry.
func (s *Solver) Coefficient(e Entry) float64 {
	entry := s.a.places[e]
	return s.a.value[entry.at] * s.perUnit[entry.column] * s.unit[s.n+s.a.rowOf[entry.at]]
}

// Value returns a column's value in the last solve. An optimal value never lies outside its bounds.
func (s *Solver) Value(c Column) float64 { return s.x[c] * s.unit[c] }

// Activity returns the sum of a row's entries times their columns' values in the last solve.
func (s *Solver) Activity(r Row) float64 { return s.Value(Column(s.logical(r))) }

// ReducedCost returns the rate at which the objective changes with the bound that holds a column.
func (s *Solver) ReducedCost(c Column) float64 { return s.reduced[c] * s.perUnit[c] }

// Dual returns the rate at which the objective changes with the bound that holds a row.
func (s *Solver) Dual(r Row) float64 { return s.ReducedCost(Column(s.logical(r))) }

// Objective returns the optimum of the last solve or, after Cutoff, a lower bound on it.
func (s *Solver) Objective() float64 { return s.objective }

// Stats returns the work done so far.
func (s *Solver) Stats() Stats { return s.stats }

// DualsFor fills duals, by row, with those that the present basis has under other costs, by column.
func (s *Solver) DualsFor(costs, duals []float64) {
	if s.stale >= factorsStale {
		s.renewFactors()
	}
	f := &s.factors
	y := s.bySlot[:len(f.basic)]
	for k, j := range f.basic {
		y[k] = 0
		if j < s.n {
			y[k] = costs[j] * s.unit[j]
		}
	}
	f.solveTransposedDense(y)
	for i, k := range f.slotOfRow {
		duals[i] = y[k] * s.perUnit[s.logical(Row(i))]
	}
}
