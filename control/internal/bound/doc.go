// Package bound finds a total cost that no policy goes below, while it keeps the pressure bounds and the supplies'
// minimum flows and ramps. The proof has four parts.
//
// Ranges. Interval arithmetic on the laws gives each pressure and flow a range that holds in every step of every such
// run (ranges.go, cells.go).
//
// Relaxation. Nodes, supplies, demands and storages are those of package model, whose linear rows every run keeps. Each
// other law is replaced by convex rows that hold wherever it does within the ranges: pipes by a cone and planes
// (potential.go, side.go), valves and a cavern's lock by the hull of their branches (valve.go, cavern.go), and
// compressors by a mixture of running and standing (compressor.go). So every run is a feasible point of a convex
// program, and costs no more there.
//
// Duality. Every variable has a box. For any duals of the right signs, and any tangents to the cones, the least of
// the Lagrangian over the boxes is at most the program's optimum (duality.go). That least is the bound. The
// interior-point method only proposes the duals, so its accuracy decides how sharp the bound is, never whether it holds.
//
// Windows. A long run is cut into windows that buy their opening state and sell their closing one (window.go). A real
// run buys just what it sold, so the windows' sum is a bound at any prices (Lagrangian relaxation).
package bound
