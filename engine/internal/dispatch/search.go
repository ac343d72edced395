package dispatch

import (
	"math"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// search is the state of the hunt for better discrete choices. Moves are numbered units first, then regimes.
type search struct {
	// version counts the improvements, so that a move is not tried twice against the same best point.
	version        int
	triedAt, tries []int

	wishes    []model.Wish
	startGain []float64
	// surveyedGain keeps startGain while a trial overwrites it.
	surveyedGain []float64
	// surveying is the effort of the step's surveys, which is taken from the credit once they have been used.
	surveying int
	// estimate is the objective that the best point's linearisation gives, with the costs of Eq 7.
	estimate float64
}

func newSearch(units, regimes int) search {
	return search{
		triedAt: make([]int, units+regimes), tries: make([]int, units+regimes),
		wishes: make([]model.Wish, regimes), startGain: make([]float64, units), surveyedGain: make([]float64, units),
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
	for d.hasChoices() && d.survey(p) && (d.tryRegimes(p) || d.tryStarts(p) || d.tryStops(p)) {
	}
	d.memory.Credit, s.surveying = d.memory.Credit-s.surveying, 0
}

func (d *Dispatcher) hasChoices() bool {
	for i, mode := range d.result.Mode {
		if d.mayStart(i, mode) {
			return true
		}
	}
	return len(d.result.Regime) > 0 || d.nextStop() >= 0
}

// survey reads what the duals at the best point say of each move.
func (d *Dispatcher) survey(p *program) bool {
	if d.best == noScore || p.holdsBest && p.restrained && !d.tempted(p) {
		return false
	}
	if !p.holdsBest || p.restrained {
		effort := p.effort()
		p.moveTo(&d.result.Point)
		p.release()
		p.linearise()
		status := p.solve()
		d.search.surveying += p.effort() - effort
		if status != lp.Optimal {
			return false
		}
	}
	p.readWishes()
	p.readStartGains()
	d.search.estimate = p.solver.Objective() + p.commitmentCost()
	p.solver.Mark(&p.basis)
	return true
}

// tempted says whether the duals of a restrained solution speak for any move, before a free one is paid for.
func (d *Dispatcher) tempted(p *program) bool {
	for _, wish := range p.readWishes() {
		if d.worthTrying(p, wish) {
			return true
		}
	}
	best, sum := p.readStartGains()
	return sum > d.margin() && d.affordsStart(best) || d.nextStop() >= 0
}

// affordsStart makes a start that could only save money wait for credit, as a stop does.
func (d *Dispatcher) affordsStart(i int) bool {
	return d.memory.Credit > 0 || d.search.startGain[i] >= d.weightScale*d.grid.FlowScale/100
}

// readStartGains bounds the gain of each start, net of its cost, and gives the unit with the most and their sum.
func (p *program) readStartGains() (best int, sum float64) {
	d, gains := p.d, p.d.search.startGain
	for i, mode := range p.period.Mode {
		gains[i] = 0
		if d.mayStart(i, mode) {
			cost := d.modeCost(i, model.On) - d.modeCost(i, model.Off)
			gains[i] = max(0, p.period.StartGain(p.solver, i, p.powerCost[i])-cost)
		}
		if sum += gains[i]; gains[i] > gains[best] {
			best = i
		}
	}
	return best, sum
}

// margin is how much better a start or a change of regime must make the step.
func (d *Dispatcher) margin() float64 {
	if !d.best.lawful {
		return 100 * d.noise()
	}
	return 100*d.noise() + sameShare*math.Abs(d.best.objective)
}

// worthTrying leaves out the jumps that stop a flow, which can be throttled instead, unless they may mend a bound.
func (d *Dispatcher) worthTrying(p *program, wish model.Wish) bool {
	return wish.Gain > d.margin() && (!wish.Stops || p.form&elastic != 0 && wish.Gain >= d.boundWeight()/1e3)
}

// The try functions say whether the solver has left the surveyed linearisation, so that a new survey is due.

func (d *Dispatcher) tryRegimes(p *program) bool {
	for i, wish := range d.search.wishes {
		if !d.worthTrying(p, wish) {
			continue
		}
		move := len(d.Request.Units) + i
		if !d.search.open(move) {
			continue
		}
		d.search.count(move)
		p.period.SetRegime(p.solver, i, wish.Regime)
		if d.estimatedLoss(p, 0) < -d.margin() {
			d.follow(p, d.margin())
			return true
		}
		p.undoChoices()
	}
	return false
}

// tryStarts starts the most promising unit, and with it the next while the duals say that more could tip the
// balance: some stations are useless alone and needed together.
func (d *Dispatcher) tryStarts(p *program) bool {
	s := &d.search
	first := -1
	for i, gain := range s.startGain {
		if gain > d.margin() && s.open(i) && (first < 0 || gain > s.startGain[first]) {
			first = i
		}
	}
	if first < 0 || !d.affordsStart(first) {
		return false
	}
	s.count(first)
	effort := p.effort()
	copy(s.surveyedGain, s.startGain)
	for next := first; ; {
		p.setMode(next, model.On)
		if p.solveRegimes() != lp.Optimal && (!p.startBypassed() || p.solveRegimes() != lp.Optimal) {
			break
		}
		lacking := p.solver.Objective() + p.commitmentCost() - (s.estimate - d.margin())
		if lacking < 0 {
			d.doubtStops()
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
	for i, mode := range p.period.Mode {
		if p.d.mayStart(i, mode) && !p.d.c.Network.Compressors[i].ClosedWhenOff && p.period.CompressorFlow[i] >= 0 {
			p.setMode(i, model.On)
			started = true
		}
	}
	return started
}

func (d *Dispatcher) mayStart(i int, mode model.Mode) bool {
	return mode == model.Off && d.Request.Units[i].Command == control.Open && !d.result.Fallback
}

func (p *program) undoChoices() {
	best := &p.d.result
	for i, mode := range best.Mode {
		if p.period.Mode[i] != mode {
			p.setMode(i, mode)
		}
	}
	for i, regime := range best.Regime {
		if p.period.Regime[i] != regime {
			p.period.SetRegime(p.solver, i, regime)
		}
	}
	p.solver.Rewind(&p.basis)
}

// estimatedLoss is how much worse the period's choices are on the surveyed linearisation, or unlimited if by more
// than a limit. That linearisation says nothing where the best point is not lawful, and any choice is then a gain.
func (d *Dispatcher) estimatedLoss(p *program, limit float64) float64 {
	if !d.best.lawful {
		return -unlimited
	}
	even := d.search.estimate - p.commitmentCost()
	if p.solver.SolveBelow(even+limit) != lp.Optimal {
		return unlimited
	}
	return p.solver.Objective() - even
}

// follow converges the period's choices, and keeps them if they gain a margin under the true laws.
func (d *Dispatcher) follow(p *program, margin float64) {
	outcome := p.converge()
	if !outcome.beats(d.best, margin) {
		p.solver.Rewind(&p.basis)
		return
	}
	s := &d.search
	s.version++
	// Undoing a lone change would only lead back.
	if unit, lone := p.loneChange(); lone {
		s.triedAt[unit] = s.version
	}
	d.keep(p, outcome)
}

// loneChange is the unit whose mode differs from that of the best point, if there is exactly one.
func (p *program) loneChange() (unit int, lone bool) {
	count := 0
	for i, mode := range p.period.Mode {
		if mode != p.d.result.Mode[i] {
			unit, count = i, count+1
		}
	}
	return unit, count == 1
}
