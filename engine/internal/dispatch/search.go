package dispatch

import (
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/lp"
)

// search is the state of the hunt for better discrete choices. Moves are numbered units first, then disjunctions.
type search struct {
	// version counts the improvements, so that a move is not tried twice against the same best point.
	version        int
	triedAt, tries []int

	candidates []model.Candidate
	startGain  []float64
	// surveyedGain keeps startGain while a trial overwrites it.
	surveyedGain []float64
	// surveying is the effort of the step's surveys, which is taken from the credit once they have been used.
	surveying int
	// estimate is the objective that the best point's linearisation gives, with the costs of Eq 7.
	estimate float64
	// provenLoss is the least that the last trial which was cut off would lose.
	provenLoss float64
}

func newSearch(units, disjunctions int) search {
	return search{
		triedAt: make([]int, units+disjunctions), tries: make([]int, units+disjunctions),
		candidates: make([]model.Candidate, disjunctions), startGain: make([]float64, units), surveyedGain: make([]float64, units),
	}
}

// open says whether a move may be tried now.
func (s *search) open(move int) bool {
	return s.triedAt[move] != s.version && s.tries[move] < movesPerChoice
}

func (s *search) count(move int) {
	s.triedAt[move] = s.version
	s.tries[move]++
}

// improve changes one choice at a time while that makes the step better. Duals rule most moves out; the rest are
// tried on the best point's linearisation, and only those that gain there are converged.
func (d *Dispatcher) improve(p *program) {
	s := &d.search
	s.version = 1
	clear(s.triedAt)
	clear(s.tries)
	for d.hasChoices(p) && d.survey(p) && (d.tryBranches(p) || d.tryStarts(p) || d.tryStops(p)) {
	}
	d.memory.Credit, s.surveying = d.memory.Credit-s.surveying, 0
}

func (d *Dispatcher) hasChoices(p *program) bool {
	for i, mode := range d.result.point.Mode {
		if d.maySwitch(i, mode) {
			return true
		}
	}
	return len(d.result.point.Branch) > 0 || d.nextStop(p) >= 0
}

// survey reads what the duals at the best point say of each move.
func (d *Dispatcher) survey(p *program) bool {
	if d.best == noScore || p.holdsBest && p.solver.Restricted() && !d.hasImprovingDual(p) {
		return false
	}
	if !p.holdsBest || p.solver.Restricted() {
		effort := p.effort()
		p.moveTo(&d.result.point)
		p.solver.Linearise()
		status := p.solver.SolveLinear(unlimited)
		d.search.surveying += p.effort() - effort
		if status != lp.Optimal {
			return false
		}
	}
	p.readCandidates()
	p.readStartGains()
	d.search.estimate = p.solver.Cost() + p.commitmentCost()
	p.solver.Mark()
	return true
}

// hasImprovingDual says whether the duals of a solution in a trust region speak for any move, before a free one is paid for.
func (d *Dispatcher) hasImprovingDual(p *program) bool {
	for i, candidate := range p.readCandidates() {
		if d.worthTrying(p, i, candidate) {
			return true
		}
	}
	p.readStartGains()
	for i, gain := range d.search.startGain {
		if gain > d.margin() && d.affordsStart(i) && !d.restsFromStart(i) {
			return true
		}
	}
	return d.nextStop(p) >= 0
}

// StartTrial is the last attempt to start a compressor. It is not repeated for Rest steps, unless the duals promise
// more than the Gain that they did then.
type StartTrial struct {
	Rest int
	Gain float64
}

// affordsStart makes a start that could only save money wait for credit, though not as long as a stop does.
func (d *Dispatcher) affordsStart(i int) bool {
	return d.memory.Credit > -mostCredit/2 || d.search.startGain[i] >= d.weightScale*d.grid.FlowScale/100
}

// restsFromStart holds no unit back while a supply is off, since the two may pay only together.
func (d *Dispatcher) restsFromStart(i int) bool {
	return i < d.compressors() && d.best.feasible && !d.best.violates && d.memory.Starts[i].Rest > 0 &&
		startRestShare*d.search.startGain[i] < d.memory.Starts[i].Gain && !d.sheds() &&
		!slices.Contains(d.result.point.Mode[d.compressors():], model.Off)
}

// readStartGains bounds the gain of each start, net of its cost, and gives the unit with the most and their sum.
// The duals bound a supply's stop as well, so that counts among the starts.
func (p *program) readStartGains() (best int, sum float64) {
	d, gains := p.d, p.d.search.startGain
	for i := range gains {
		switch supply := d.grid.SupplyOf(i); {
		case !d.maySwitch(i, p.period.Mode(i)):
			gains[i] = 0
		case supply >= 0:
			gains[i] = max(0, p.switchGain(i, supply))
		default:
			cost := p.modeCost(i, model.On) - p.modeCost(i, model.Off)
			gains[i] = max(0, p.period.StartGain(i, p.solver)-cost)
		}
		if sum += gains[i]; gains[i] > gains[best] {
			best = i
		}
	}
	return best, sum
}

// margin is how much better a start or a change of branch must make the step.
func (d *Dispatcher) margin() float64 {
	if !d.best.feasible {
		return 100 * d.noise()
	}
	return 100*d.noise() + sameShare*math.Abs(d.best.objective)
}

// The try functions say whether the solver has left the surveyed linearisation, so that a new survey is due.

// tryStarts starts the most promising unit, and with it the next while the duals say that more could tip the
// balance: some stations are useless alone and needed together, and one supply may have to make room for another.
func (d *Dispatcher) tryStarts(p *program) bool {
	s := &d.search
	first := -1
	for i, gain := range s.startGain {
		if gain > d.margin() && s.open(i) && !d.restsFromStart(i) && (first < 0 || gain > s.startGain[first]) {
			first = i
		}
	}
	if first < 0 || !d.affordsStart(first) {
		return false
	}
	s.count(first)
	if first < d.compressors() {
		d.memory.Starts[first] = StartTrial{Rest: startRestSteps, Gain: s.startGain[first]}
	}
	effort := p.effort()
	copy(s.surveyedGain, s.startGain)
	for next := first; ; {
		if p.period.Mode(next) == model.Off {
			if p.setMode(next, model.On); next < d.compressors() {
				p.period.ShutBeside(next)
			}
		} else {
			p.setMode(next, model.Off)
		}
		if p.solver.SolveRevised() != lp.Optimal && (!p.startBypassed() || p.solver.SolveRevised() != lp.Optimal) {
			break
		}
		lacking := p.solver.Cost() + p.commitmentCost() - (s.estimate - d.margin())
		if lacking < 0 {
			d.resetStopTrials()
			d.follow(p, d.margin())
			return true
		}
		var hope float64
		if next, hope = p.readStartGains(); hope <= lacking {
			break
		}
	}
	d.memory.Credit -= p.effort() - effort
	copy(s.startGain, s.surveyedGain)
	p.undoChoices()
	return d.tryStarts(p)
}

// startBypassed starts every open unit whose bypass may be what leaves a trial without a solution, and says
// whether there was one. Those that turn out needless are stopped again.
func (p *program) startBypassed() (started bool) {
	for i := range p.period.Compressors {
		if p.d.maySwitch(i, p.period.Mode(i)) && p.period.Bypassed(i, &p.d.result.point) {
			p.setMode(i, model.On)
			started = true
		}
	}
	return started
}

func (p *program) undoChoices() {
	best := &p.d.result.point
	for i, mode := range best.Mode {
		if p.period.Mode(i) != mode {
			p.setMode(i, mode)
		}
	}
	for i, branch := range best.Branch {
		if choice := &p.period.Disjunctions[i]; choice.Branch != branch {
			p.period.SetBranch(choice, branch)
		}
	}
	p.solver.Rewind()
}

// estimatedLoss is how much worse the period's choices are on the surveyed linearisation, or unlimited if by more
// than a limit. That linearisation says nothing where the best point is not feasible, and any choice is then a gain.
func (d *Dispatcher) estimatedLoss(p *program, limit float64) float64 {
	if !d.best.feasible {
		return -unlimited
	}
	even := d.search.estimate - p.commitmentCost()
	status := p.solver.SolveLinear(even + limit)
	if status == lp.Optimal {
		return p.solver.Cost() - even
	}
	if d.search.provenLoss = unlimited; status == lp.Cutoff {
		d.search.provenLoss = p.solver.Cost() - even
	}
	return unlimited
}

// follow converges the period's choices, and keeps them if they gain a margin under the true laws.
func (d *Dispatcher) follow(p *program, margin float64) {
	outcome := p.minimise()
	if !outcome.beats(d.best, margin) {
		p.solver.Rewind()
		return
	}
	s := &d.search
	s.version++
	unit, lone := p.loneChange()
	d.keep(p, outcome)
	// Undoing a lone change would only lead back, unless it is a start that has come to nothing.
	if lone && (!d.result.Running(unit) || !d.needless(p, unit)) {
		s.triedAt[unit] = s.version
	}
}

// loneChange is the unit whose mode differs from that of the best point, if there is exactly one.
func (p *program) loneChange() (unit int, lone bool) {
	count := 0
	for i, mode := range p.d.result.point.Mode {
		if mode != p.period.Mode(i) {
			unit, count = i, count+1
		}
	}
	return unit, count == 1
}
