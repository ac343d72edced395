package lp

import "math"

// Status is the outcome of a solve.
type Status uint8

// The outcomes.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Cutoff  // the optimum, if there is one, lies above the cutoff
	Stalled // no answer even from the slack basis: the numbers are not finite, or beyond double precision
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cutoff", "stalled"}[s]
}

// iteration is the workspace of one solve. Only the densities of its vectors carry over to the next.
type iteration struct {
	primalSlack, dualSlack float64     // the tolerances in force
	leniency               float64     // widens dualSlack when rounding keeps a solve from settling
	budget                 int         // iterations left
	degenerate             int         // steps of no length in a row
	shifts                 int         // costs that are shifted
	nextProof              float64     // the objective at which to try to prove the cutoff
	movable                []candidate // the non-basic variables that are not fixed, in order

	violated        bitset  // the slots whose variables may be out of bounds
	outside         []int32 // the basic variables that computeValues left outside their bounds, however slightly
	column, flipped vector  // B⁻¹ times the entering column, and times the flipped ones
	row             vector  // of B⁻¹
	tableau         []term  // the row times the non-basic columns
	breakpoints     []breakpoint
	passed          []breakpoint
	focus           focus
	newcomers       []int32 // basic variables that the pivot order does not have

	byRow, bySlot []float64
	byVariable    []float64 // zero between uses
	touched       bitset    // by variable; empty between uses
}

func newIteration(m, variables, slots int) iteration {
	return iteration{
		violated: newBitset(slots),
		column:   newVector(slots), row: newVector(slots), flipped: newVector(slots),
		tableau:     make([]term, 0, variables),
		breakpoints: make([]breakpoint, 0, variables), passed: make([]breakpoint, 0, variables),
		movable: make([]candidate, 0, variables), newcomers: make([]int32, 0, variables),
		outside: make([]int32, 0, m), byRow: make([]float64, m), bySlot: make([]float64, slots),
		byVariable: make([]float64, variables), touched: newBitset(variables),
	}
}

// Solve finds the optimum, starting from the present basis.
func (s *Solver) Solve() Status { return s.SolveBelow(math.Inf(1)) }

// SolveBelow is Solve, but gives up with Cutoff once the optimum is proven to lie above cutoff.
func (s *Solver) SolveBelow(cutoff float64) Status {
	s.stats.Solves++
	wasCold := s.cold
	status := s.optimise(cutoff)
	if status == Stalled && !wasCold {
		s.Reset()
		status = s.optimise(cutoff)
	}
	if status == Optimal && s.objective > cutoff {
		status = Cutoff
	}
	if Watch != nil {
		Watch(s, status)
	}
	return status
}

// optimise alternates the two simplex methods until values computed afresh are feasible both ways.
func (s *Solver) optimise(cutoff float64) Status {
	const patientRounds, maxRounds = 6, 60
	if s.cold {
		s.stats.ColdStarts++
		s.cold = false
	}
	s.primalSlack, s.leniency = s.primalTolerance, 1
	s.budget = 1000 + 20*len(s.x)
	for round := range maxRounds {
		if round > 0 && round%patientRounds == 0 {
			s.leniency *= 4
			s.primalSlack = min(4*s.primalSlack, s.roundingViolation)
		}
		unchecked, trial := round > 0, round == 0 && (s.stale < factorsStale || cutoff < math.Inf(1))
		if s.stale >= factorsStale {
			s.renewFactors()
			unchecked = true
		}
		if trial && s.admitFreed() {
			unchecked = true
		}
		if s.stale == dualsStale {
			s.computeDuals()
		}
		// After the first round a wrong sign is slight, and a primal pivot disturbs less than a flip.
		wrongSigns, consistent := s.placeNonbasic(round == 0)
		if !consistent {
			return Infeasible
		}
		feasible := s.computeValues()
		if unchecked && s.factors.updates() > 0 {
			residuals := s.rowResiduals()
			if residual := largestSize(residuals); residual > cleanResidual {
				if residual > soundResidual*s.largestTerm() {
					s.factorise()
					continue
				}
				feasible = s.correctValues(residuals)
			}
		}
		var status Status
		switch {
		case !feasible:
			status = s.dualSimplex(cutoff, wrongSigns, round < focusRounds)
		case wrongSigns:
			status = s.primalSimplex()
		default:
			return s.finish()
		}
		s.spoil(dualsStale)
		if status != Optimal {
			return status
		}
	}
	return Stalled
}

// computeDuals computes the reduced costs from the factors.
func (s *Solver) computeDuals() {
	f, reduced := &s.factors, s.reduced
	copy(reduced, s.cost)
	if s.shifts > 0 {
		for j, shift := range s.shift {
			reduced[j] += shift
		}
	}
	y := s.bySlot[:len(f.basic)]
	for k, j := range f.basic {
		y[k] = reduced[j]
	}
	f.solveTransposedDense(y)
	s.largestDual, s.stale = priceRows(y, f.slotOfRow, s.state[s.n:], s.byRow, reduced[s.n:]), nothingStale
	s.a.priceColumns(s.byRow, s.state[:s.n], reduced)
}

// priceRows puts the duals in the order of the rows, adds them to the logicals' costs, and gives the largest.
func priceRows(bySlot []float64, slotOfRow []int32, states []State, byRow, reduced []float64) (largest float64) {
	states, byRow, reduced = states[:len(slotOfRow)], byRow[:len(slotOfRow)], reduced[:len(slotOfRow)]
	for i, slot := range slotOfRow {
		y := bySlot[slot]
		if byRow[i], reduced[i] = y, reduced[i]+y; states[i] == Basic {
			reduced[i] = 0
		}
		largest = larger(largest, math.Abs(y))
	}
	return largest
}

func (s *Solver) setDualSlack() { s.dualSlack = s.leniency * (dualTolerance + dualNoise*s.largestDual) }

// placeNonbasic puts each non-basic variable on a bound: with flip, the one that its reduced cost asks
// for. It reports whether any reduced cost is left with the wrong sign, and whether all bounds are in order.
func (s *Solver) placeNonbasic(flip bool) (wrongSigns, consistent bool) {
	s.setDualSlack()
	states, slack := s.state, s.dualSlack+s.indifference
	lowers, uppers, reduced, x := s.lower[:len(states)], s.upper[:len(states)], s.reduced[:len(states)], s.x[:len(states)]
	for j, state := range states {
		lower, upper := lowers[j], uppers[j]
		switch {
		case !(lower <= upper):
			return false, false
		case state == Basic:
			x[j] = 0
		case state != Free && lower == upper, state == AtLower && reduced[j] >= -slack && lower >= -math.MaxFloat64:
			x[j] = lower
		case state == AtUpper && reduced[j] <= slack && upper <= math.MaxFloat64:
			x[j] = upper
		case math.IsNaN(reduced[j]):
			x[j] = reduced[j] // which ends the solve as Stalled
		default:
			s.move(int32(j), flip)
			wrongSigns = wrongSigns || s.wrongSign(int32(j)) > slack
		}
	}
	return wrongSigns, true
}

// move places a variable whose state does not suit its bounds or its reduced cost.
func (s *Solver) move(j int32, flip bool) {
	lower, upper, d, state := s.lower[j], s.upper[j], s.reduced[j], s.state[j]
	switch hasLower, hasUpper := !math.IsInf(lower, -1), !math.IsInf(upper, 1); {
	case !hasLower && !hasUpper:
		s.state[j], s.x[j] = Free, 0
	case !hasUpper:
		s.rest(j, true)
	case !hasLower:
		s.rest(j, false)
	case !flip && state != Free:
		s.rest(j, state == AtLower)
	case math.Abs(d) > s.dualSlack:
		s.rest(j, d > 0)
	default:
		s.rest(j, -lower <= upper)
	}
}

// rest makes a variable non-basic at one of its bounds.
func (s *Solver) rest(j int32, atLower bool) {
	if atLower {
		s.state[j], s.x[j] = AtLower, s.lower[j]
	} else {
		s.state[j], s.x[j] = AtUpper, s.upper[j]
	}
}

// wrongSign is the rate at which moving a variable off its bound would lower the objective.
func (s *Solver) wrongSign(j int32) float64 {
	switch state := s.state[j]; {
	case s.lower[j] == s.upper[j]:
		return 0
	case state == AtLower:
		return -s.reduced[j]
	case state == AtUpper:
		return s.reduced[j]
	}
	return math.Abs(s.reduced[j])
}

// rowResiduals returns -[A -I] x, by slot.
func (s *Solver) rowResiduals() []float64 {
	f := &s.factors
	residuals, slotOfRow := s.bySlot[:len(f.basic)], f.slotOfRow
	clear(residuals[s.m:])
	for i, x := range s.x[s.n:][:len(slotOfRow)] {
		residuals[slotOfRow[i]] = x
	}
	s.a.subtractProduct(s.x[:s.n], slotOfRow, residuals)
	return residuals
}

// computeValues corrects the basic variables so that the rows hold, and reports whether they are within
// their bounds. After placeNonbasic, which zeroes them, that is the solve; a second call refines it.
func (s *Solver) computeValues() (feasible bool) { return s.correctValues(s.rowResiduals()) }

func (s *Solver) correctValues(residuals []float64) (feasible bool) {
	f := &s.factors
	f.solveDense(residuals)
	clear(s.violated)
	x, slack, inverse := s.x, s.primalSlack, f.inverse[:len(f.basic)]
	lower, upper, residuals := s.lower[:len(x)], s.upper[:len(x)], residuals[:len(inverse)]
	s.outside, feasible = s.outside[:0], true
	for k, j := range f.basic {
		if inverse[k] == 0 {
			continue
		}
		value := x[j] + residuals[k]
		if x[j] = value; value < lower[j] || value > upper[j] {
			s.outside = append(s.outside, j)
			if value < lower[j]-slack || value > upper[j]+slack {
				s.violated.add(int32(k))
				feasible = false
			}
		}
	}
	return feasible
}

func (s *Solver) outOfBounds(j int32) bool {
	return s.x[j] < s.lower[j]-s.primalSlack || s.x[j] > s.upper[j]+s.primalSlack
}

// largestTerm is the largest product in A x.
func (s *Solver) largestTerm() (largest float64) {
	for _, e := range s.a.byRow {
		largest = larger(largest, math.Abs(s.a.value[e.at]*s.x[e.column]))
	}
	return largest
}

func largestSize(values []float64) (largest float64) {
	for _, v := range values {
		largest = larger(largest, math.Abs(v))
	}
	return largest
}

// finish moves the values that rounding has left just outside their bounds onto them, lest a large cost
// magnify the error, and sums the objective.
func (s *Solver) finish() Status {
	copy(s.raw, s.x)
	for _, j := range s.outside {
		s.x[j] = min(max(s.x[j], s.lower[j]), s.upper[j])
	}
	s.objective = s.valueOfCosts()
	if math.IsNaN(s.objective) || math.IsInf(s.objective, 0) {
		return Stalled
	}
	return Optimal
}

func (s *Solver) valueOfCosts() float64 {
	var even, odd float64 // two sums, so that neither waits for the other
	cost := s.cost
	x, j := s.x[:len(cost)], 1
	for ; j < len(cost); j += 2 {
		even, odd = even+cost[j-1]*x[j-1], odd+cost[j]*x[j]
	}
	if j == len(cost) {
		even += cost[j-1] * x[j-1]
	}
	return even + odd
}
