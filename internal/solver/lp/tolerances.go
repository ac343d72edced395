package lp

// tolerances are those that Options.Strict tightens. Like the rest, they apply to the scaled program when
// Options.Scale is set.
type tolerances struct {
	// primalTolerance is how far a basic variable may lie outside its bounds.
	primalTolerance float64
	// roundingViolation is the largest violation that is put down to rounding when no pivot can remove it.
	roundingViolation float64
	// zeroPivot is the smallest entry that a ratio test considers.
	zeroPivot float64
	// singularPivot is the smallest pivot of a factorisation; a column without one is dependent.
	singularPivot float64
}

var (
	usualTolerances  = tolerances{primalTolerance: 1e-9, roundingViolation: 1e-7, zeroPivot: 1e-9, singularPivot: 1e-11}
	strictTolerances = tolerances{primalTolerance: 1e-10, roundingViolation: 3e-10, zeroPivot: 1e-12, singularPivot: 1e-13}
)

const (
	// A reduced cost may have the wrong sign by dualTolerance plus dualNoise times the largest dual. The
	// second term is the rounding error of the duals: cheap columns are priced as exactly as the dear
	// ones in the basis allow.
	dualTolerance = 1e-8
	dualNoise     = 1e-14
	// Updated factors may leave an error in A x. Above cleanResidual the values are refined; above
	// soundResidual times the largest term the factors are computed afresh.
	cleanResidual = 1e-11
	soundResidual = 1e-10

	// negligible entries of a solved vector are rounding error, and are dropped to keep it sparse.
	negligible = 1e-14
	// weakPivot is the size below which a simplex pivot is taken only from fresh factors, as a last resort.
	weakPivot = 1e-6
	// pivotMismatch is the relative difference between a pivot computed by row and by column at which
	// the factors are no longer trusted.
	pivotMismatch = 1e-7
	// pivotShare is the least size of a dual pivot relative to the breakpoints passed on the way to it.
	pivotShare = 0.01

	// markowitzThreshold is the least size of a newly chosen pivot relative to its column. The customary
	// 0.1 is too lax for look-ahead programs, whose multipliers compound from period to period.
	markowitzThreshold = 0.5
	// treeThreshold is the same along an elimination tree, where a pivot that is refused costs far more. A pivot of
	// this size relative to its row will do too: that is how a row in other units than its neighbours finds one.
	treeThreshold = 0.1
	// A pivot order is stable while no multiplier passes largestMultiplier, and no entry of a column grows
	// by more than largestGrowth.
	largestMultiplier = 1e3
	largestGrowth     = 1e4
	// Along a tree it may, if it stays within largestMixedGrowth of the largest entry of the basis.
	largestMixedGrowth = 1e2
	// detourShare is the least size, relative to its column, of a pivot that adapts an old pivot order.
	detourShare = 1e-4

	// staleWeight is the Devex weight at which all start again from 1.
	staleWeight = 1e8

	// perturbation, in multiples of the tolerance, separates ties after degenerateRun steps of no length.
	perturbation  = 100
	degenerateRun = 20
)
