package slp

import (
	"h2flow/internal/solver/lp"
	"h2flow/internal/solver/nlp"
)

// linearisation is the program as it was last taken. It stays while the point moves on.
type linearisation struct {
	// By variable. base is the value at which its column is zero; lower and upper bound the column of one with a
	// span, the radius aside.
	base, span, lower, upper []float64
	slope                    []float64 // by entry
	// By row: the value with all columns at zero, without and with the eliminated variables.
	ownConstant, constant []float64
	// fixedCost is the cost with all columns at zero.
	fixedCost float64

	coefficients, costs []float64
}

func newLinearisation(p *nlp.Program, coefficients int) linearisation {
	l := linearisation{slope: make([]float64, len(p.Slope)), coefficients: make([]float64, coefficients)}
	for _, byVariable := range []*[]float64{&l.base, &l.span, &l.lower, &l.upper, &l.costs} {
		*byVariable = make([]float64, len(p.X))
	}
	l.ownConstant, l.constant = make([]float64, len(p.Value)), make([]float64, len(p.Value))
	return l
}

// linearise takes the laws as they were last evaluated.
func (s *subproblem) linearise() {
	p, slope, constant := s.p, s.slope, s.ownConstant
	copy(slope, p.Slope)
	for _, v := range s.spanned {
		s.base[v], s.span[v] = p.X[v], p.Span[v]
	}
	for row, isLaw := range p.IsLaw {
		if constant[row] = 0; isLaw {
			constant[row] = p.Value[row]
		}
	}
	for _, at := range s.lawValues {
		constant[at.row] -= slope[at.entry] * p.X[at.v]
	}
	for _, at := range s.linearChanges {
		constant[at.row] += slope[at.entry] * p.X[at.v]
	}
	s.loadMatrix()
}

// retakeLinearRows takes the slopes that the owner has changed in linear rows, of variables without a span.
func (s *subproblem) retakeLinearRows() {
	changed := false
	for _, at := range s.linearValues {
		if slope := s.p.Slope[at.entry]; slope != s.slope[at.entry] {
			s.slope[at.entry], changed = slope, true
		}
	}
	if changed {
		s.loadMatrix()
	}
}

func (s *subproblem) loadMatrix() {
	slope, coefficients, terms := s.slope, s.coefficients, s.terms
	for i := range s.definitions {
		d := &s.definitions[i]
		per := -1 / slope[d.entry]
		d.offset = (s.ownConstant[d.row] - s.p.RowLower[d.row]) * per
		for t := d.firstTerm; t < d.endTerm; t++ {
			terms[t].ratio = slope[terms[t].entry] * per
		}
	}
	copy(s.constant, s.ownConstant)
	for _, u := range s.uses {
		s.constant[u.row] += slope[u.entry] * s.definitions[u.definition].offset
	}
	clear(coefficients)
	for _, e := range s.direct {
		coefficients[e.to] += slope[e.entry]
	}
	for _, e := range s.substituted {
		coefficients[e.to] += slope[e.entry] * terms[e.term].ratio
	}
	s.lp.SetCoefficients(coefficients)
}

// substitute leaves in s.costs what each kept variable costs once it bears the costs of those that it defines.
func (s *subproblem) substitute(costs []float64) {
	copy(s.costs, costs)
	for i := range s.definitions {
		if d := &s.definitions[i]; costs[d.v] != 0 {
			for _, t := range s.terms[d.firstTerm:d.endTerm] {
				s.costs[t.v] += costs[d.v] * t.ratio
			}
		}
	}
}

// loadCostsAndBounds gives the solver all but the matrix and the bounds of the variables with a span.
func (s *subproblem) loadCostsAndBounds(penalty float64) {
	p, solver := s.p, s.lp
	s.substitute(p.Cost)
	fixed := 0.0
	for i := range s.definitions {
		d := &s.definitions[i]
		fixed += p.Cost[d.v] * (d.offset - p.Origin[d.v])
	}
	for _, v := range s.spanned {
		fixed += p.Cost[v] * (s.base[v] - p.Origin[v])
		solver.SetCost(s.column[v], s.costs[v])
		s.lower[v], s.upper[v] = p.Lower[v]-s.base[v], p.Upper[v]-s.base[v]
	}
	for _, v := range s.plain {
		fixed -= p.Cost[v] * p.Origin[v]
		solver.SetCost(s.column[v], s.costs[v])
		solver.SetBounds(s.column[v], p.Lower[v], p.Upper[v])
	}
	for _, kink := range p.Kinks {
		// The first column runs up to the kink, and the second on from it.
		v := kink.Var
		at := min(max(kink.At, p.Lower[v]), p.Upper[v])
		fixed += kink.Under*max(at, kink.At) + kink.Over*max(0, at-kink.At) - p.Cost[v]*p.Origin[v]
		solver.SetCost(s.column[v], s.costs[v]-kink.Under)
		solver.SetCost(s.beyond[v], s.costs[v]+kink.Over)
		solver.SetBounds(s.column[v], p.Lower[v], at)
		solver.SetBounds(s.beyond[v], 0, p.Upper[v]-at)
	}
	s.fixedCost = fixed
	for _, row := range s.keptRows {
		solver.SetRowBounds(s.row[row], p.RowLower[row]-s.constant[row], p.RowUpper[row]-s.constant[row])
	}
	for _, slack := range s.slacks {
		solver.SetCost(slack.over, p.Penalty[slack.row])
		solver.SetCost(slack.under, p.Penalty[slack.row])
	}
	for _, slack := range s.stretches {
		solver.SetCost(slack.over, penalty*p.Elasticity[slack.row])
		solver.SetCost(slack.under, penalty*p.Elasticity[slack.row])
	}
	for i, soft := range s.softBounds {
		bound := &p.SoftBounds[i]
		v, base := bound.Var, s.base[bound.Var]
		solver.SetRowBounds(soft.row, p.Lower[v]-base, p.Upper[v]-base)
		solver.SetCost(soft.over, bound.Over)
		solver.SetCost(soft.under, bound.Under)
		s.lower[v], s.upper[v] = bound.Floor-base, bound.Ceiling-base
		solver.SetBounds(s.column[v], s.lower[v], s.upper[v])
	}
}

// loadRegion bounds the variables with a span. One that is held may not go on in the direction of its sign.
func (s *subproblem) loadRegion(radius float64, held []int8) {
	for k, v := range s.spanned {
		lower, upper := s.lower[v], s.upper[v]
		if limit := radius * s.span[v]; limit < unlimited {
			lower, upper = min(max(lower, -limit), upper), max(min(upper, limit), lower)
		}
		if held[k] > 0 {
			upper = max(lower, min(upper, 0))
		} else if held[k] < 0 {
			lower = min(upper, max(lower, 0))
		}
		s.lp.SetBounds(s.column[v], lower, upper)
	}
}

// value is a kept variable's in the last solution.
func (s *subproblem) value(v nlp.Var) float64 {
	value := s.base[v] + s.lp.Value(s.column[v])
	if s.beyond[v] != none {
		value += s.lp.Value(s.beyond[v])
	}
	return value
}

// read moves the point to the last solution.
func (s *subproblem) read() {
	x, solver := s.p.X, s.lp
	for _, v := range s.spanned {
		// A steep definition would magnify even the rounding of a change onto its bound.
		x[v] = solver.RawValue(s.column[v])
	}
	for _, v := range s.plain {
		x[v] = solver.Value(s.column[v])
	}
	for _, kink := range s.p.Kinks {
		x[kink.Var] = s.value(kink.Var)
	}
	for i := range s.definitions {
		d := &s.definitions[i]
		value := d.offset
		for _, t := range s.terms[d.firstTerm:d.endTerm] {
			value += t.ratio * x[t.v]
		}
		x[d.v] = value
	}
	for _, v := range s.spanned {
		x[v] += s.base[v]
	}
}

// readDuals fills duals, by the program's rows, from those of the kept rows, under some costs.
func (s *subproblem) readDuals(costs []float64, of func(lp.Row) float64, duals []float64) {
	for _, row := range s.keptRows {
		duals[row] = of(s.row[row])
	}
	for i := range s.definitions {
		duals[s.definitions[i].row] = costs[s.definitions[i].v]
	}
	for _, u := range s.uses {
		duals[s.definitions[u.definition].row] -= duals[u.row] * s.slope[u.entry]
	}
	for i := range s.definitions {
		duals[s.definitions[i].row] /= s.slope[s.definitions[i].entry]
	}
}

// stretch is by how much the last solution breaks the linearised rows, each weighted by its elasticity.
func (s *subproblem) stretch() (sum float64) {
	for _, slack := range s.stretches {
		sum += s.p.Elasticity[slack.row] * (s.lp.Value(slack.over) + s.lp.Value(slack.under))
	}
	return sum
}
