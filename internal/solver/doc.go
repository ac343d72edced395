// Package solver solves mathematical programs, and knows no gas. Its subpackage lp is the simplex.
package solver
