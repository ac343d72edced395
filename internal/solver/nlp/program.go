// Package nlp states a smooth nonlinear program, for the packages beside it to solve:
//
//	minimise    cost·x + Σ products + Σ penalty × (distance of a row from its bounds)
//	subject to  rowLower <= g(x) <= rowUpper  for the rows without a penalty
//	            lower <= x <= upper
//
// A row is linear, or else it is a law, whose value and slopes the program's owner computes. The numbers are plain
// slices that owner and solver share. Any of them may change between solves; which entries exist may not.
package nlp

import "math"

// Var, Row, Entry and Pair number the parts of a program from zero, in the order they were added.
type (
	// Var is a variable.
	Var int32
	// Row is a constraint.
	Row int32
	// Entry is a place in the Jacobian.
	Entry int32
	// Pair is a place in the Hessian, off its diagonal.
	Pair int32
)

// Laws are the nonlinear rows of a program.
type Laws interface {
	// Evaluate sets Value and Slope of every law at X.
	Evaluate()
	// Curve adds to Diagonal and Curvature the Hessian of -Dual·g at the point last evaluated, or as much of it
	// as is positive semidefinite. Only second-order methods call it.
	Curve()
}

// Product is the cost Price × A × (B - Origin). It stands in for the rule that A is zero or B is at Origin.
type Product struct {
	A, B          Var
	Origin, Price float64
}

// Program is a program and a point in it.
type Program struct {
	Laws Laws

	// By variable. Scale is a typical size of a change.
	X, Lower, Upper, Cost, Scale, Diagonal []float64

	// By row. Dual is the rate at which the optimum changes with the row's bounds. Penalty is +Inf for a row that
	// must hold. RowScale is a typical size of the row's terms.
	Value, RowLower, RowUpper, Penalty, RowScale, Dual []float64
	IsLaw                                              []bool

	// By entry.
	EntryRow []Row
	EntryVar []Var
	Slope    []float64

	// By pair.
	Pairs     [][2]Var
	Curvature []float64

	Products []Product

	Sequential
}

// AddVar adds a variable that is fixed at zero.
func (p *Program) AddVar(scale float64) Var {
	p.X, p.Lower, p.Upper = append(p.X, 0), append(p.Lower, 0), append(p.Upper, 0)
	p.Cost, p.Scale, p.Diagonal = append(p.Cost, 0), append(p.Scale, scale), append(p.Diagonal, 0)
	p.Origin, p.Span = append(p.Origin, 0), append(p.Span, math.Inf(1))
	return Var(len(p.X) - 1)
}

// AddRow adds a linear row that must equal zero.
func (p *Program) AddRow(scale float64) Row {
	p.Value, p.RowLower, p.RowUpper = append(p.Value, 0), append(p.RowLower, 0), append(p.RowUpper, 0)
	p.Penalty, p.RowScale = append(p.Penalty, math.Inf(1)), append(p.RowScale, scale)
	p.Dual, p.IsLaw = append(p.Dual, 0), append(p.IsLaw, false)
	p.Tolerance, p.Elasticity = append(p.Tolerance, math.Inf(1)), append(p.Elasticity, 0)
	return Row(len(p.Value) - 1)
}

// AddLaw adds a nonlinear row that must equal zero.
func (p *Program) AddLaw(scale float64) Row {
	row := p.AddRow(scale)
	p.IsLaw[row] = true
	return row
}

// AddEntry lets a row depend on a variable. Two entries in one place add up.
func (p *Program) AddEntry(row Row, v Var, slope float64) Entry {
	p.EntryRow, p.EntryVar, p.Slope = append(p.EntryRow, row), append(p.EntryVar, v), append(p.Slope, slope)
	return Entry(len(p.Slope) - 1)
}

// AddPair reserves a mixed second derivative of two different variables.
func (p *Program) AddPair(a, b Var) Pair {
	p.Pairs, p.Curvature = append(p.Pairs, [2]Var{a, b}), append(p.Curvature, 0)
	return Pair(len(p.Pairs) - 1)
}

// Bound sets a variable's bounds, which may be infinite.
func (p *Program) Bound(v Var, lower, upper float64) { p.Lower[v], p.Upper[v] = lower, upper }

// BoundRow sets a row's bounds, which may be infinite.
func (p *Program) BoundRow(row Row, lower, upper float64) {
	p.RowLower[row], p.RowUpper[row] = lower, upper
}

// Evaluate sets the values of all rows at X, and the slopes of the laws.
func (p *Program) Evaluate() {
	clear(p.Value)
	for e, row := range p.EntryRow {
		p.Value[row] += p.Slope[e] * p.X[p.EntryVar[e]]
	}
	if p.Laws != nil {
		p.Laws.Evaluate()
	}
}

// Excess is how far a row was outside its bounds when it was last evaluated.
func (p *Program) Excess(row Row) float64 {
	return max(0, p.RowLower[row]-p.Value[row], p.Value[row]-p.RowUpper[row])
}

// Objective is the cost at X, with the products and without the penalties.
func (p *Program) Objective() (cost float64) {
	for v, x := range p.X {
		cost += p.Cost[v] * x
	}
	for _, product := range p.Products {
		cost += product.Price * p.X[product.A] * (p.X[product.B] - product.Origin)
	}
	return cost
}

// Clear empties the program and keeps its memory.
func (p *Program) Clear() {
	for _, values := range []*[]float64{
		&p.X, &p.Lower, &p.Upper, &p.Cost, &p.Scale, &p.Diagonal, &p.Value, &p.RowLower, &p.RowUpper, &p.Penalty,
		&p.RowScale, &p.Dual, &p.Slope, &p.Curvature, &p.Origin, &p.Span, &p.Tolerance, &p.Elasticity,
	} {
		*values = (*values)[:0]
	}
	p.Kinks, p.SoftBounds, p.Matches = p.Kinks[:0], p.SoftBounds[:0], p.Matches[:0]
	p.IsLaw, p.EntryRow, p.EntryVar, p.Pairs, p.Products = p.IsLaw[:0], p.EntryRow[:0], p.EntryVar[:0], p.Pairs[:0], p.Products[:0]
}
