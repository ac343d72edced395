// Package lp solves linear programs that are changed a little and solved again, many times over:
//
//	minimise c·x  subject to  rowLower <= A x <= rowUpper,  lower <= x <= upper.
//
// A [Model] fixes which entries of A exist. A [Solver] may then change any number in it, and starts each
// solve from the basis of the one before.
//
// Inside, each row has a logical variable equal to its activity, so the program reads [A -I] x = 0 with
// bounds on every variable. The method is the bounded dual simplex. A reduced cost of the wrong sign is
// put right by moving its variable to the other bound or, where there is none, by shifting its cost; the
// primal simplex then removes the shifts. Neither needs a phase 1.
//
// The basis is held as sparse LU factors with Forrest-Tomlin updates. Factorising has three stages, and a
// change repeats only those it spoils: the pivot order, the pattern of the factors, and their values.
//
// The same calls give the same results, bit for bit. A Solver is not safe for concurrent use.
package lp
