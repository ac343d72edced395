// Package results stores what a run computed, and reads it back. It holds no code of its own.
//
// A run folder (runfolder) is a set of Parquet tables (columnar) whose parts appear whole or not at all (disk), so
// that it can be read while it grows and after a crash. All else works from that folder alone: compare ranks its
// policies, export and eventlog write it in other formats, and verify holds it to the invariants of the model, which
// share no code with the solver.
package results
