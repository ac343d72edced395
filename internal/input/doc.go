// Package input turns users' files into checked values in SI. It holds no code of its own.
//
// A file is first parsed without knowing what it means: document reads YAML and JSON, table reads CSV, xlsx and
// Parquet, and series puts a table's rows on a run's steps. schema then reads a document against a table of keys,
// converting with units, and casefile is that table for a case. Every value keeps its file and line, so that diag
// can say where a mistake is and how to mend it. example holds the built-in cases.
package input
