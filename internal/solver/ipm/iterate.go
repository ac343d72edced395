package ipm

import "math"

// Solve iterates from where Start or the last Solve left the point. Costs may have changed since.
func (s *Solver) Solve(goal Goal) (result Result) {
	result.Residual = s.measure()
	for iteration := 0; ; iteration++ {
		result.Gap = s.complementarity(0, 0)
		s.price()
		if result.Converged = iteration > 0 && result.Gap <= goal.Gap && result.Residual <= goal.Residual; result.Converged {
			result.Slope = s.slope()
			result.Converged = result.Slope <= goal.Slope
		}
		if result.Converged || iteration == goal.Iterations || math.IsNaN(result.Gap+result.Residual) {
			return result
		}
		s.Iterations++
		s.factorise()
		target, primal, dual := s.predictAndCorrect(result.Gap, goal.Gap/3)
		primal, dual = s.centre(target, primal, dual)
		var lawError float64
		result.Residual, lawError = s.move(primal, dual)
		s.adaptProximal(goal, result, lawError, s.heldBack(primal))
	}
}

// predictAndCorrect is Mehrotra's step. The predictor aims at the optimum, and shows how far μ can fall. Its
// second-order term counts only as far as it could be followed.
func (s *Solver) predictAndCorrect(mu, least float64) (target, primal, dual float64) {
	for i := range s.sides {
		s.sides[i].aim = 0
	}
	primal, dual = s.direct()
	target = max(mu*steepestFall, least)
	if mu > 0 {
		fall := min(1, s.complementarity(primal, dual)/mu)
		target = max(target, mu*fall*fall*fall)
	}
	followed := min(primal, dual)
	for i := range s.sides {
		b := &s.sides[i]
		b.aim = target*b.weight - followed*b.distanceStep*b.dualStep
	}
	primal, dual = s.direct()
	return target, primal, dual
}

// centre lengthens a short step by one of Gondzio's correctors (Comput. Optim. Appl. 6, 1996). It aims the products
// that would be outliers after a longer step back towards the target.
func (s *Solver) centre(target, primal, dual float64) (float64, float64) {
	if min(primal, dual) > longStep {
		return primal, dual
	}
	longerPrimal, longerDual := min(1, 1.5*primal+0.2), min(1, 1.5*dual+0.2)
	for i := range s.sides {
		b := &s.sides[i]
		b.uncentred = b.aim
		product, middle := (b.distance+longerPrimal*b.distanceStep)*(b.dual+longerDual*b.dualStep), target*b.weight
		if product < middle/outlier {
			b.aim += middle/outlier - product
		} else if product > outlier*middle {
			b.aim += max(outlier*middle-product, -outlier*middle)
		}
	}
	s.swapSteps()
	if centredPrimal, centredDual := s.direct(); centredPrimal+centredDual >= primal+dual {
		return centredPrimal, centredDual
	}
	for i := range s.sides {
		s.sides[i].aim = s.sides[i].uncentred
	}
	s.swapSteps()
	return s.stepSides()
}

func (s *Solver) swapSteps() {
	s.step, s.uncentredStep = s.uncentredStep, s.step
	s.solution, s.uncentredSolution = resized(s.uncentredSolution, len(s.solution)), s.solution
}

// adaptProximal shortens the steps while the laws' error outweighs what is left to gain, or is all that is left.
func (s *Solver) adaptProximal(goal Goal, now Result, lawError, heldBack float64) {
	switch mu := now.Gap; {
	case lawError < heldBack && heldBack > goal.Gap: // the step gained more than its error cost
		s.proximal = max(leastProximal, s.proximal/3)
	case mu <= goal.Gap && now.Residual > goal.Residual:
		s.proximal = min(mostProximal, max(s.proximal*10, 1e3*mu))
	case lawError > toleratedError*max(mu, goal.Gap):
		s.proximal = min(mostProximal, max(s.proximal*4, 100*mu))
	case lawError < toleratedError*mu/10:
		s.proximal = max(leastProximal, s.proximal/3)
	}
}

// heldBack is what the step gained against the proximal term, and so a measure of what that term still holds back.
func (s *Solver) heldBack(primal float64) (sum float64) {
	for v, scale := range s.p.Scale {
		moved := primal * s.step[v] / scale
		sum += s.Weight[v] * moved * moved
	}
	return s.proximal * sum / s.totalWeight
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
func (s *Solver) move(primal, dual float64) (residual, lawError float64) {
	p, least := s.p, s.complementarity(primal, dual)*leastProduct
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
		if barrier := least * b.weight; b.distance*b.dual < barrier {
			b.dual = barrier / b.distance
		}
	}
	p.Evaluate()
	residual = s.measure()
	for r, isLaw := range p.IsLaw {
		if isLaw {
			lawError += math.Abs(p.Dual[r] * (s.residual[r] - s.solution[r]))
		}
	}
	return residual, lawError / s.totalWeight
}

// slope is what the Lagrangian could still fall if every variable moved by its scale, as a share of the weights.
func (s *Solver) slope() (sum float64) {
	p := s.p
	s.step = append(s.step[:0], s.reduced...)
	for i := range s.sides {
		b := &s.sides[i]
		s.step[b.variable] -= b.sign * b.dual
	}
	for v, fixed := range s.fixed {
		if room := p.Upper[v] - p.X[v]; !fixed && s.step[v] < 0 {
			sum -= s.step[v] * min(room, p.Scale[v])
		} else if !fixed {
			sum += s.step[v] * min(p.X[v]-p.Lower[v], p.Scale[v])
		}
	}
	return sum / max(s.totalWeight, math.SmallestNonzeroFloat64)
}
