package model

// How far a step may miss each law.
const (
	// pressureTolerance is a share of the pressure, up to toleratedUpTo bar.
	pressureTolerance, toleratedUpTo = 4e-6, 100
	// dropTolerance bounds a pipe's error as a share of its own drop, so that short pipes share flow rightly too.
	dropTolerance = 1e-3
	// powerLimitTolerance is the share by which power may pass its limit, or differ from what a gas drive burns for.
	powerLimitTolerance = 1e-4
	// Power is billed by Eq 23 itself, so the program's estimate need only be good enough to choose by.
	powerCostTolerance = 0.02
	// lossTolerance is the share of a node's loss that may be cut above the starving pressure.
	lossTolerance = 2e-9
)

const (
	// roundingShare of a pressure is rounding: a pressure this near its bound is at it.
	roundingShare = 1e-11
	// stillShare of the network's flow is rounding: a link that carries less carries nothing.
	stillShare = 1e-14
)

// tolerated is the error that a law may keep between two pressures in Pa, in bar.
func tolerated(pa, pb float64) float64 {
	if pb > pa {
		pa = pb
	}
	if pa > toleratedUpTo*Bar {
		return pressureTolerance * toleratedUpTo
	}
	return pressureTolerance / Bar * pa
}
