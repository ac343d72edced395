package slp

import (
	"math"

	"h2flow/internal/solver/lp"
	"h2flow/internal/solver/nlp"
)

// Status is how a solve ended.
type Status uint8

// The endings.
const (
	Converged Status = iota
	// Infeasible is a point at which the elastic form can bring the rows no nearer to holding.
	Infeasible
	// Unsettled is the end of the iterations.
	Unsettled
	// Failed is a subproblem without a solution, or laws without a value.
	Failed
)

// Result is the outcome of Minimise.
type Result struct {
	Status Status
	// Cost is that of a converged point, with all penalties.
	Cost float64
	// Slack is by how much an infeasible point breaks the rows, each weighted by its elasticity.
	Slack float64
}

// iteration is the state of one solve.
type iteration struct {
	region
	// escalated multiplies the penalty.
	escalated float64
	stalls    int
	// revised says that the owner changed the last subproblem's bounds, so that the point may lie outside them.
	revised bool

	// here is the point that was linearised, and trial that which the step leads to.
	here, trial   point
	leastResidual float64
	from, to      []float64
	weight        []float64 // by row
}

// point is what the merit function needs of a point.
type point struct {
	// cost has no price for the rows that must hold, and slack is what the subproblem that led here left of them.
	cost, slack float64
	// excess is by row. residual is the largest as a multiple of its tolerance, and total their sum.
	excess          []float64
	residual, total float64
}

func newIteration(p *nlp.Program, spanned int) iteration {
	byRow := func() []float64 { return make([]float64, len(p.Value)) }
	return iteration{
		region: region{radius: unlimited, stopped: make([]float64, spanned)}, escalated: 1, weight: byRow(),
		here: point{excess: byRow()}, trial: point{excess: byRow()},
		from: make([]float64, len(p.X)), to: make([]float64, len(p.X)),
	}
}

// step is how a subproblem's solution leaves the point.
type step struct {
	// length is the largest move, in spans.
	length float64
	// withheld is what the trust region keeps the step from gaining, and worthwhile the least gain that counts.
	withheld, worthwhile float64
}

func (m step) blocked() bool { return m.withheld > m.worthwhile }

// Minimise moves the program's point to a local minimum. The point need not meet any row or bound.
func (s *Solver) Minimise() Result {
	if s.opening < widestOpening {
		return s.MinimiseWithin(s.opening, unlimited)
	}
	return s.MinimiseWithin(unlimited, unlimited)
}

// MinimiseWithin is Minimise from a given trust radius, which never grows beyond another.
func (s *Solver) MinimiseWithin(first, widest float64) Result {
	s.begin(first)
	for count := range iterationLimit {
		if s.sub.linearise(); s.p.CurvedCost {
			s.loadCostsAndBounds()
		}
		if s.solveRevised() != lp.Optimal {
			if !s.widen() {
				return Result{Status: Failed}
			}
			continue
		}
		m := s.takeStep(count)
		switch {
		case s.trial.residual == unlimited:
			return Result{Status: Failed}
		case s.trial.residual <= 1 && !m.blocked() && (count >= tangentIterations || !s.slopesSwung(m.worthwhile)):
			s.rememberRadius()
			return Result{Status: Converged, Cost: s.Cost()}
		case s.stalled(m):
			return Result{Status: Infeasible, Slack: s.trial.slack}
		}
		s.judge(m)
		if s.radius = min(s.radius, widest); s.trial.slack > s.Rounding {
			s.radius = max(s.radius, leastRadius)
		}
		s.here, s.trial = s.trial, s.here
		s.leastResidual = min(s.leastResidual, max(s.here.residual, 1))
	}
	return Result{Status: Unsettled, Cost: s.Cost(), Slack: s.trial.slack}
}

func (s *Solver) begin(radius float64) {
	s.release()
	s.radius, s.escalated, s.stalls = radius, 1, 0
	s.reopen()
	clear(s.weight)
	s.here.cost, s.here.slack, s.leastResidual = unlimited, unlimited, unlimited
	s.evaluate(false, false)
	s.sub.takeLinearRows()
	s.loadCostsAndBounds()
}

func (s *Solver) rememberRadius() {
	if s.opening *= 2; s.finishing {
		s.opening = s.radius
	}
	s.opening = min(max(s.opening, narrowestOpening), widestOpening)
}

func (s *Solver) evaluate(moved, secants bool) {
	s.p.Moved, s.p.Secants, s.p.Elastic = moved, secants, s.sub.elastic
	if s.sub.elastic {
		s.p.Evaluate()
	} else {
		s.p.Laws.Evaluate() // the tight form keeps the linear rows
	}
}

// measure takes the trial point's residual, after its laws have been evaluated.
func (s *Solver) measure() {
	p, residual, sum := s.p, 0.0, 0.0
	values, excesses := p.Value, s.trial.excess[:len(p.Value)]
	lower, upper, tolerance := p.RowLower[:len(values)], p.RowUpper[:len(values)], p.Tolerance[:len(values)]
	for _, row := range s.sub.judged {
		value := values[row]
		excess := math.Abs(value - lower[row]) // an equality needs no branch on the sign, which nothing can predict
		if lower[row] != upper[row] {
			excess = math.Abs(value - clamp(value, lower[row], upper[row]))
		}
		if excesses[row], sum = excess, sum+excess; excess > residual*tolerance[row] {
			residual = excess / tolerance[row]
		}
	}
	if s.trial.residual, s.trial.total = residual, sum; math.IsNaN(sum) {
		s.trial.residual = unlimited
	}
}

// takeStep moves to the subproblem's solution, and evaluates the laws there.
func (s *Solver) takeStep(count int) (m step) {
	sub := s.sub
	m.length, m.withheld = s.region.measure(sub.span, &sub.numbers)
	copy(s.from, s.p.X)
	sub.read()
	s.trial.slack = sub.stretch()
	s.trial.cost = s.Cost() - s.Penalty*s.escalated*s.trial.slack
	m.worthwhile = s.owner.GainTolerance(s.Cost())
	m.worthwhile = math.Ldexp(m.worthwhile, max(0, count-patience))
	if s.finishing {
		m.worthwhile *= finishingPatience
	}
	s.evaluate(true, count >= tangentIterations)
	s.measure()
	if s.p.CurvedCost { // a cost that its tangent misses proves no more than one that the radius withholds
		m.withheld, s.trial.cost = m.withheld+math.Abs(s.p.CostAtOrigin-s.trial.cost), s.p.CostAtOrigin
	}
	return m
}

// slopesSwung says whether the step has changed what a move costs so much that the duals prove nothing.
func (s *Solver) slopesSwung(worthwhile float64) bool {
	duals := s.sub.rowDuals()
	for _, e := range s.sub.lawChanges {
		then, now := e.slope, s.p.Slope[e.of]
		swing := math.Abs(now - then)
		if swing > swingShare*max(math.Abs(then), math.Abs(now)) && swing*s.sub.span[e.at]*math.Abs(duals[e.row]) > worthwhile {
			return true
		}
	}
	return false
}

// stalled says whether the slack has ceased to fall though no radius holds it back, even at a higher penalty.
func (s *Solver) stalled(m step) bool {
	free := !s.finishing && (m.length < atLimit*s.radius || s.stalls > 0)
	if free && s.trial.slack > s.Rounding && s.trial.slack > (1-stallShare)*s.here.slack {
		s.stalls++
		s.escalated = escalation
		s.loadCostsAndBounds()
	}
	return s.stalls >= mostStalls
}

// judge keeps the step or a part of it, and sets the limits of the next.
func (s *Solver) judge(m step) {
	limited, newton := m.length > atLimit*s.radius, s.trial.residual < newtonProgress*s.leastResidual
	switch {
	case s.finishing:
		if m.blocked() || s.trial.slack > s.Rounding {
			s.release()
		} else if s.trial.residual > s.here.residual/2 && s.trial.total > s.here.total/2 {
			s.release()
			s.radius /= widening
		}
		return
	case s.here.cost == unlimited || s.revised && newton:
		// The point was outside the linear rows or the bounds, where the merit function has no meaning.
	case newton && !m.blocked():
	default:
		if !s.testRatio(m) {
			return
		}
	}
	if limited && !m.blocked() && s.trial.slack <= s.Rounding {
		s.finish()
	}
}

// testRatio sets the radius by how much of its predicted fall the merit function makes. It cuts a poor step back,
// and says whether the step stands whole.
func (s *Solver) testRatio(m step) bool {
	s.setWeights(m.worthwhile)
	merit := s.merit(&s.here)
	predicted := merit - s.Cost()
	ratio := (merit - s.merit(&s.trial)) / predicted
	switch {
	case !(predicted > 0):
		s.radius = min(s.radius, m.length) / 2
	case ratio < poorRatio:
		s.radius = m.length * s.cutBack(merit, predicted)
		return false
	case ratio < fairRatio:
		s.radius = m.length / 2
	case (m.blocked() || m.length > atLimit*s.radius) && s.trial.slack > s.Rounding:
		s.radius *= widening
	case m.blocked() && ratio > goodRatio:
		s.radius *= 2
	}
	return true
}

func (s *Solver) setWeights(worthwhile float64) {
	p := s.p
	s.sub.readDuals(p.Cost, s.sub.rowDuals(), p.Dual)
	for _, row := range s.sub.judged {
		weight := dualMargin*math.Abs(p.Dual[row]) + leastWeight*worthwhile/p.Tolerance[row]
		s.weight[row] = max(weight, (weight+s.weight[row])/2)
		if s.sub.stretchable(row) {
			s.weight[row] = min(s.weight[row], s.Penalty*s.escalated*p.Elasticity[row])
		}
	}
}

func (s *Solver) merit(at *point) float64 {
	merit := at.cost
	for _, row := range s.sub.judged {
		merit += s.weight[row] * at.excess[row]
	}
	return merit
}

// cutBack halves the step until the merit function falls enough, and gives the share that is left.
func (s *Solver) cutBack(merit, predicted float64) (share float64) {
	copy(s.to, s.p.X)
	share, rise := 1, s.trial.cost-s.here.cost
	for range mostHalvings {
		share /= 2
		for v, from := range s.from {
			s.p.X[v] = from + share*(s.to[v]-from)
		}
		s.evaluate(true, s.p.Secants)
		s.measure()
		// A linear cost with kinks is convex, so its chord bounds it.
		if s.trial.cost = s.here.cost + share*rise; s.p.CurvedCost {
			s.trial.cost = s.p.CostAtOrigin
		}
		if merit-s.merit(&s.trial) >= poorRatio*share*predicted {
			break
		}
	}
	return share
}

// finish holds the variables that the radius has stopped, and the basis with them, which leaves Newton's method.
func (s *Solver) finish() {
	s.sub.lp.SetIndifference(unlimited)
	s.finishing = true
}

func (s *Solver) release() {
	s.sub.lp.SetIndifference(0)
	s.finishing = false
}

// widen eases the limits after they have left the rows no room, and says whether there were any.
func (s *Solver) widen() bool {
	switch {
	case s.finishing:
		s.release()
	case s.radius == unlimited:
		return false
	default:
		if s.radius *= widening; s.radius > 1 || s.radius == 0 {
			s.radius = unlimited
		}
	}
	return true
}
