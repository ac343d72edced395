package ipm

import (
	"math"
)

// Solve iterates from where Start or the last Solve left the point. Costs may have changed since.
func (s *Solver) Solve(goal Goal) (result Result) {
	result.Residual = s.measure()
	for iteration := 0; ; iteration++ {
		mu := s.complementarity(0, 0)
		result.Gap = mu
		result.Converged = iteration > 0 && mu <= goal.Gap && result.Residual <= goal.Residual
		if result.Converged || iteration == goal.Iterations || math.IsNaN(mu+result.Residual) {
			return result
		}
		s.Iterations++
		s.price()
		s.factorise()

		// The predictor aims at the optimum, and shows how far μ can fall.
		for i := range s.sides {
			s.sides[i].aim = 0
		}
		primal, dual := s.direct()
		fall := 0.0
		if mu > 0 {
			fall = min(1, s.complementarity(primal, dual)/mu)
		}
		next := max(mu*fall*fall*fall, mu/100, goal.Gap/3)
		damp := min(primal, dual)
		for i := range s.sides {
			b := &s.sides[i]
			b.aim = next*b.weight - damp*b.distanceStep*b.dualStep
		}
		primal, dual = s.direct()
		var second float64
		result.Residual, second = s.move(primal, dual, next)
		if second > max(mu, goal.Gap) {
			s.proximal = min(mostProximal, max(s.proximal*4, mu))
		} else {
			s.proximal = max(leastProximal, s.proximal/3)
		}
	}
}

// complementarity is the mean product of distance and dual, by weight, after steps of the given lengths.
func (s *Solver) complementarity(primal, dual float64) float64 {
	sum := 0.0
	for i := range s.sides {
		b := &s.sides[i]
		sum += (b.distance + primal*b.distanceStep) * (b.dual + dual*b.dualStep)
	}
	if sum == 0 {
		return 0
	}
	return sum / s.totalWeight
}

// move takes the step. It gives the worst residual, and what the laws' departure from their tangents is worth.
func (s *Solver) move(primal, dual, mu float64) (residual, second float64) {
	p := s.p
	for v, step := range s.step {
		s.x[v] += primal * step
	}
	for v, fixed := range s.fixed {
		if !fixed {
			p.X[v] = s.x[v]
		}
	}
	for r := range p.Dual {
		p.Dual[r] -= dual * s.solution[r]
		s.solution[r] = (1 - primal) * s.residual[r]
	}
	for i := range s.sides {
		b := &s.sides[i]
		b.distance += primal * b.distanceStep
		b.dual += dual * b.dualStep
		if barrier, product := mu*b.weight, b.distance*b.dual; product*dualSpread < barrier {
			b.dual = barrier / (dualSpread * b.distance)
		}
	}
	p.Evaluate()
	residual = s.measure()
	for r, isLaw := range p.IsLaw {
		if isLaw {
			second += math.Abs(p.Dual[r] * (s.residual[r] - s.solution[r]))
		}
	}
	return residual, second / s.totalWeight
}
