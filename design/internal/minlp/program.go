// Package minlp minimises smooth mixed-integer programs: branch and bound over the discrete choices, and at
// each node a local minimum by package slp. It knows nothing of gas.
//
// The continuous solves are local. On a program that is not convex the result is the best found, not a
// proven optimum.
package minlp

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
	// Priority orders branching: lower values are branched on first.
	Priority int
	// Location groups choices that interact. Those with close locations are freed together in the neighbourhood search.
	Location int
}

func (c *choice) options() int { return max(2, len(c.Vars)) }

// Program is a sum of costs to minimise under bounds and rows. Variables and rows should be of order one.
type Program struct {
	lower, upper, stepScale []float64
	rows                    []row
	costs                   []Term
	choices                 []choice
}

type row struct {
	lower, upper float64
	terms        []Term
}

// AddVariable adds a variable with finite bounds. Its stepScale is the longest step over which the terms that hold
// it are roughly linear.
func (p *Program) AddVariable(lower, upper, stepScale float64) Var {
	p.lower, p.upper, p.stepScale = append(p.lower, lower), append(p.upper, upper), append(p.stepScale, stepScale)
	return Var(len(p.lower) - 1)
}

// Variables is the length of a point.
func (p *Program) Variables() int { return len(p.lower) }

// AddConstraint keeps a sum of terms between two bounds, of which one may be infinite.
func (p *Program) AddConstraint(lower, upper float64, terms ...Term) {
	p.rows = append(p.rows, row{lower, upper, terms})
}

// AddCost adds a term to the cost.
func (p *Program) AddCost(term Term) { p.costs = append(p.costs, term) }

// AddChoice adds a discrete decision among a number of options, and returns its variables: one for a switch,
// which is asked for with one option.
func (p *Program) AddChoice(options, priority, location int) []Var {
	vars, sum := make([]Var, options), make([]Term, options)
	for i := range vars {
		vars[i] = p.AddVariable(0, 1, 1)
		sum[i] = Times(1, vars[i])
	}
	if options > 1 {
		p.AddConstraint(1, 1, sum...)
	}
	p.choices = append(p.choices, choice{Vars: vars, Priority: priority, Location: location})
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
