// Package dispatch settles one step: it commits the units that were left open and finds the flows and pressures
// that obey the model's laws and best meet the priorities, which are, in order: pressure bounds, minimum flows,
// demand, set points, money.
//
// The priorities are weights in the objective of a model of one period (priorities.go, shedding.go, targets.go).
// Package slp solves that with the discrete choices fixed, and those are then improved one move at a time (search.go,
// stops.go, switching.go). Most steps need only tight subproblems, in which bounds are hard. Elastic ones take over when those
// fail, and rescue.go when even they find nothing feasible.
package dispatch

import "math"

// Weights of the priorities, per kg/s, where the step's highest price of gas weighs 1.
const (
	setPointWeight = 30
	// The dearest demand weighs shedWeight and the others in proportion, unless that puts the cheapest under
	// leastShedWeight. All then rise, until the dearest weighs mostShedWeight.
	leastShedWeight, shedWeight, mostShedWeight = 300, 3e4, 3e5
	minimumWeight                               = 1e6
	// A broken bound outweighs a minimum flow unless boundShare of the pressure moves the network's whole flow.
	boundShare = 1e-2
	// No node is pushed over its upper bound to hold others above their lower ones, though near 1 bar a bar at a
	// pipe's inlet is worth tens at its outlet.
	overWeightPerNode = 60
	// A broken law outweighs all of that.
	lawWeightPerNode = 200
	// A network that is left to itself weighs its bounds at only this share.
	passiveBoundShare = 1e-3
	// tieWeight settles what money leaves open: no needless power or circling gas, pressures near where they were.
	tieWeight = 1e-6
)

const (
	// A gain is worth an iteration above powerShare of what the power costs, plus priorityShare of what the
	// priorities lose, plus objectiveShare of everything.
	powerShare, priorityShare, objectiveShare = 2e-2, 2e-3, 1e-6
	// Objectives within sameShare of each other, or within sameFlow of the network's flow, are equal.
	sameShare, sameFlow = 1e-8, 1e-8
	// slackShare of the highest pressure is rounding, not a broken law.
	slackShare = 1e-9
	// A node that began the step less than overShare above its upper bound began within it.
	overShare = 4e-6
	// A supply that lacks underloadShare of its running minimum is under it.
	underloadShare = 1e-7
	// movesPerChoice bounds how often one step may try to change one unit or valve.
	movesPerChoice = 4
)

var unlimited = math.Inf(1)
