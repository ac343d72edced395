package plan

import (
	"math"

	"h2flow/internal/lp"
)

// shape is all that the rows and columns of a program depend on.
type shape struct {
	// held counts the periods that will be carried out before the next plan.
	near, far, held int
	futures         int
	elastic         bool
}

// program is the linear program of a plan: a chain for each future.
type program struct {
	shape  shape
	solver *lp.Solver
	chains []*chain
	// shares is the schedule that several futures have in common, by held period and supply: how far the supply
	// is from its minimum towards what it has.
	shares [][]lp.Column
}

// tie holds one future's supply to its share. The step leaves a set point where the network forces it to,
// and so may a future, at a price.
type tie struct {
	row         lp.Row
	share       lp.Entry
	over, under lp.Column
}

// strayingPrice is what leaving the schedule costs a future, as a share of the gas's value. It only has to make
// the storages the first resort, as they are in Algorithm 1.
const strayingPrice = 0.5

func (p *Planner) newProgram(s shape) program {
	var model lp.Model
	built := program{shape: s}
	for range s.futures {
		built.chains = append(built.chains, p.addChain(&model, s))
	}
	for k := 0; k < s.held && s.futures > 1; k++ {
		shares := make([]lp.Column, len(p.c.Supplies))
		for i := range shares {
			shares[i] = model.AddColumn(0, 1, 0)
			for _, ch := range built.chains {
				period := &ch.periods[k]
				period.ties = append(period.ties, addTie(&model, period.supply[i], shares[i]))
			}
		}
		built.shares = append(built.shares, shares)
	}
	built.solver = lp.NewSolver(&model, lp.Options{})
	return built
}

func addTie(model *lp.Model, supply, share lp.Column) tie {
	t := tie{row: model.AddRow(0, 0), over: model.AddColumn(0, math.Inf(1), 0), under: model.AddColumn(0, math.Inf(1), 0)}
	t.share = model.AddEntry(t.row, share, -1)
	model.AddEntry(t.row, supply, 1)
	model.AddEntry(t.row, t.over, -1)
	model.AddEntry(t.row, t.under, 1)
	return t
}

func (p *Planner) loadTies(ch *chain, weight float64) {
	for _, period := range ch.periods {
		for i, t := range period.ties {
			least := period.supplyMin[i]
			price := weight * period.seconds / hour * strayingPrice * max(math.Abs(p.c.GasValue), math.Abs(period.supplyPrice[i]))
			p.solver.SetCoefficient(t.share, least-period.supplyMax[i])
			p.solver.SetRowBounds(t.row, least, least)
			p.solver.SetCost(t.over, price)
			p.solver.SetCost(t.under, price)
		}
	}
}
