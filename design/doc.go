// Package design sizes a tree of pipes: where to build compressor stations, and how long and wide to make each
// pipe, at least yearly cost (Eq 23-32 of Rasheed, Rodriguez and R-Moreno, J. Energy Storage 2025).
//
// Load or Example gives a Problem, its Solve a Result, and Result.Save a folder that ReadResult reads back. The
// problem is not convex, so a result is the best found and no proof. docs/design.md describes the file.
package design
