// Package runfolder writes and reads the folder that holds a run.
//
//	manifest.json           what the run is, and what it is meant to hold
//	case/                   the case as it was run
//	TABLE/empty.parquet     the table's columns and no rows
//	TABLE/part-*.parquet    the rows
//	failures/*.jsonl        scenarios that ended in an error
//	.h2flow/                the mutex, and each process's claim, heartbeat and drafts
//
// A part is some finished scenarios: one file of the same name in each table that has rows for them. Its files
// are written as drafts and moved into place, the one in summary last, so that file is the part's commit record.
// A part's file that has no record is left over from a crash, and the next writer removes it.
//
// The record holds the checksums of the other files, and the name holds that of the record.
//
// Processes share a folder without file locks, which many network file systems keep to one machine. Each has a
// folder of its own, with its drafts, a claim that lists the work it has taken, and a heartbeat that renews its
// lease. A mutex is held briefly, to change what is in place.
package runfolder
