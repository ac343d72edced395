// Package runfolder writes and reads the folder that holds a run.
//
//	manifest.json           what the run is, and what it is meant to hold
//	case/                   the case as it was run
//	TABLE/empty.parquet     the table's columns and no rows
//	TABLE/part-*.parquet    the rows
//	failures/*.jsonl        scenarios that ended in an error
//	.h2flow/                locks, claims and drafts
//
// A part is some finished scenarios: one file of the same name in each table that has rows for them. Its files
// are written as drafts and moved into place, the one in summary last, so that file is the part's commit record.
// A part's file that has no record is left over from a crash, and the next writer removes it.
//
// Processes share a folder through two kinds of file lock, which the system releases when a process dies. The
// folder's lock is held briefly, to change what is in place. Each process holds a lock of its own for as long as
// it lives, beside a claim that lists the work it has taken.
package runfolder
