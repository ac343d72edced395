// Package dispatch settles one step: it commits the compressors that were left open and finds the flows and
// pressures that obey the nonlinear laws and best meet the priorities, which are, in order: pressure bounds,
// minimum flows, demand, set points, money.
//
// The priorities are weights in one objective. Linear programs are solved at successive linearisations until the
// laws hold (converge.go), and the discrete choices are then improved one move at a time (search.go). Most steps
// need only the tight program, in which bounds are hard. The elastic one, which always has a solution, takes
// over when that fails, and rescue.go when even that finds nothing lawful.
package dispatch

// Weights of the priorities, per kg/s, where the step's highest price of gas weighs 1.
const (
	setPointWeight = 30
	shedWeight     = 3e4 // for the dearest lost load; the others in proportion
	// leastShedShare keeps the cheapest lost load above the set points.
	leastShedShare = 1e-2
	minimumWeight  = 1e6
	// A broken bound outweighs a minimum flow unless boundShare of the pressure moves the network's whole flow.
	boundShare = 1e-2
	// No node is pushed over its upper bound to hold others above their lower ones, though near 1 bar a bar at a
	// pipe's inlet is worth tens at its outlet.
	overWeightPerNode = 60
	// A broken law outweighs all of that, and by lawEscalation more once that proves too little.
	lawWeightPerNode = 200
	lawEscalation    = 30
	// tieWeight settles what money leaves open: no needless power or circling gas, pressures near where they were.
	tieWeight = 1e-6
)

const (
	// passLimit is far above the handful of passes that a step takes.
	passLimit = 80
	// A pass that cuts the misfit by less than slowProgress and turns back is zig-zagging between vertices.
	slowProgress = 0.1
	// The first passes take the pipes' tangents.
	tangentPasses = 2
	// After patience passes, steps shrink whether they turn back or not.
	patience = 8
	// After twice that, no move may be longer than lateReach, which falls by lateDecay a pass.
	lateReach, lateDecay = 0.5, 0.9
	// A step opens with a limit on its moves only if that is under widestOpening.
	widestOpening = 0.3
	// narrowing and widening are the factors of the step limit.
	narrowing, widening = 0.2, 4
	// A gain is worth a pass above powerShare of what the power costs, plus priorityShare of what the
	// priorities lose, plus objectiveShare of everything.
	powerShare, priorityShare, objectiveShare = 2e-2, 2e-3, 1e-6
	// While nodes are pinned, only holdingPatience times that gain frees them.
	holdingPatience = 30
	mostHolds       = 3
	// Objectives within sameShare of each other, or within sameFlow of the network's flow, are equal.
	sameShare, sameFlow = 1e-8, 1e-8
	// slackShare of the highest pressure is rounding, not a broken law.
	slackShare = 1e-9
	// movesPerChoice bounds how often one step may try to change one unit or valve.
	movesPerChoice = 4
)
