// Package slp minimises smooth mixed-integer programs: branch and bound over the discrete choices, and at
// each node successive linear programs with adaptive move limits. It knows nothing of gas.
//
// The continuous solves are local. On a program that is not convex the result is the best found, not a
// proven optimum.
package slp

// Var is a variable of a Program, and its index in a point.
type Var int

// Term is a smooth function of a few variables. Eval reads them from the whole point x, and writes one
// derivative for each of Vars into slopes.
type Term struct {
	Vars []Var
	Eval func(x, slopes []float64) float64
	// weight is the coefficient of a linear term, which has no Eval.
	weight float64
}

// Times is the linear term weight * v.
func Times(weight float64, v Var) Term { return Term{Vars: []Var{v}, weight: weight} }

// Scaled is the term times a constant.
func (t Term) Scaled(factor float64) Term {
	return Term{Vars: t.Vars, Eval: func(x, slopes []float64) float64 {
		value := t.eval(x, slopes)
		for i := range t.Vars {
			slopes[i] *= factor
		}
		return value * factor
	}}
}

// At is the term's value at a point.
func (t Term) At(x []float64) float64 { return t.eval(x, make([]float64, len(t.Vars))) }

func (t *Term) eval(x, slopes []float64) float64 {
	if t.Eval != nil {
		return t.Eval(x, slopes)
	}
	slopes[0] = t.weight
	return t.weight * x[t.Vars[0]]
}

// choice is a discrete decision. With one variable it is a switch, 0 or 1. With several, exactly one is 1,
// and later options can do more than earlier ones.
type choice struct {
	Vars []Var
	// Rank orders branching: lower ranks are settled first.
	Rank int
	// Place groups choices that interact. Those with close places are reconsidered together.
	Place int
}

func (c *choice) options() int { return max(2, len(c.Vars)) }

// Program is a sum of costs to minimise under bounds and rows. Variables and rows should be of order one.
type Program struct {
	lower, upper, stride []float64
	rows                 []row
	costs                []Term
	choices              []choice
}

type row struct {
	lower, upper float64
	terms        []Term
}

// Variable adds a variable with finite bounds. Its stride is the longest step over which the terms that hold
// it are roughly linear.
func (p *Program) Variable(lower, upper, stride float64) Var {
	p.lower, p.upper, p.stride = append(p.lower, lower), append(p.upper, upper), append(p.stride, stride)
	return Var(len(p.lower) - 1)
}

// Variables is the length of a point.
func (p *Program) Variables() int { return len(p.lower) }

// Require keeps a sum of terms between two bounds, of which one may be infinite.
func (p *Program) Require(lower, upper float64, terms ...Term) {
	p.rows = append(p.rows, row{lower, upper, terms})
}

// Pay adds a term to the cost.
func (p *Program) Pay(term Term) { p.costs = append(p.costs, term) }

// Choose adds a discrete decision among a number of options, and returns its variables: one for a switch,
// which is asked for with one option.
func (p *Program) Choose(options, rank, place int) []Var {
	vars, sum := make([]Var, options), make([]Term, options)
	for i := range vars {
		vars[i] = p.Variable(0, 1, 1)
		sum[i] = Times(1, vars[i])
	}
	if options > 1 {
		p.Require(1, 1, sum...)
	}
	p.choices = append(p.choices, choice{Vars: vars, Rank: rank, Place: place})
	return vars
}

// Cost is the cost at a point.
func (p *Program) Cost(x []float64) float64 {
	total := 0.0
	for _, term := range p.costs {
		total += term.At(x)
	}
	return total
}
