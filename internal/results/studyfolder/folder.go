// Package studyfolder writes and reads the folder of a question that takes many trials: a seek, or a ranking of
// contingencies. A trial is one variant of the case, under one policy, in one scenario.
//
//	study.json                  what the trials have in common
//	case/                       the case that they vary
//	summary/*.parquet           a row for each trial: its variant, and the columns of a run's summary
//	seek.json, tried/           a seek's answer, as JSON and as Parquet
//	contingency.json, contingencies/
//
// Every file appears all at once, so a crash loses only the trials that were not yet saved.
package studyfolder

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/columnar"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/version"
	"h2flow/scenario"
)

const (
	// format is the layout that this program writes, and the newest that it reads.
	format       = 1
	manifestFile = "study.json"
	caseFolder   = "case"
)

// Kind is a question, and the command that asks it.
type Kind string

// The questions.
const (
	Seeking     Kind = "seek"
	Contingency Kind = "contingency"
)

// Manifest is what trials must have in common to stand in one folder.
type Manifest struct {
	Format   int    `json:"format"`
	Version  string `json:"version"`
	Kind     Kind   `json:"kind"`
	CaseHash string `json:"case_hash"`
	Seed     uint64 `json:"seed"`
	// Policies has each as NAME=DEFINITION, and Varies says how the variants differ from the case.
	Policies []string `json:"policies"`
	Varies   string   `json:"varies"`
}

// Trial names a variant of the case under a policy in a scenario.
type Trial struct {
	Variant string
	runfolder.Key
}

// Outcome is a finished trial.
type Outcome struct {
	Variant string
	runfolder.Result
	// FirstShortfall is the hours from the start of the run to the first step with a shortfall, or NaN. Those before
	// the variant's outage do not count.
	FirstShortfall float64
}

// Trial is the one that came to the outcome.
func (o *Outcome) Trial() Trial { return Trial{o.Variant, o.Key} }

// Folder is the folder of a question.
type Folder struct {
	Dir      string
	Manifest Manifest
}

// Holds says whether a path is such a folder.
func Holds(dir string) bool {
	_, err := Open(dir)
	return !errors.Is(err, fs.ErrNotExist)
}

// Open reads a folder's manifest. Where there is none of ours, the error is fs.ErrNotExist.
func Open(dir string) (*Folder, error) {
	f, path := &Folder{Dir: dir}, filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil || json.Unmarshal(text, &f.Manifest) != nil || f.Manifest.CaseHash == "" {
		return nil, fs.ErrNotExist
	}
	if f.Manifest.Format > format {
		return nil, diag.At(path, 0, "this folder has format %d, from a newer h2flow (%s); upgrade h2flow", f.Manifest.Format, f.Manifest.Version)
	}
	return f, nil
}

// Begin makes the folder or, with resume, enters one that holds trials of the same kind.
func Begin(dir string, asked Manifest, c *scenario.Case, resume bool) (*Folder, error) {
	asked.Format, asked.Version, asked.CaseHash = format, version.Number, c.Hash()
	f, err := Open(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		f = &Folder{dir, asked}
		err = f.create()
	case err != nil:
	case !resume:
		err = diag.At(dir, 0, "this folder already holds a %s; add --resume to finish or extend it, or give --out a new folder", f.Manifest.Kind)
	default:
		err = f.checkSame(asked)
	}
	if err != nil {
		return nil, err
	}
	for name, content := range c.Files() {
		if err := disk.WriteFile(filepath.Join(dir, caseFolder, name), content); err != nil {
			return nil, err
		}
	}
	if err := os.Remove(f.answerPath()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return f, f.writeOutcomes("empty.parquet", nil)
}

func (f *Folder) create() error {
	if info, err := os.Stat(f.Dir); err == nil && !info.IsDir() {
		return diag.At(f.Dir, 0, "this is a file; give --out a new folder")
	}
	entries, _ := os.ReadDir(f.Dir) // what cannot be listed cannot be written either, and that error says more
	for _, entry := range entries {
		if name := entry.Name(); !strings.HasPrefix(name, ".h2flow-") && name != ".DS_Store" && name != "lost+found" {
			return diag.At(f.Dir, 0, "this folder is not empty (it has %s) and holds no %s; give --out a new or empty folder", name, f.Manifest.Kind)
		}
	}
	return SaveJSON(filepath.Join(f.Dir, manifestFile), f.Manifest)
}

func (f *Folder) checkSame(asked Manifest) error {
	var differences []string
	compare := func(what string, held, asked any) {
		if held != asked {
			differences = append(differences, fmt.Sprintf("%s: %v in the folder, %v now", what, held, asked))
		}
	}
	held := f.Manifest
	compare("command", held.Kind, asked.Kind)
	compare("version of h2flow", held.Version, asked.Version)
	compare("case", fmt.Sprintf("%.12s", held.CaseHash), fmt.Sprintf("%.12s", asked.CaseHash))
	compare("seed", held.Seed, asked.Seed)
	compare("policies", strings.Join(held.Policies, " "), strings.Join(asked.Policies, " "))
	compare("what varies", held.Varies, asked.Varies)
	if len(differences) == 0 {
		return nil
	}
	return diag.At(f.Dir, 0, "this folder holds different trials:\n  %s\nRepeat the settings that it was begun with, or give --out a new folder.",
		strings.Join(differences, "\n  "))
}

// Case loads the stored case.
func (f *Folder) Case(overrides ...string) (*scenario.Case, error) {
	return scenario.Load(filepath.Join(f.Dir, caseFolder), overrides...)
}

// Save adds outcomes to the summary.
func (f *Folder) Save(outcomes []Outcome) error {
	if len(outcomes) == 0 {
		return nil
	}
	return f.writeOutcomes("part-"+strings.ToLower(rand.Text()[:12])+".parquet", outcomes)
}

func (f *Folder) writeOutcomes(name string, outcomes []Outcome) error {
	results := make([]runfolder.Result, len(outcomes))
	variants, first := columnar.Texts("variant", nil), columnar.Floats("first_shortfall_h", nil)
	for i, outcome := range outcomes {
		results[i] = outcome.Result
		variants.Add(outcome.Variant)
		first.Add(outcome.FirstShortfall)
	}
	columns := slices.Concat([]columnar.Filled{variants}, runfolder.SummaryColumns(results), []columnar.Filled{first})
	return columnar.WriteFile(filepath.Join(f.Dir, runfolder.Summary, name), columns...)
}

// Outcomes reads the trials that are finished.
func (f *Folder) Outcomes() (map[Trial]Outcome, error) {
	outcomes, table := map[Trial]Outcome{}, filepath.Join(f.Dir, runfolder.Summary)
	names, _ := fs.Glob(os.DirFS(table), "part-*.parquet") // the pattern is sound
	for _, name := range names {
		path := filepath.Join(table, name)
		err := columnar.Scan(path, nil, func(batch *columnar.Batch) error {
			variants, first := batch.Texts("variant"), batch.Floats("first_shortfall_h")
			for i, result := range runfolder.SummaryRows(batch) {
				outcomes[Trial{variants[i], result.Key}] = Outcome{variants[i], result, first[i]}
			}
			return nil
		})
		if err != nil {
			return nil, diag.At(path, 0, "this file cannot be read (%v); remove it, and --resume runs its trials again", err)
		}
	}
	return outcomes, nil
}

// Heading is what every answer says of its trials.
type Heading struct {
	Out       string `json:"out"`
	Case      string `json:"case"`
	Currency  string `json:"currency"`
	Steps     int    `json:"steps"`
	Scenarios int    `json:"scenarios"`
	Seed      uint64 `json:"seed"`
	// Notes are sentences that a reader must see before trusting the answer.
	Notes []string `json:"notes"`
}

func (f *Folder) answerPath() string { return filepath.Join(f.Dir, string(f.Manifest.Kind)+".json") }

// ReadAnswer fills in a Threshold or a Ranking, whichever the folder's kind has.
func (f *Folder) ReadAnswer(into any) error {
	text, err := os.ReadFile(f.answerPath())
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		return diag.At(f.Dir, 0, "this folder has no complete answer (%v); give the %s command again with --resume", err, f.Manifest.Kind)
	}
	return nil
}

// saveAnswer writes the JSON last, so that it marks a whole folder.
func (f *Folder) saveAnswer(answer any, table string, columns ...columnar.Filled) error {
	if err := columnar.WriteFile(filepath.Join(f.Dir, table, "part-0.parquet"), columns...); err != nil {
		return err
	}
	return SaveJSON(f.answerPath(), answer)
}

// SaveJSON replaces a file by an answer, whole or not at all.
func SaveJSON(path string, value any) error {
	return disk.Disk{}.Replace(path, func(draft *disk.Draft) error { return WriteJSON(draft, value) })
}

// WriteJSON writes an answer as it is stored.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
