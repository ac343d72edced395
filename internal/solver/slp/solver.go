package slp

import (
	"fmt"
	"slices"

	"h2flow/internal/solver/lp"
	"h2flow/internal/solver/nlp"
)

// Owner is what the method asks of the program's owner.
type Owner interface {
	// GainTolerance is the least fall from a cost that is worth another iteration.
	GainTolerance(cost float64) float64
	// Revise follows each solution of a subproblem. It may change bounds so that the solution stays within them, as
	// from one branch of a disjunction to another that touches it, and says whether it has.
	Revise() bool
}

// Solver solves one program many times. Its owner may change the program's numbers between calls, but not which
// variables have a span or which rows have a penalty or an elasticity.
type Solver struct {
	// Penalty is the price in the elastic form of breaking a row whose elasticity is 1. Slack is rounding up to
	// Rounding, in such a row's unit.
	Penalty, Rounding float64

	p     *nlp.Program
	owner Owner
	// forms are the tight subproblem and the elastic one, and sub is that in use.
	forms [2]*subproblem
	sub   *subproblem
	// opening is the radius of the next solve's first iteration.
	opening float64
	mark    lp.Checkpoint

	iteration
	byColumn, byRow []float64
}

// New makes a solver for a program that has all its variables, rows and entries.
func New(p *nlp.Program, owner Owner) *Solver {
	s := &Solver{p: p, owner: owner, opening: widestOpening}
	s.SetElastic(false)
	s.iteration = newIteration(p, len(s.sub.spanned))
	return s
}

// SetElastic chooses the form of the subproblems. Each keeps its own basis.
func (s *Solver) SetElastic(elastic bool) {
	form := &s.forms[0]
	if elastic {
		form = &s.forms[1]
	}
	if *form == nil {
		*form = newSubproblem(s.p, elastic)
	}
	s.sub = *form
}

// Elastic says which form is in use.
func (s *Solver) Elastic() bool { return s.sub.elastic }

// ColdStart forgets the basis of the form in use.
func (s *Solver) ColdStart() { s.sub.coldStart() }

// Linearise takes the laws at the point with no trust region, for trials of other bounds and costs.
func (s *Solver) Linearise() {
	s.evaluate(false, false)
	s.radius = unlimited
	s.release()
	s.sub.takeLinearRows()
	s.sub.linearise()
}

// SolveLinear solves the last linearisation under the program's present bounds and costs, and leaves the point
// alone. It gives up once the cost is proven to lie above a cutoff.
func (s *Solver) SolveLinear(cutoff float64) lp.Status {
	s.sub.retakeLinearRows()
	s.loadCostsAndBounds()
	return s.solve(cutoff)
}

// SolveRevised is SolveLinear to the end, and again after each of the owner's revisions.
func (s *Solver) SolveRevised() lp.Status {
	s.sub.retakeLinearRows()
	s.loadCostsAndBounds()
	return s.solveRevised()
}

func (s *Solver) solveRevised() lp.Status {
	status := s.solve(unlimited)
	s.revised = false
	for round := 0; round < mostRevisions && status == lp.Optimal && s.owner.Revise(); round++ {
		s.loadCostsAndBounds()
		status, s.revised = s.solve(unlimited), true
	}
	return status
}

func (s *Solver) loadCostsAndBounds() { s.sub.loadCostsAndBounds(s.Penalty * s.escalated) }

func (s *Solver) solve(cutoff float64) lp.Status {
	sub := s.sub
	sub.loadRegion(&s.region)
	status := sub.lp.SolveBelow(cutoff - sub.fixedCost)
	// An elastic program has an optimum, so any other answer is rounding that a fresh basis may escape.
	if cutoff == unlimited && (status == lp.Stalled || status != lp.Optimal && sub.elastic) {
		sub.coldStart()
		status = sub.lp.Solve()
	}
	return status
}

// Mark remembers the basis, and Rewind returns to it.
func (s *Solver) Mark() { s.sub.lp.Mark(&s.mark) }

// Rewind returns to the basis that Mark remembered, in the same form.
func (s *Solver) Rewind() { s.sub.lp.Rewind(&s.mark) }

// Restricted says whether the last subproblem had a trust region.
func (s *Solver) Restricted() bool { return s.radius < unlimited }

// Cost is that of the last subproblem's solution, with all penalties.
func (s *Solver) Cost() float64 { return s.sub.fixedCost + s.sub.lp.Objective() }

// Value is that of a variable that no row defines, in the last subproblem's solution.
func (s *Solver) Value(v nlp.Var) float64 { return s.sub.value(v) }

// ReducedCost is the rate at which the last subproblem's cost changes with the bound that holds a variable.
func (s *Solver) ReducedCost(v nlp.Var) float64 {
	sub := s.sub
	if beyond := sub.beyond[v]; beyond != none && sub.value(v) >= s.p.Kinks[(int(beyond)-len(sub.spanned))/2].At {
		return sub.lp.ReducedCost(beyond)
	}
	return sub.lp.ReducedCost(sub.column[v])
}

// Activity is the linearised value of a row that defines no variable and has no penalty, in that solution.
func (s *Solver) Activity(row nlp.Row) float64 {
	sub := s.sub
	activity := sub.constant[sub.row[row]] + sub.lp.Activity(sub.row[row])
	if i := sub.stretchOf[row]; i != none {
		activity += sub.lp.Value(sub.stretches[i].over) - sub.lp.Value(sub.stretches[i].under)
	}
	return activity
}

// Dual is the rate at which the last subproblem's cost changes with the bounds of a row that defines no variable.
func (s *Solver) Dual(row nlp.Row) float64 { return s.sub.lp.Dual(s.sub.row[row]) }

// Breach is how far the last subproblem's solution takes a variable beyond a soft bound, by its place in SoftBounds.
func (s *Solver) Breach(bound int) float64 {
	if !s.sub.elastic {
		return 0
	}
	soft := s.sub.softBounds[bound]
	return s.sub.lp.Value(soft.over) + s.sub.lp.Value(soft.under)
}

// DualsFor fills duals, by row, with those that the last basis has under other costs, by variable, and no penalties.
func (s *Solver) DualsFor(costs, duals []float64) {
	sub := s.sub
	rows, columns, _ := sub.lp.Size()
	if len(s.byColumn) < columns {
		s.byColumn, s.byRow = make([]float64, columns), make([]float64, rows)
	}
	sub.placeCosts(costs, s.byColumn)
	clear(s.byColumn[len(sub.spanned)+2*len(s.p.Kinks)+len(sub.plain):])
	sub.lp.DualsFor(s.byColumn, s.byRow)
	sub.readDuals(costs, s.byRow, duals)
}

// Work counts the linear programs solved so far, and their pivots.
func (s *Solver) Work() (solves, pivots int) {
	for _, sub := range s.forms {
		if sub != nil {
			stats := sub.lp.Stats()
			solves, pivots = solves+stats.Solves, pivots+stats.Pivots
		}
	}
	return solves, pivots
}

// Snapshot is all that a solver carries from one solve to the next.
type Snapshot struct {
	Opening float64
	Stopped []float64
	// Forms has the simplex of each form that has been built.
	Forms [2][]byte
}

// Snapshot saves the solver.
func (s *Solver) Snapshot() (saved Snapshot, err error) {
	saved.Opening, saved.Stopped = s.opening, slices.Clone(s.stopped)
	for form, sub := range s.forms {
		if sub == nil {
			continue
		}
		if saved.Forms[form], err = sub.lp.MarshalBinary(); err != nil {
			return saved, fmt.Errorf("saving the simplex: %w", err)
		}
	}
	return saved, nil
}

// Restore makes a new solver of the same program go on as the saved one would have.
func (s *Solver) Restore(saved Snapshot) error {
	s.opening = saved.Opening
	copy(s.stopped, saved.Stopped)
	for form, data := range saved.Forms {
		if len(data) == 0 {
			continue
		}
		s.SetElastic(form == 1)
		if err := s.sub.lp.UnmarshalBinary(data); err != nil {
			return fmt.Errorf("restoring the simplex: %w", err)
		}
	}
	return nil
}
