package plan

import "time"

// Settings say how far and how finely a Planner looks.
type Settings struct {
	// Lookahead is how far a plan reaches. Its near periods cover at least Network of that.
	Lookahead, Network time.Duration
	// Replan is how long a plan is held. Zero holds it for as long as the world goes as it expected.
	Replan time.Duration
	// Samples is the number of futures in one plan.
	Samples int
	Effort
}

// Effort weighs a plan's quality against its time.
type Effort struct {
	// Hold is the most steps for which a plan is held, unless Settings.Replan says otherwise.
	Hold int
	// Margin is the number of single steps after those, and PerTier the number of periods of each longer length.
	Margin, PerTier int
	// NearSize and FarSize are about the most nodes times periods in the two parts of a plan. A larger network is
	// first merged into zones, within which pressures differ by up to Spread, and then gets fewer periods.
	NearSize, FarSize int
	Spread            float64
	// FewestNear is the number of near periods that those zones must leave room for.
	FewestNear int
	// TrialWork is the multiplications that a plan may spend on trying to do without some runs of its compressors.
	TrialWork float64
	// Fine solves each plan ten times as closely.
	Fine bool
}

const (
	// A plan that is held for more steps than this has periods of several steps from the start.
	mostHeldPeriods = 96
	// The far periods always merge nodes within farSpread, and within mostSpread if their size asks for it. Beyond
	// that a zone no longer behaves as its nodes do.
	farSpread, mostSpread = 0.05, 0.08
	// A plan that must look ahead less than the run is held for at most this share of its look-ahead.
	heldShare = 8
	// While the inputs are not those expected, a plan is held for surprisedHold steps, unless they are off by
	// shockShare of the network's flow.
	surprisedHold, shockShare = 4, 0.25
	// A smaller run is then planned more often, up to every step, while its nodes times its plans stay within nodePlans.
	nodePlans = 15_000
	// A tiny network gets more periods of each length than Effort.PerTier, while they have this many nodes in all.
	cheapNodesPerTier, mostCheapPerTier = 32, 6
	// longestSampled is the longest period that differs between futures.
	longestSampled = 96 * time.Hour
)
