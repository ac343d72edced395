package plan

import (
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/ipm"
)

// The solver's barrier at a start: from a guess, from the last plan, and for a second attempt. Like its gap, each is a
// share of what the gas in the plan costs.
const coldBarrier, warmBarrier, lastBarrier = 1.0, 3e-3, 100.0

// precision is how far a plan is solved.
type precision struct {
	// The relaxed program need only show which way each choice goes. It is solved one iteration at a time.
	relaxed ipm.Goal
	// fixedBarrier is the barrier once the choices are fixed, and settled the plan's test of convergence.
	fixedBarrier float64
	settled      ipm.Goal
}

var (
	// A forecast is further off than the usual precision. Only the true future is worth the fine one.
	usual = precision{
		ipm.Goal{Gap: 5e-4, Residual: 1e-2, Slope: 1, Iterations: 1}, 3e-4, ipm.Goal{Gap: 3e-5, Residual: 1e-3, Slope: 3e-2, Iterations: 80},
	}
	fine = precision{
		ipm.Goal{Gap: 1e-4, Residual: 1e-2, Slope: 0.1, Iterations: 1}, 1e-3, ipm.Goal{Gap: 3e-6, Residual: 1e-4, Slope: 3e-3, Iterations: 80},
	}
	// polished is what a small plan can afford besides.
	polished = ipm.Goal{Gap: 1e-13, Residual: 1e-10, Slope: 1e-9, Iterations: 1}
)

const (
	// A warm start that needs more iterations than a cold one usually does is given up.
	warmIterations, coldIterations = 30, 120
	// The charge for a kilogram that passes against a whole pressure is chargeTimesGap typical prices over the
	// solver's gap, up to mostCharge of them. A charge that is high from the start traps each valve as it was guessed.
	chargeTimesGap, mostCharge = 1e-3, 30.0
	// The next plan starts from the first iterate within savedGap.
	savedGap = 1e-3
	// A use bears fixedShare of its unit's fixed costs, as if a run lasted typicalRun seconds. More than that drives out
	// uses that pay only together. One that is much under leastUse of its scale bears less.
	fixedShare, typicalRun, leastUse = 0.1, 8 * 3600.0, 0.01
	// Plans of up to polishedNodes nodes are polished.
	polishedNodes, polishIterations = 5, 12
)

// relax solves with the discrete choices open, while the charge for what excludes itself rises. It says
// whether it got near enough to the optimum for the choices to be read.
func (p *program) relax(barrier float64, iterations int) bool {
	result, charge, saved := ipm.Result{Gap: barrier}, 0.0, false
	for i := 0; i < iterations && !result.Converged && !math.IsNaN(result.Gap); i++ {
		charge = max(charge, min(chargeTimesGap/result.Gap, mostCharge))
		for _, t := range p.m.Periods {
			t.SetCharge(charge * p.price)
		}
		p.spreadFixedCosts()
		if i == 0 {
			p.solver.Start(&p.m.Program, barrier)
		}
		result = p.solver.Solve(p.relaxed)
		if !saved && result.Gap <= savedGap && result.Residual <= 3*p.relaxed.Residual {
			p.save()
			saved = true
		}
	}
	return saved
}

// spreadFixedCosts charges a compressor's fixed costs to its use, in proportion to that use as it is now. Repeated,
// this drives the uses that do not pay to zero (slope scaling: Kim and Pardalos, Oper. Res. Lett. 24, 1999).
func (p *program) spreadFixedCosts() {
	for _, t := range slices.Concat(p.blocks...) {
		for i := range t.Compressors {
			if c := &t.Grid.Network.Compressors[i]; t.Compressors[i].Mode == model.Either {
				use, cost := p.useOf(t, i), c.RunningCost+(c.StartCost+c.StopCost)/typicalRun
				p.m.Cost[use] = fixedShare * t.Weight * cost / (max(0, p.m.X[use]) + leastUse*p.m.Scale[use])
			}
		}
	}
}

// oneWay closes the smaller of a storage's two flows wherever running both could earn money (Eq 21).
func (p *program) oneWay() {
	for _, t := range p.m.Periods {
		for i := range t.Storages {
			if s := &t.Storages[i]; t.PaysToCycle(i) {
				if p.m.X[s.Inject] < p.m.X[s.Withdraw] {
					p.m.Upper[s.Inject] = 0
				} else {
					p.m.Upper[s.Withdraw] = 0
				}
			}
		}
	}
}

// settle solves from the present point, after a change of the discrete choices.
// A change that has moved the optimum far jams under a low barrier, and gets a higher one.
func (p *program) settle() ipm.Result {
	const jammedAfter, higherBarrier = 30, 3e-2
	p.solver.Start(&p.m.Program, p.fixedBarrier)
	first := p.settled
	first.Iterations = jammedAfter
	result := p.solver.Solve(first)
	if result.Converged {
		return result
	}
	if result.Gap > p.fixedBarrier/3 {
		p.solver.Start(&p.m.Program, higherBarrier)
	}
	return p.solver.Solve(p.settled)
}

// polish takes a small plan to the last digits where a few more iterations do that, and puts the flows that a
// limit holds on that limit.
func (p *program) polish() {
	if len(p.blocks[0][0].Nodes) > polishedNodes {
		p.solver.Snap()
		return
	}
	// Rows that repeat each other can spoil the last iterations, so the best point is kept on the way.
	x, dual, best := slices.Clone(p.m.X), slices.Clone(p.m.Dual), p.settled.Gap
	for range polishIterations {
		result := p.solver.Solve(polished)
		if result.Converged {
			p.solver.Snap()
			return
		}
		if worst := max(result.Gap, result.Residual); worst < best {
			inside := slices.Clone(p.m.X)
			p.solver.Snap()
			x, dual, best = append(x[:0], p.m.X...), append(dual[:0], p.m.Dual...), worst
			copy(p.m.X, inside)
			p.m.Evaluate()
		}
	}
	copy(p.m.X, x)
	copy(p.m.Dual, dual)
	p.solver.Start(&p.m.Program, polished.Gap) // for the reduced costs
	copy(p.m.X, x)
}
