package slp

import (
	"math"

	"h2flow/internal/solver/lp"
)

// subproblem is the linear program in the step from a point. Every row is elastic, so it always has an answer.
// Its pattern never changes, which lets each solve start from the last basis.
type subproblem struct {
	program *Program
	solver  *lp.Solver
	// entries holds each row's distinct variables with their places in the matrix.
	entries [][]entry
	slacks  []lp.Column
	// sums and slopes are scratch: derivatives by variable, and by place in a term.
	sums, slopes []float64
}

type entry struct {
	of Var
	at lp.Entry
}

func newSubproblem(p *Program) *subproblem {
	l := &subproblem{program: p, sums: make([]float64, p.Variables()), slopes: make([]float64, p.Variables())}
	var model lp.Model
	for range p.lower {
		model.AddColumn(0, 0, 0)
	}
	for _, r := range p.rows {
		at := model.AddRow(r.lower, r.upper)
		var entries []entry
		seen := map[Var]bool{}
		for _, term := range r.terms {
			for _, v := range term.Vars {
				if !seen[v] {
					seen[v] = true
					entries = append(entries, entry{v, model.AddEntry(at, lp.Column(v), 1)})
				}
			}
		}
		l.entries = append(l.entries, entries)
		for side, bound := range []float64{r.lower, r.upper} {
			if !math.IsInf(bound, 0) {
				slack := model.AddColumn(0, math.Inf(1), penalty)
				model.AddEntry(at, slack, float64(1-2*side))
				l.slacks = append(l.slacks, slack)
			}
		}
	}
	l.solver = lp.NewSolver(&model, lp.Options{})
	return l
}

// add evaluates terms, and adds their derivatives to sums.
func (l *subproblem) add(terms []Term, x []float64) (value float64) {
	for i := range terms {
		term := &terms[i]
		value += term.eval(x, l.slopes)
		for k, v := range term.Vars {
			l.sums[v] += l.slopes[k]
		}
	}
	return value
}

// linearise takes the tangents at x, with costs in a unit. It returns the cost there and the worst violation.
func (l *subproblem) linearise(x []float64, costScale float64) (cost, violation float64) {
	cost = l.add(l.program.costs, x) / costScale
	for v, slope := range l.sums {
		l.solver.SetCost(lp.Column(v), slope/costScale)
		l.sums[v] = 0
	}
	for i := range l.program.rows {
		r := &l.program.rows[i]
		value := l.add(r.terms, x)
		violation = max(violation, r.lower-value, value-r.upper)
		l.solver.SetRowBounds(lp.Row(i), r.lower-value, r.upper-value)
		for _, e := range l.entries[i] {
			l.solver.SetCoefficient(e.at, l.sums[e.of])
			l.sums[e.of] = 0
		}
	}
	return cost, violation
}

// solve says whether the linear program was solved, from the last basis or failing that from none.
func (l *subproblem) solve() bool {
	if l.solver.Solve() == lp.Optimal {
		return true
	}
	l.solver.Reset()
	return l.solver.Solve() == lp.Optimal
}

// infeasibility is the sum of the rows' elastic slacks.
func (l *subproblem) infeasibility() (sum float64) {
	for _, slack := range l.slacks {
		sum += l.solver.Value(slack)
	}
	return sum
}
