package slp

import (
	"slices"

	"h2flow/internal/solver/lp"
	"h2flow/internal/solver/nlp"
)

// linearisation is the program as it was last taken. It stays while the point moves on.
type linearisation struct {
	// By variable with a span: the value at which its column is zero, and that span.
	base, span []float64
	// constant is each kept row's value with all columns at zero, and ownConstant the same without the defined variables.
	constant, ownConstant []float64
	// slackPart has the coefficients of the slacks, and linearPart those of the linear rows as well.
	slackPart, linearPart []float64
	// fixedCost is the cost with all columns at zero, and plainCost the part of it that the point does not change.
	fixedCost, plainCost float64
}

func newLinearisation(s *subproblem) linearisation {
	coefficients, spanned, rows := s.numbers.Coefficient, len(s.spanned), len(s.keptRows)
	return linearisation{
		base: make([]float64, spanned), span: make([]float64, spanned), constant: make([]float64, rows), ownConstant: make([]float64, rows),
		slackPart: slices.Clone(coefficients), linearPart: slices.Clone(coefficients),
	}
}

// take copies the present slopes of some entries, and says whether any is new.
func take(entries []entry, slopes []float64) (changed bool) {
	for i := range entries {
		if e := &entries[i]; e.slope != slopes[e.of] {
			e.slope, changed = slopes[e.of], true
		}
	}
	return changed
}

func addTo(coefficients []float64, entries []entry) {
	for _, e := range entries {
		coefficients[e.to] += e.slope
	}
}

// takeLinearRows takes what the owner may have changed since the last solve: the linear rows and the definitions.
func (s *subproblem) takeLinearRows() {
	p := s.p
	if changes, values := take(s.linearChanges, p.Slope), take(s.linearValues, p.Slope); changes || values {
		s.addUpLinearRows()
	}
	for i := range s.definitions {
		d := &s.definitions[i]
		per := -1 / p.Slope[d.own]
		d.offset = -p.RowLower[d.row] * per
		for t := d.firstTerm; t < d.endTerm; t++ {
			s.terms[t].ratio = p.Slope[s.terms[t].of] * per
		}
	}
}

func (s *subproblem) addUpLinearRows() {
	copy(s.linearPart, s.slackPart)
	addTo(s.linearPart, s.linearChanges)
	addTo(s.linearPart, s.linearValues)
}

// retakeLinearRows takes the slopes that the owner has changed in linear rows, of variables without a span, into the
// last linearisation.
func (s *subproblem) retakeLinearRows() {
	if take(s.linearValues, s.p.Slope) {
		s.addUpLinearRows()
		s.loadMatrix()
	}
}

// linearise takes the laws as they were last evaluated.
func (s *subproblem) linearise() {
	p, constant := s.p, s.ownConstant
	x, spans, slopes := p.X, p.Span[:len(p.X)], p.Slope
	base, span := s.base[:len(s.spanned)], s.span[:len(s.spanned)]
	for k, v := range s.spanned {
		base[k], span[k] = x[v], spans[v]
	}
	clear(constant)
	row, sum := lp.Row(0), 0.0
	for _, e := range s.linearChanges {
		if e.row != row { // a long row is summed apart, so that each term need not wait for memory
			constant[row] += sum
			row, sum = e.row, 0
		}
		sum += e.slope * base[e.at]
	}
	constant[row] += sum
	take(s.lawChanges, slopes)
	take(s.lawValues, slopes)
	for _, law := range s.keptLaws {
		constant[s.row[law]] = p.Value[law]
	}
	for _, e := range s.lawValues {
		constant[e.row] -= e.slope * x[e.at]
	}
	for i := range s.uses {
		u := &s.uses[i]
		if u.slope = slopes[u.of]; p.IsLaw[p.EntryRow[u.of]] {
			constant[u.row] -= u.slope * x[s.definitions[u.definition].v]
		}
	}
	values, targets := p.Value, p.RowLower[:len(p.Value)]
	for i := range s.arcs {
		a := &s.arcs[i]
		per := -1 / slopes[a.own]
		a.perSlope, a.offset = -per, x[a.flow]+(values[a.law]-targets[a.law])*per
		a.ratio[0], a.ratio[1] = slopes[a.entries[0]]*per, slopes[a.entries[1]]*per
	}
	s.loadMatrix()
}

func (s *subproblem) loadMatrix() {
	coefficients, constant := s.numbers.Coefficient, s.constant
	copy(coefficients, s.linearPart)
	copy(constant, s.ownConstant)
	addTo(coefficients, s.lawChanges)
	addTo(coefficients, s.lawValues)
	for i := range s.arcs {
		a := &s.arcs[i]
		constant[a.out] -= a.offset
		constant[a.in] += a.offset
		coefficients[a.outTo[0]] -= a.ratio[0]
		coefficients[a.inTo[0]] += a.ratio[0]
		coefficients[a.outTo[1]] -= a.ratio[1]
		coefficients[a.inTo[1]] += a.ratio[1]
	}
	for i := range s.uses {
		u := &s.uses[i]
		d := &s.definitions[u.definition]
		constant[u.row] += u.slope * d.offset
		for k, to := range u.to {
			coefficients[to] += u.slope * s.terms[int(d.firstTerm)+k].ratio
		}
	}
	for _, second := range s.seconds {
		coefficients[second.to] = coefficients[second.from]
	}
	s.lp.CoefficientsChanged()
}

// placeCosts gives each column the cost of its variable, and its share of those of the variables that it defines.
func (s *subproblem) placeCosts(costs, byColumn []float64) {
	for k, v := range s.spanned {
		byColumn[k] = costs[v]
	}
	plain := byColumn[len(s.spanned)+2*len(s.p.Kinks):][:len(s.plain)]
	for k, v := range s.plain {
		plain[k] = costs[v]
	}
	kinked := byColumn[len(s.spanned):]
	for k := range s.p.Kinks {
		kinked[2*k] = costs[s.p.Kinks[k].Var]
	}
	for i := range s.definitions {
		d := &s.definitions[i]
		for _, t := range s.terms[d.firstTerm:d.endTerm] {
			byColumn[s.column[t.v]] += costs[d.v] * t.ratio
		}
	}
	for k := range s.p.Kinks {
		kinked[2*k+1] = kinked[2*k]
	}
}

// loadCostsAndBounds gives the solver what does not depend on the point.
func (s *subproblem) loadCostsAndBounds(penalty float64) {
	p, lower, upper, cost := s.p, s.numbers.Lower, s.numbers.Upper, s.numbers.Cost
	s.placeCosts(p.Cost, cost)
	fixed, column := p.CostAtOrigin, len(s.spanned)
	for i := range s.definitions {
		d := &s.definitions[i]
		fixed += p.Cost[d.v] * (d.offset - p.Origin[d.v])
	}
	for i := range p.Kinks {
		// The first column runs up to the kink, and the second on from it.
		kink := &p.Kinks[i]
		v := kink.Var
		at := clamp(kink.At, p.Lower[v], p.Upper[v])
		if at > kink.At {
			fixed += kink.Under*at + kink.Over*(at-kink.At) - p.Cost[v]*p.Origin[v]
		} else {
			fixed += kink.Under*kink.At - p.Cost[v]*p.Origin[v]
		}
		lower[column], upper[column], cost[column] = p.Lower[v], at, cost[column]-kink.Under
		lower[column+1], upper[column+1], cost[column+1] = 0, p.Upper[v]-at, cost[column+1]+kink.Over
		column += 2
	}
	for _, v := range s.plain {
		fixed -= p.Cost[v] * p.Origin[v]
		lower[column], upper[column] = p.Lower[v], p.Upper[v]
		column++
	}
	s.plainCost = fixed
	for _, slack := range s.slacks {
		cost[slack.over], cost[slack.under] = p.Penalty[slack.row], p.Penalty[slack.row]
	}
	for _, slack := range s.stretches {
		price := penalty * p.Elasticity[slack.row]
		cost[slack.over], cost[slack.under] = price, price
	}
	for i, soft := range s.softBounds {
		cost[soft.over], cost[soft.under] = p.SoftBounds[i].Over, p.SoftBounds[i].Under
	}
	s.lp.CostsChanged()
}

func clamp(value, low, high float64) float64 {
	if value < low {
		value = low
	}
	if value > high {
		return high
	}
	return value
}

// loadRegion gives the solver the bounds of the rows, and of the variables with a span within a trust region.
func (s *subproblem) loadRegion(region *region) {
	p, lower, upper := s.p, s.numbers.Lower, s.numbers.Upper
	fixed, costs := s.plainCost, s.numbers.Cost[:len(s.spanned)]
	lows, highs, origins := p.Lower, p.Upper[:len(p.Lower)], p.Origin[:len(p.Lower)]
	for k, v := range s.spanned {
		base := s.base[k]
		fixed += costs[k] * (base - origins[v])
		lower[k], upper[k] = lows[v]-base, highs[v]-base
	}
	s.fixedCost = fixed
	columns := len(s.numbers.Cost)
	rowLower, rowUpper := lower[columns:], upper[columns:]
	lows, highs = p.RowLower, p.RowUpper[:len(p.RowLower)]
	for i, row := range s.keptRows {
		rowLower[i], rowUpper[i] = lows[row]-s.constant[i], highs[row]-s.constant[i]
	}
	for i, soft := range s.softBounds {
		bound := &p.SoftBounds[i]
		v, base := bound.Var, s.baseOf(bound.Var)
		rowLower[soft.row], rowUpper[soft.row] = p.Lower[v]-base, p.Upper[v]-base
		lower[s.column[v]], upper[s.column[v]] = bound.Floor-base, bound.Ceiling-base
	}
	region.restrict(s.span, lower, upper)
}

// baseOf is the value of a kept variable at which its column is zero.
func (s *subproblem) baseOf(v nlp.Var) float64 {
	if column := int(s.column[v]); column < len(s.base) {
		return s.base[column]
	}
	return 0
}

// value is a kept variable's in the last solution.
func (s *subproblem) value(v nlp.Var) float64 {
	value := s.baseOf(v) + s.numbers.Value[s.column[v]]
	if s.beyond[v] != none {
		value += s.numbers.Value[s.beyond[v]]
	}
	return value
}

// read moves the point to the last solution.
func (s *subproblem) read() {
	// A steep arc would magnify even the rounding of a change onto its bound.
	x, changes := s.p.X, s.numbers.Raw[:len(s.spanned)]
	for k, v := range s.spanned {
		x[v] = s.base[k] + changes[k]
	}
	for i := range s.arcs {
		a := &s.arcs[i]
		x[a.flow] = a.offset + a.ratio[0]*changes[a.columns[0]] + a.ratio[1]*changes[a.columns[1]]
	}
	values := s.numbers.Value[len(s.spanned):]
	for k := range s.p.Kinks {
		x[s.p.Kinks[k].Var] = values[2*k] + values[2*k+1]
	}
	values = values[2*len(s.p.Kinks):][:len(s.plain)]
	for k, v := range s.plain {
		x[v] = values[k]
	}
	for i := range s.definitions {
		d := &s.definitions[i]
		value := d.offset
		for _, t := range s.terms[d.firstTerm:d.endTerm] {
			value += t.ratio * x[t.v]
		}
		x[d.v] = value
	}
}

// readDuals fills duals, by the program's rows, from those of the kept rows, under some costs.
func (s *subproblem) readDuals(costs, kept, duals []float64) {
	for i, row := range s.keptRows {
		duals[row] = kept[i]
	}
	for i := range s.arcs {
		a := &s.arcs[i]
		duals[a.law] = (kept[a.out] - kept[a.in]) * a.perSlope
	}
	for i := range s.definitions {
		duals[s.definitions[i].row] = costs[s.definitions[i].v]
	}
	for i := range s.uses {
		u := &s.uses[i]
		duals[s.definitions[u.definition].row] -= kept[u.row] * u.slope
	}
	for i := range s.definitions {
		duals[s.definitions[i].row] /= s.p.Slope[s.definitions[i].own]
	}
}

// rowDuals are those of the last solution, by kept row.
func (s *subproblem) rowDuals() []float64 { return s.numbers.Reduced[len(s.numbers.Cost):] }

// stretch is by how much the last solution breaks the linearised rows, each weighted by its elasticity.
func (s *subproblem) stretch() (sum float64) {
	for _, slack := range s.stretches {
		sum += s.p.Elasticity[slack.row] * (s.numbers.Value[slack.over] + s.numbers.Value[slack.under])
	}
	return sum
}
