package runfolder

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/columnar"
	"h2flow/scenario"
)

// Run is what a folder held when it was opened. Reading it changes nothing, and is safe while it is being written.
type Run struct {
	Dir      string
	Manifest Manifest
	// Failures lists the scenarios that failed and have no result yet.
	Failures []Failure

	parts []*stored
	done  Work
	// checked says that the checksums are compared already.
	checked bool
}

// Open reads a run folder's manifest and finds its finished work.
func Open(dir string) (*Run, error) {
	manifest, err := readManifest(dir)
	switch {
	case errors.Is(err, errNoRun) && !exists(dir):
		return nil, diag.At(dir, 0, "there is no such folder; give the --out folder of a run")
	case errors.Is(err, errNoRun) && exists(filepath.Join(dir, Summary, emptyFile)) && exists(filepath.Join(dir, "study.json")):
		return nil, diag.At(dir, 0, "this is not a run folder, but that of a seek or a contingency; h2flow report draws it, and DuckDB or pandas reads its tables")
	case errors.Is(err, errNoRun):
		return nil, diag.At(dir, 0, "this is not a run folder: it has no %s of h2flow's; give the --out folder of a run", manifestFile)
	case err != nil:
		return nil, err
	}
	r := &Run{Dir: dir, Manifest: *manifest, done: Work{}}
	names, err := list(dir, Summary, partPattern)
	if err != nil {
		return nil, err
	}
	// Our own names go first, so that of a part and its copy, the copy is the one that repeats.
	foreign := func(name string) bool { return !partName.MatchString(name) }
	others := slices.DeleteFunc(slices.Clone(names), partName.MatchString)
	for _, name := range append(slices.DeleteFunc(names, foreign), others...) {
		part, err := r.readPart(name)
		if foreign(name) && (err != nil || part.excluded) {
			continue // a stray file
		} else if err != nil {
			return nil, err
		}
		if r.parts = append(r.parts, part); !part.excluded {
			part.addTo(r.done)
		}
	}
	for policy, scenarios := range r.done {
		if planned := r.Manifest.Planned(policy); planned != nil {
			r.Manifest.extend(Planned{policy, planned.Definition, scenarios})
		} else if policy != BoundPolicy {
			r.Manifest.extend(Planned{Policy: policy, Scenarios: scenarios})
		}
	}
	err = eachFailureFile(dir, func(_ string, failures []Failure) error {
		r.Failures = append(r.Failures, slices.DeleteFunc(failures, func(f Failure) bool { return r.done.Has(f.Key) })...)
		return nil
	})
	slices.SortFunc(r.Failures, func(a, b Failure) int { return r.compare(a.Key, b.Key) })
	r.Failures = slices.CompactFunc(r.Failures, func(a, b Failure) bool { return a.Key == b.Key })
	return r, err
}

// compare orders keys by scenario, then as the policies were given.
func (r *Run) compare(a, b Key) int {
	if a.Scenario != b.Scenario || a.Policy == b.Policy {
		return cmp.Compare(a.Scenario, b.Scenario)
	}
	return slices.Index(r.Manifest.Policies, a.Policy) - slices.Index(r.Manifest.Policies, b.Policy)
}

// Case loads the case as it was run.
func (r *Run) Case() (*scenario.Case, error) { return loadCase(r.Dir, &r.Manifest) }

func loadCase(dir string, manifest *Manifest) (*scenario.Case, error) {
	if err := checkCaseFiles(dir, manifest); err != nil {
		return nil, err
	}
	return scenario.Load(filepath.Join(dir, caseFolder, caseFile))
}

func checkCaseFiles(dir string, manifest *Manifest) error {
	for name, sum := range manifest.CaseFiles {
		path := filepath.Join(dir, caseFolder, filepath.Base(name))
		if content, err := os.ReadFile(path); err != nil || digest(content) != sum {
			return diag.At(path, 0, "this file was changed or removed after the run; restore it, and to try a change use --set or a copy of the case folder")
		}
	}
	return nil
}

// CasePath is the file of the case as it was run, for loading with overrides.
func (r *Run) CasePath() (string, error) {
	return filepath.Join(r.Dir, caseFolder, caseFile), checkCaseFiles(r.Dir, &r.Manifest)
}

// Has says whether the run keeps a table.
func (r *Run) Has(table string) bool { return slices.Contains(r.Manifest.Tables, table) }

// Done counts the results: the pairs of a policy and a scenario that are finished.
func (r *Run) Done() int { return r.done.Len() - r.done[BoundPolicy].Len() }

// Missing counts the results that were asked for and are not there, the failed ones included.
func (r *Run) Missing() (n int) {
	for _, planned := range r.Manifest.Plan {
		n += planned.Scenarios.Minus(r.done[planned.Policy]).Len()
	}
	return n
}

// Faults says what is wrong with each part that is damaged, or that repeats another.
func (r *Run) Faults() (faults []string) {
	for _, part := range r.parts {
		if part.fault != "" {
			faults = append(faults, part.fault)
		}
	}
	return faults
}

// Incomplete says in a sentence what the run lacks, or is empty if it lacks nothing.
func (r *Run) Incomplete() string {
	var lacks []string
	if missing := r.Missing(); missing > 0 {
		lacks = append(lacks, fmt.Sprintf("it has %d of its %d results", r.Done(), r.Done()+missing))
	}
	if len(r.Failures) > 0 {
		lacks = append(lacks, fmt.Sprintf("%d failed (first %s)", len(r.Failures), r.Failures[0].Key))
	}
	if faults := r.Faults(); len(faults) == 1 {
		lacks = append(lacks, faults[0])
	} else if len(faults) > 1 {
		lacks = append(lacks, fmt.Sprintf("%s, and %d more parts have faults", faults[0], len(faults)-1))
	}
	if len(lacks) == 0 {
		return ""
	}
	return "The run is incomplete: " + strings.Join(lacks, "; ") + ". Run it again with --resume."
}

// Files lists the files that hold a table's finished rows, after one that has its columns and no rows.
// It leaves out the parts that have no wanted key, and fails if a file has changed.
func (r *Run) Files(table string, want func(Key) bool) ([]string, error) {
	if err := r.checkKept(table); err != nil {
		return nil, err
	}
	var files []string
	if empty := filepath.Join(r.Dir, table, emptyFile); exists(empty) && !hasRows(empty) {
		files = append(files, empty)
	}
	for _, part := range r.parts {
		if part.holds(table, want) {
			path, err := r.intactPath(table, part)
			if err != nil {
				return nil, err
			}
			files = append(files, path)
		}
	}
	return files, nil
}

func (r *Run) checkKept(table string) error {
	if r.Has(table) {
		return nil
	}
	if err := checkTableName(table); err != nil {
		return err
	}
	return diag.At(r.Dir, 0, "this run keeps no %s table, only %s; replay a scenario with all tables by: h2flow run RUN --only K",
		table, strings.Join(r.Manifest.Tables, ", "))
}

// Scan shows the rows of Files to visit, with some columns or, if none are named, all. The rows of one policy and
// scenario come together and in the order of their steps.
func (r *Run) Scan(table string, want func(Key) bool, columns []string, visit func(*columnar.Batch) error) error {
	files, err := r.Files(table, want)
	if err != nil {
		return err
	}
	for _, path := range files {
		if err := columnar.Scan(path, columns, visit); err != nil {
			return err
		}
	}
	return nil
}

// Results gives the summary and timings, by scenario and then policy.
func (r *Run) Results() ([]Result, error) {
	results := make([]Result, 0, r.Done())
	for _, part := range r.parts {
		more, err := r.resultsOf(part)
		if err != nil {
			return nil, err
		}
		results = append(results, more...)
	}
	slices.SortFunc(results, func(a, b Result) int { return r.compare(a.Key, b.Key) })
	return results, nil
}

func (r *Run) resultsOf(part *stored) (results []Result, err error) {
	if part.excluded {
		return nil, nil
	}
	places := map[Key]int{}
	err = columnar.Scan(r.path(Summary, part), nil, func(batch *columnar.Batch) error {
		for _, result := range SummaryRows(batch) {
			places[result.Key], results = len(results), append(results, result)
		}
		return nil
	})
	if err == nil && part.hasIntact(Timings) {
		err = columnar.Scan(r.path(Timings, part), nil, func(batch *columnar.Batch) error {
			read := readers(timingFields, batch)
			for i, key := range Keys(batch) {
				if at, known := places[key]; known {
					read(i, &results[at])
				}
			}
			return nil
		})
	}
	return results, err
}

// Bounds gives the lower bound of each scenario that has a finite one.
func (r *Run) Bounds() (map[int]float64, error) {
	bounds := map[int]float64{}
	collect := func(batch *columnar.Batch) error {
		read := readers(boundFields, batch)
		for i, k := range batch.Ints("scenario") {
			var bound float64
			if read(i, &bound); !math.IsInf(bound, 0) {
				bounds[k] = bound
			}
		}
		return nil
	}
	for _, part := range r.parts {
		if part.hasIntact(Bounds) {
			if err := columnar.Scan(r.path(Bounds, part), nil, collect); err != nil {
				return nil, err
			}
		}
	}
	return bounds, nil
}
