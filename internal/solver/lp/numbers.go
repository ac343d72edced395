package lp

// Numbers are a solver's own arrays, for an owner that rewrites most of a program before each solve. They are in
// scaled units with Options.Scale.
type Numbers struct {
	// By variable: the columns, then the rows. A row has no cost.
	Lower, Upper, Cost []float64
	// Coefficient is by Position.
	Coefficient []float64

	// The last solution, by variable, which must not be written. Raw is Value as the basis gives it: it may pass a
	// bound by the tolerance, but satisfies the rows to rounding even where a large coefficient magnifies that.
	Value, Raw, Reduced []float64
	State               []State
}

// Numbers returns the arrays, which hold for the solver's life. A write to a cost must be followed by CostsChanged,
// and one to a coefficient by CoefficientsChanged.
func (s *Solver) Numbers() Numbers {
	return Numbers{
		Lower: s.lower, Upper: s.upper, Cost: s.cost[:s.n], Coefficient: s.a.value[:len(s.a.places)],
		Value: s.x, Raw: s.raw, Reduced: s.reduced, State: s.state,
	}
}

// Position is an entry's place among the Numbers' coefficients.
func (s *Solver) Position(e Entry) int32 { return s.a.places[e].at }

// CostsChanged follows writes to the Numbers' costs.
func (s *Solver) CostsChanged() { s.spoil(dualsStale) }

// CoefficientsChanged follows writes to the Numbers' coefficients.
func (s *Solver) CoefficientsChanged() { s.spoil(factorsStale) }
