// Package plan looks ahead: it finds how to run a network over the coming days.
//
// A plan is package model's program over many periods, which package ipm solves. Every period has pipes, pressures and
// caverns. What makes it small is that time and space grow coarser with distance: periods lengthen (timegrid.go,
// tranches.go, reserve.go), and nodes whose pressures stay close merge into zones (zones.go). horizon.go sizes both, and
// outages.go keeps outages in sight. Several futures are blocks of periods that share their supply schedule (futures.go).
//
// The discrete choices are made by relaxing and rounding (solve.go):
//
//  1. Solve with every compressor and valve free to be partly on. A rising charge on flow against a pressure
//     difference drives each to one side.
//  2. Load each station in merit order (stations.go). Commit each compressor by dynamic programming over Eq 7
//     (commitment.go, rounding.go), and each switched supply likewise, against the merit order of its island
//     (switching.go, meritorder.go).
//  3. Solve again with those choices fixed, to the test of convergence. A plan that fails it is not used.
//  4. Where time allows, try to drop each run of a compressor, or move its ends (trials.go).
//
// The next plan starts from this one, moved to its own periods (warm.go). A Schedule names the decisions until then,
// and says when the network has strayed from it (orders.go, schedule.go). It answers small surprises from the plan's
// duals (market.go).
package plan
