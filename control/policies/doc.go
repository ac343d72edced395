// Package policies has the built-in dispatch policies, reads the values of --policy, and bounds from below
// what any policy can cost.
package policies

// PivotCounter is a policy that solves linear programs of its own.
type PivotCounter interface {
	// Pivots counts the simplex pivots, or the interior-point iterations, since Start.
	Pivots() int
}
