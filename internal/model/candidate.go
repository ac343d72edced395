package model

import (
	"math"

	"h2flow/internal/solver/nlp"
)

// Solution is the optimum of a linearisation of the model, with its duals.
type Solution interface {
	Value(nlp.Var) float64
	ReducedCost(nlp.Var) float64
	Activity(nlp.Row) float64
	Dual(nlp.Row) float64
}

// Candidate is another branch of a disjunction that the duals speak for.
type Candidate struct {
	Branch Branch
	// Gain ranks candidates: the objective's fall per bar of gap, or for all of the network's flow. Zero is none.
	Gain float64
	// Distance is how far the solution's gap is from the other box, in bar.
	Distance float64
	// Touches says that the solution lies in the other box too, so that the change can do no harm.
	Touches bool
	// Stops says that the change would stop a flow that nothing beside it can take over.
	Stops bool
}

// Candidate reads a solution's duals for one disjunction. Gains up to noise are ignored.
func (p *Period) Candidate(d *Disjunction, solution Solution, noise float64) (best Candidate) {
	byFlow, byGap := solution.ReducedCost(d.Flow)*p.Grid.FlowScale, solution.Dual(d.Row)
	now := &d.boxes[d.Branch]
	for branch := range d.boxes {
		other, candidate := &d.boxes[branch], Candidate{Branch: Branch(branch)}
		if byFlow < 0 && min(other.flowHigh, d.most) > now.flowHigh || byFlow > 0 && other.flowLow < now.flowLow {
			candidate.Gain = math.Abs(byFlow)
		}
		if byGap < 0 && other.gapHigh > now.gapHigh || byGap > 0 && other.gapLow < now.gapLow {
			candidate.Gain = max(candidate.Gain, math.Abs(byGap))
		}
		if candidate.Gain <= noise {
			continue
		}
		flow, gap := solution.Value(d.Flow), solution.Activity(d.Row)
		candidate.Stops = outside(flow, other.flowLow, other.flowHigh) > roundingShare*p.Grid.FlowScale
		candidate.Distance = outside(gap, other.gapLow, other.gapHigh)
		candidate.Touches = !candidate.Stops && candidate.Distance <= outside(gap, now.gapLow, now.gapHigh)+p.m.Tolerance[d.Row]
		candidate.Stops = candidate.Stops && !p.relieved(d)
		if best.Gain == 0 || candidate.Touches && !best.Touches {
			best = candidate
		}
	}
	return best
}

// relieved says that a compressor runs beside a link, as beside its own check valve.
func (p *Period) relieved(d *Disjunction) bool {
	for i := range p.Compressors {
		if c := &p.Grid.Network.Compressors[i]; c.From == d.from && c.To == d.to && p.Compressors[i].Mode == On {
			return true
		}
	}
	return false
}

// outside is how far a value is beyond an interval.
func outside(value, low, high float64) float64 { return max(0, low-value, value-high) }
