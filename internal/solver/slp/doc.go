// Package slp finds a local minimum of an nlp.Program by successive linear programming in a trust region, with an
// l1 penalty function to judge each step (Fletcher, Practical Methods of Optimization, 2nd ed., ch. 12 and 14; Zhang,
// Kim and Lasdon, Management Science 31, 1985). It suits a program that is solved again and again after small changes.
//
// Each iteration linearises the laws at the point, and solves that subproblem from the last basis, with no variable
// moving further than its limit (region.go). While the basis stays optimal, that is Newton's method on the
// active set, and the duals prove that no other set is better. The step is judged by the merit function
//
//	cost + Σ weight × (distance of a row from its bounds)
//
// whose weights are twice the subproblem's duals, and fall only halfway to a lower one (Powell 1978). The ratio
// of the actual to the predicted fall sets the next radius, and a step whose ratio is poor is cut back along its line
// (Nocedal and Yuan 1998). A step that brings the residual well below its least so far needs no such test.
//
// The method has converged when, after a whole step, every row is within its tolerance and the radius withholds less
// than the gain tolerance. That is the sum of each reduced cost times the limit that holds its variable, which bounds
// what a region twice as wide could gain. A minimum that is no vertex meets the second test before the first. The
// variables at the radius are then held where they are, and Newton's method finishes.
//
// The subproblem has two forms. The tight one keeps every row and bound, and has the variables that a row defines
// eliminated. The elastic one may break them at a price, and is built when it is first needed. Products are not
// supported. The same calls give the same bits, and allocate nothing once a form is built.
package slp

import "math"

const (
	// iterationLimit is far above the handful of iterations that a warm start takes.
	iterationLimit = 80
	// After patience iterations the gain tolerance doubles with each: a lawful point is then worth more than a better one.
	patience = 30
	// While there is slack, the radius stays above leastRadius, lest it be what keeps the rows from holding.
	leastRadius = 1e-6
	// The first iterations take tangents, which lead to a minimum sooner; later ones take secants.
	tangentIterations = 2

	// A step is cut back below poorRatio, and the radius shrinks below fairRatio and may grow above goodRatio.
	poorRatio, fairRatio, goodRatio = 0.1, 0.25, 0.75
	// A step is halved at most this often. A secant need not lead downhill, so the search must end regardless.
	mostHalvings = 2
	// newtonProgress is the share of the least residual so far below which a step is taken untested.
	newtonProgress = 0.25
	// A weight is dualMargin times its dual: at 1, mending a row could gain nothing.
	dualMargin = 2
	// A row whose dual is zero still weighs leastWeight of the gain tolerance for each multiple of its own.
	leastWeight = 1e-6

	// A radius that leaves the rows no room grows by widening, and above 1 is lifted.
	widening = 4
	// basicLeeway is how much further than the radius a variable may move unless its limit stopped it last time.
	basicLeeway = 4
	// The share of the radius that such a variable has changes by these factors, down to leastShare.
	shareShrink, shareGrowth, leastShare = 0.5, 1.5, 0.03
	// A solve opens at the radius at which the last one ended, or at twice that if it did not bind, and so skips the far
	// vertices: at no less than narrowestOpening, and from widestOpening on with no limit.
	narrowestOpening, widestOpening = 0.02, 0.3
	// Newton's steps change the duals a little, so only this many times the gain tolerance interrupts them.
	finishingPatience = 30
	// atLimit is the share of its limit from which a move counts as stopped by it.
	atLimit = 0.999

	// Slack that falls by less than stallShare has stalled. The first stall multiplies the penalty by escalation,
	// and after mostStalls the rows cannot be met from here.
	stallShare, escalation, mostStalls = 0.01, 30, 4
	// mostRevisions bounds how often the owner may change one subproblem.
	mostRevisions = 6
	// A slope has swung when it changes by more than this share of its size.
	swingShare = 0.5
)

var unlimited = math.Inf(1)

// none stands for a column or row that the subproblem does not have.
const none = -1
