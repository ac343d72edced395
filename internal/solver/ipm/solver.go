package ipm

import (
	"math"

	"h2flow/internal/solver/nlp"
)

// Solver solves one program after another, and keeps the analysis of the patterns that it has met.
type Solver struct {
	// Weight and RowWeight are the size of the costs that each variable and row deals in: the cost of changing it
	// by its scale. The caller sets them before Start. Barriers and proximal terms are in proportion.
	Weight, RowWeight []float64

	p *nlp.Program
	system
	// x, cost and reduced have the program's variables, then the slacks. reduced is the Lagrangian's gradient
	// without the bounds' duals.
	x, cost, reduced []float64
	slacks           []slack
	sides            []side
	// target is what each row must equal with its slacks, and residual by how much it does not.
	target, residual []float64

	totalWeight, proximal float64
	// Iterations counts those of all solves.
	Iterations int
}

// slack is a variable that only one row has: the row's room within its bounds, or its excess at a penalty.
type slack struct {
	row  nlp.Row
	sign float64
}

// side is one finite bound of a variable. Its distance is kept apart from the variable, which may be far larger.
type side struct {
	variable               int32
	sign, weight           float64
	distance, dual         float64
	perDistance            float64
	distanceStep, dualStep float64
	// aim is the product of distance and dual that the step aims at, and uncentred what it was before centre.
	aim, uncentred float64
}

// Goal says when a point has converged.
type Goal struct {
	// Gap is the mean product of a bound's distance and its dual, as a share of its weight.
	Gap float64
	// Residual is the largest error of a row, as a share of its scale.
	Residual float64
	// Slope is what the Lagrangian could still fall by its gradient, as a share of all weights.
	Slope      float64
	Iterations int
}

// Result is where a solve ended.
type Result struct {
	Converged bool
	// Gap, Residual and Slope are measured as in Goal.
	Gap, Residual, Slope float64
}

// Start moves the program's point inside its bounds, to where a barrier of weight mu would have it under the
// program's duals. The better point and duals are, the smaller mu may be. Call it after any change of bounds.
func (s *Solver) Start(p *nlp.Program, mu float64) {
	s.p, s.proximal, s.totalWeight = p, leastProximal, 0
	s.prepareSystem(p)
	s.x, s.cost = append(s.x[:0], p.X...), append(s.cost[:0], p.Cost...)
	s.slacks, s.sides = s.slacks[:0], s.sides[:0]
	s.target, s.residual = resized(s.target, len(p.Value)), resized(s.residual, len(p.Value))
	for v := range p.X {
		p.X[v] = min(max(p.X[v], p.Lower[v]), p.Upper[v])
	}
	for r, penalty := range p.Penalty {
		p.Dual[r] = min(max(p.Dual[r], -penalty/2), penalty/2)
		if s.free[r] = math.IsInf(p.RowLower[r], -1) && math.IsInf(p.RowUpper[r], 1); s.free[r] {
			p.Dual[r] = 0
		}
	}
	p.Evaluate()
	s.price()
	for v := range p.X {
		s.x[v] = p.X[v]
		if s.fixed[v] = p.Upper[v]-p.Lower[v] <= fixedShare*p.Scale[v]; !s.fixed[v] {
			s.addSides(v, p.Lower[v], p.Upper[v], p.Scale[v], s.Weight[v], s.reduced[v], mu)
		}
	}
	copy(p.X, s.x)
	p.Evaluate()
	for r := range p.Value {
		s.addSlacks(nlp.Row(r), mu)
	}
	s.measure()
}

func (s *Solver) addSlacks(r nlp.Row, mu float64) {
	p := s.p
	low, high := p.RowLower[r], p.RowUpper[r]
	add := func(sign, cost, at, low, high float64) {
		s.slacks, s.x, s.cost = append(s.slacks, slack{r, sign}), append(s.x, at), append(s.cost, cost)
		s.addSides(len(s.x)-1, low, high, p.RowScale[r], s.RowWeight[r], cost-sign*p.Dual[r], mu)
	}
	switch s.target[r] = 0; {
	case s.free[r]:
		return
	case high-low <= fixedShare*p.RowScale[r]:
		s.target[r] = low
	default:
		add(-1, 0, min(max(p.Value[r], low), high), low, high)
	}
	if penalty := p.Penalty[r]; !math.IsInf(penalty, 1) {
		add(1, penalty, 0, 0, math.Inf(1))
		add(-1, penalty, 0, 0, math.Inf(1))
	}
}

// addSides moves a variable off its bounds, less far from one that its reduced cost holds it to.
func (s *Solver) addSides(v int, low, high, scale, weight, reduced, mu float64) {
	barrier := mu * weight
	push := min(pushShare, math.Sqrt(mu)) * min(high-low, scale)
	x := min(max(s.x[v], low+barrier/max(reduced, barrier/push)), high-barrier/max(-reduced, barrier/push))
	s.x[v] = x
	for _, bound := range [2]struct{ at, sign float64 }{{low, 1}, {high, -1}} {
		if math.IsInf(bound.at, 0) {
			continue
		}
		distance := max(bound.sign*(x-bound.at), barrier/max(bound.sign*reduced, barrier/push))
		s.sides = append(s.sides, side{variable: int32(v), sign: bound.sign, weight: weight, distance: distance, dual: barrier / distance})
		s.totalWeight += weight
	}
}

// price sets the reduced costs at the point.
func (s *Solver) price() {
	p := s.p
	s.reduced = append(s.reduced[:0], s.cost...)
	copy(s.reduced, p.Cost)
	for _, product := range p.Products {
		s.reduced[product.A] += product.Price * (p.X[product.B] - product.Origin)
		s.reduced[product.B] += product.Price * p.X[product.A]
	}
	for e, row := range p.EntryRow {
		s.reduced[p.EntryVar[e]] -= p.Slope[e] * p.Dual[row]
	}
	for k, slack := range s.slacks {
		s.reduced[len(p.X)+k] -= slack.sign * p.Dual[slack.row]
	}
}

// measure sets the residuals of the rows as they were last evaluated, and gives the worst.
func (s *Solver) measure() (worst float64) {
	p := s.p
	for r, value := range p.Value {
		s.residual[r] = value - s.target[r]
	}
	for k, slack := range s.slacks {
		s.residual[slack.row] += slack.sign * s.x[len(p.X)+k]
	}
	for r, residual := range s.residual {
		if s.free[r] {
			s.residual[r] = 0
		} else if size := math.Abs(residual); !(size <= worst*p.RowScale[r]) && !math.IsNaN(worst) {
			worst = size / p.RowScale[r]
		}
	}
	return worst
}

// Cost is the program's objective at the point, with the penalties.
func (s *Solver) Cost() float64 {
	cost := s.p.Objective()
	for v := len(s.p.X); v < len(s.x); v++ {
		cost += s.cost[v] * s.x[v]
	}
	return cost
}

// ReducedCost is the Lagrangian's slope in a variable, without the duals of its bounds, where the last Solve ended.
func (s *Solver) ReducedCost(v nlp.Var) float64 { return s.reduced[v] }

// Snap puts each variable on the bound that holds it, if any: one whose dual outweighs its distance.
func (s *Solver) Snap() {
	p := s.p
	for i := range s.sides {
		b := &s.sides[i]
		if v := b.variable; int(v) < len(p.X) {
			if size := min(p.Scale[v], p.Upper[v]-p.Lower[v]); b.distance < 1e-3*size && b.distance/size < b.dual*p.Scale[v]/b.weight {
				if p.X[v] = p.Lower[v]; b.sign < 0 {
					p.X[v] = p.Upper[v]
				}
			}
		}
	}
	p.Evaluate()
}

func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+n/4)
}
