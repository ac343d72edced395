// Package ipm finds local optima of large nonlinear programs by a primal-dual interior-point method.
//
// Every row becomes an equation with slack variables, and every finite bound gets a logarithmic barrier of weight μ.
// An iteration takes one Newton step on the optimality conditions, with Mehrotra's predictor and corrector to choose
// μ (Nocedal and Wright, Numerical Optimization, 2nd ed., ch. 14 and 19). The Hessian is the convex part that the
// program supplies plus a proximal term, so the Newton system is quasi-definite and needs no search for pivots. The
// proximal term plays the part of a trust region: it grows while the laws' second-order error in a step outweighs
// what is left to gain.
//
// A point has converged when its rows hold within Goal.Residual, its duality gap is within Goal.Gap, and the gradient
// of its Lagrangian is within Goal.Slope.
package ipm

const (
	// A step goes this share of the way to the nearest bound.
	toBoundary = 0.995
	// A start is moved inside its bounds by at most this share of their distance, or of its scale.
	pushShare = 0.1
	// The least proximal terms, in scaled units. Their product must stay well above the rounding of a float64.
	leastProximal, dualProximal = 1e-9, 1e-9
	// mostProximal all but freezes a step.
	mostProximal = 1e3
	// toleratedError is the worth of the laws' second-order error in a step, as a share of the gap.
	toleratedError = 0.03
	// μ falls to no less than steepestFall of itself in one iteration.
	steepestFall = 0.01
	// A step of more than longStep needs no centring. An outlier is a product that is this many times off μ.
	longStep, outlier = 0.7, 10
	// A bound's distance times its dual stays above this share of μ, so that the Hessian stays that of the barrier.
	leastProduct = 1e-8
	// frozen is the diagonal of a fixed variable or a free row, which then takes no part in a step.
	frozen = 1e60
	// Bounds nearer than this share of a variable's scale fix it.
	fixedShare = 1e-11
)
