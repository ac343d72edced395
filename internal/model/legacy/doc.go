// Package model writes the laws of a gas network over one period into a linear program, linearised at an
// operating point. The dispatch of a step uses one Period; a plan chains several.
//
// A node's variable is its fill, p / Z(p) in bar. Fill is proportional to density, so the mass rows (Eq 6) are
// exactly linear and every solution conserves mass, converged or not. A column holds the change of fill from the
// operating point, which keeps rounding small beside short, wide pipes. Flows are in kg/s and power in MW.
//
// One pass of successive linearisation is Linearise, solve, Read, Evaluate. The owner of the program adds
// supplies, demands and storages to the mass rows, and sets the costs.
package model

import "math"

// Bar and Megawatt are the program's units, in SI.
const (
	Bar      = 1e5
	Megawatt = 1e6
)

const (
	// pressureTolerance is the error that a law may keep, as a share of the pressure, up to toleratedUpTo.
	pressureTolerance = 4e-6
	toleratedUpTo     = 100 // bar
	// dropTolerance bounds a pipe's error as a share of its own drop, so that short pipes share flow rightly too.
	dropTolerance = 1e-3
	// A pipe's law is a straight line below the flow that loses quietDrop of the pressure.
	quietDrop = 1e-8
	// A tangent is too flat to use once the drive is tangentReach times the loss.
	tangentReach = 25
	// powerLimitTolerance is the share by which power may pass its limit, or differ from what a gas drive burns for.
	powerLimitTolerance = 1e-4
	// Power is billed by Eq 23 itself, so the program's estimate need only be good enough to choose by.
	powerCostTolerance = 0.02
	// roundingShare of a pressure is rounding: a pressure this near its bound is at it.
	roundingShare = 1e-11
	// phantomShare of a node's loss may go uncut or be cut against its regime.
	phantomShare = 2e-9
	// stillShare of the network's flow is rounding: a link that carries less carries nothing.
	stillShare = 1e-14
	// A pipe keeps a column of its own when its conductance at rest, times its pressure, is this many times the
	// network's flow. In a mass row it would drown the other terms.
	stiffness = 3e5
	// starvingPressure is where a node's loss is cut, in Pa.
	starvingPressure = 1 * Bar
	// No pressure falls under leastPressure, in Pa, unless its own bound is lower.
	leastPressure = 0.01 * Bar
)

var unlimited = math.Inf(1)
