package plan

import (
	"math"

	"h2flow/internal/solver/lp"
)

// shape is all that the rows and columns of a program depend on.
type shape struct {
	// held counts the periods that will be carried out before the next plan.
	near, far, held int
	futures         int
	form            form
}

// form says what a program may give up. Each is slower than the one before, and is tried when that has no answer.
type form uint8

const (
	tight    form = iota // nothing but demand
	relieved             // mass balances, for a minimum flow with nowhere to go or a pressure that cannot be held
	elastic              // the laws too, where they clash with the pressure bounds
	forms
)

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

// indifference is the gain that a plan does not pivot for, as a share of the gas's value. Without it, near ties
// between periods flip at every new linearisation.
const indifference = 5e-4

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
	// A bar or a megawatt moves less gas in a small network, so gains on those columns are smaller too.
	size := min(1, p.grid.FlowScale/p.grid.PressureScale)
	built.solver.SetIndifference(indifference * size * math.Abs(p.c.GasValue) / float64(s.futures*s.futures))
	return built
}

func addTie(model *lp.Model, supply, share lp.Column) tie {
	t := tie{row: model.AddRow(anyFlow.lo, anyFlow.hi), over: model.AddColumn(0, math.Inf(1), 0), under: model.AddColumn(0, math.Inf(1), 0)}
	t.share = model.AddEntry(t.row, share, -1)
	model.AddEntry(t.row, supply, 1)
	model.AddEntry(t.row, t.over, -1)
	model.AddEntry(t.row, t.under, 1)
	return t
}

// tie binds the futures, which until now were free, to the shares. Each share starts at the bound that most of
// the futures are nearer to.
func (p *Planner) tie() {
	p.solver.SetIndifference(0)
	for k, shares := range p.shares {
		for i, share := range shares {
			lean := 0.0
			for _, ch := range p.chains {
				period := ch.periods[k]
				t, least, most := period.ties[i], period.supplyMin[i], period.supplyMax[i]
				price := strayingPrice * max(math.Abs(p.c.GasValue), math.Abs(period.supplyPrice[i]))
				if k == 0 { // the present is the same in all futures: straying now would be foresight
					price = p.dear
				}
				cost := price * period.seconds / hour / float64(len(p.chains))
				p.solver.SetCoefficient(t.share, least-most)
				p.solver.SetRowBounds(t.row, least, least)
				p.solver.SetCost(t.over, cost)
				p.solver.SetCost(t.under, cost)
				lean += 2*p.solver.Value(period.supply[i]) - least - most
			}
			if lean > 0 {
				p.solver.SetColumnState(share, lp.AtUpper)
			}
		}
	}
}
