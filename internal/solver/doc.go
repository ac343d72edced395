// Package solver solves mathematical programs, and knows no gas. Its subpackage lp is the simplex, and nlp states the
// nonlinear programs that slp and ipm solve.
package solver
