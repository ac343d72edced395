// Package plan looks ahead: it finds how to run a network over the coming days, and bounds from below what any
// way of running it can cost.
//
// A plan is one linear program over periods that grow longer with distance (ladder.go). The near periods have
// the network's laws, from package hydraulics (near.go). In the far ones gas moves freely and linepack is one
// more storage (pool.go), which costs three or four rows a period. Both kinds trade in the same way (trade.go).
// A chain is the periods of one future (chain.go), and a program is one chain, or several that share their
// supply schedule (program.go).
//
// The Planner moves the last plan's operating points and basis to the new periods (shift.go), relinearises with
// the compressors free to run or not, and then settles Eq 7 (rounding.go, commitment.go, trials.go).
// Its Schedule names the decisions until the next plan (orders.go, schedule.go).
//
// LowerBound solves far periods alone, one for each step (bound.go).
package plan
