// Package runtest reads run folders for tests, as a user's query does: every file of a table, committed or not.
package runtest

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// Format1 is the path of a file among the kept examples of format 1.
func Format1(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "..", "testdata", "format1", name)
}

// Valley is a case of 12 steps with one of every kind of element.
func Valley(t testing.TB, overrides ...string) *scenario.Case {
	t.Helper()
	c, err := scenario.Load(Format1("case.yaml"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Tables has the rows of each table and key, as text that tells any two numbers apart.
type Tables map[string]map[runfolder.Key][]string

// Read reads all tables but the timings. A file that cannot be read fails the test.
func Read(t testing.TB, dir string) Tables {
	t.Helper()
	tables := Tables{}
	for _, table := range runfolder.Tables() {
		if table == runfolder.Timings {
			continue
		}
		rows := map[runfolder.Key][]string{}
		tables[table] = rows
		for _, path := range Files(t, dir, table) {
			err := columnar.Scan(path, nil, func(batch *columnar.Batch) error {
				for i, key := range runfolder.Keys(batch) {
					var row strings.Builder
					for _, column := range batch.Record.Columns() {
						fmt.Fprint(&row, column.ValueStr(i), "|")
					}
					rows[key] = append(rows[key], row.String())
				}
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
		}
	}
	return tables
}

// Files lists the Parquet files of a table, or of all for "*".
func Files(t testing.TB, dir, table string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, table, "*.parquet"))
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

// Results counts the keys in the summary.
func (got Tables) Results() int { return len(got[runfolder.Summary]) }

// MustEqual fails the test unless the tables have the wanted rows, once each and no others.
func (got Tables) MustEqual(t testing.TB, want Tables) {
	t.Helper()
	for table, rows := range want {
		if len(got[table]) != len(rows) {
			t.Fatalf("%s has rows for %d keys, want %d", table, len(got[table]), len(rows))
		}
		for key := range rows {
			got.mustMatch(t, want, table, key)
		}
	}
}

// MustBeWhole fails the test unless whatever is in the summary has the wanted rows in every table.
func (got Tables) MustBeWhole(t testing.TB, want Tables) {
	t.Helper()
	for key := range got[runfolder.Summary] {
		for table := range want {
			got.mustMatch(t, want, table, key)
		}
	}
}

func (got Tables) mustMatch(t testing.TB, want Tables, table string, key runfolder.Key) {
	t.Helper()
	if have, need := got[table][key], want[table][key]; !slices.Equal(have, need) {
		t.Fatalf("%s differs for %s: %d rows, want %d\n%.500s\n%.500s", table, key, len(have), len(need), fmt.Sprint(have), fmt.Sprint(need))
	}
}
