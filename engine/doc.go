// Package engine steps a network through one scenario.
//
// A Simulation holds the whole state. Each Step goes through five stages: the policy decides, Algorithm 1 sets
// the storages, Eq 7 commits the compressors, a linear program is repeated until the nonlinear laws hold, and the
// outcome is recorded with its events. A step always has an answer: demand is shed, or at worst a bound is broken.
package engine
