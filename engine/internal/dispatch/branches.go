package dispatch

import "h2flow/internal/model"

// BranchTrial is the last attempt to move a valve to another branch, if that plainly lost. The duals see only the gain
// of such a jump, as of a check valve that is shut against many bar, and would ask for it in every step.
type BranchTrial struct {
	// Rest is the number of steps for which it is not tried again, unless it comes much nearer or promises much more.
	Rest int
	// Loss is the least that it was proven to lose.
	Loss float64
	model.Candidate
}

// A jump that no dispatch can make rests longer, since prices do not change that.
const impossibleRestSteps = 4 * restSteps

// worthTrying leaves out the jumps that stop a flow, which can be throttled instead, unless they may mend a bound.
func (d *Dispatcher) worthTrying(p *program, i int, candidate model.Candidate) bool {
	if candidate.Gain <= d.margin() || candidate.Stops && (!p.solver.Elastic() || candidate.Gain < d.boundWeight()/1e3) {
		return false
	}
	last := &d.memory.Branches[i]
	return last.Rest <= 0 || p.solver.Elastic() || candidate.Branch != last.Branch ||
		candidate.Distance <= restShare*last.Distance || candidate.Gain > max(plainLoss*last.Gain, last.Loss)
}

func (d *Dispatcher) tryBranches(p *program) bool {
	for i, candidate := range d.search.candidates {
		move := len(d.Request.Units) + i
		if !d.worthTrying(p, i, candidate) || !d.search.open(move) {
			continue
		}
		d.search.count(move)
		p.period.SetBranch(&p.period.Disjunctions[i], candidate.Branch)
		limit := 0.0
		if !p.solver.Elastic() {
			limit = p.GainTolerance(d.best.objective)
		}
		loss := d.estimatedLoss(p, limit)
		trial := BranchTrial{Candidate: candidate}
		if loss == unlimited && limit > 0 {
			if trial.Rest, trial.Loss = restSteps, d.search.provenLoss; trial.Loss == unlimited {
				trial.Rest = impossibleRestSteps
			}
		}
		d.memory.Branches[i] = trial
		if loss < -d.margin() {
			d.follow(p, d.margin())
			return true
		}
		p.undoChoices()
	}
	return false
}
