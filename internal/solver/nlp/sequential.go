package nlp

// Sequential is the part of a program that only successive linear programming reads.
type Sequential struct {
	// By variable. A cost counts from Origin, so that a large stock does not drown a small gain. Span is how far the
	// variable may move at a trust radius of 1, or +Inf for any distance. Evaluate may change a finite one.
	Origin, Span []float64

	// By row. Tolerance is how far a solution may miss the row; Evaluate may change it. Elasticity is the weight of
	// each unit by which an elastic subproblem breaks the row, or zero for a row that it must keep.
	Tolerance, Elasticity []float64

	Kinks      []Kink
	SoftBounds []SoftBound
	Matches    []Match

	// CurvedCost says that the cost is not linear. Evaluate then moves Origin to the point, and gives the cost's
	// slopes there as Cost and its value as CostAtOrigin.
	CurvedCost   bool
	CostAtOrigin float64

	// Secants asks Evaluate for secants in place of tangents, wherever they bring a law to hold sooner.
	Secants bool
	// Moved says that the solver has moved the point since Evaluate was last called.
	Moved bool
	// Elastic says that the SoftBounds are in use.
	Elastic bool
}

// Kink adds a convex cost to a variable without a span: Under for each unit below At, and Over for each above.
type Kink struct {
	Var             Var
	At, Under, Over float64
}

// SoftBound lets an elastic subproblem take a variable beyond its bounds, as far as Floor and Ceiling, at the prices
// Under and Over a unit. Evaluate may change how far.
type SoftBound struct {
	Var                         Var
	Floor, Ceiling, Under, Over float64
}

// Match names the variable that a row is solved for in the first basis.
type Match struct {
	Row Row
	Var Var
	// Defines says that the row is an equality in which the variable's slope is never zero, and that the variable
	// keeps its bounds wherever the row holds. Both can then be eliminated.
	Defines bool
}

// AddKink gives a variable a kink that costs nothing yet, and returns its place in Kinks.
func (p *Program) AddKink(v Var) int {
	p.Kinks = append(p.Kinks, Kink{Var: v})
	return len(p.Kinks) - 1
}

// AddSoftBound makes a variable's bounds soft, and returns its place in SoftBounds.
func (p *Program) AddSoftBound(v Var) int {
	p.SoftBounds = append(p.SoftBounds, SoftBound{Var: v})
	return len(p.SoftBounds) - 1
}

// SolveFor matches a row with a variable.
func (p *Program) SolveFor(row Row, v Var) { p.Matches = append(p.Matches, Match{row, v, false}) }

// Define matches a row with a variable that it defines. The row must hold no other variable that is defined. A
// variable that a law defines must cost nothing, and keep its slopes in other rows.
func (p *Program) Define(row Row, v Var) { p.Matches = append(p.Matches, Match{row, v, true}) }
