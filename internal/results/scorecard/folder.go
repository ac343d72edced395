package scorecard

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/columnar"
	"h2flow/internal/results/studyfolder"
)

const cardFile, journalFile = "benchmark.json", "episodes.json"

// Journal is a benchmark's folder, with the episodes that are finished.
type Journal struct {
	Suite    string            `json:"suite"`
	Version  string            `json:"version"`
	Policies map[string]string `json:"policies"`
	Episodes []Episode         `json:"episodes"`

	dir string
}

// Holds says whether a path is the folder of a benchmark.
func Holds(dir string) bool {
	var j Journal
	return readJSON(filepath.Join(dir, journalFile), &j) == nil && j.Suite != ""
}

// Begin makes a folder for the card's policies or, with resume, enters one that was begun for the same.
func Begin(card *Card, resume bool) (*Journal, error) {
	j := &Journal{Suite: card.Suite, Version: card.Version, Policies: card.Policies, dir: card.Out}
	if !Holds(j.dir) {
		if err := checkEmpty(j.dir); err != nil {
			return nil, err
		}
		return j, j.save()
	}
	if !resume {
		return nil, diag.At(j.dir, 0, "this folder already holds a benchmark; add --resume to finish it, or give --out a new folder")
	}
	var held Journal
	if err := readJSON(filepath.Join(j.dir, journalFile), &held); err != nil {
		return nil, err
	}
	if held.Suite != j.Suite || held.Version != j.Version || !maps.Equal(held.Policies, j.Policies) {
		return nil, diag.At(j.dir, 0, "this benchmark was begun by h2flow %s, on suite %s, with the policies %v; repeat those, or give --out a new folder",
			held.Version, held.Suite, held.Policies)
	}
	j.Episodes = held.Episodes
	if err := os.Remove(filepath.Join(j.dir, cardFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return j, nil
}

func checkEmpty(dir string) error {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return diag.At(dir, 0, "this is a file; give --out a new folder")
	}
	entries, _ := os.ReadDir(dir) // what cannot be listed cannot be written either, and that error says more
	for _, entry := range entries {
		if name := entry.Name(); !strings.HasPrefix(name, ".") && name != "lost+found" {
			return diag.At(dir, 0, "this folder is not empty (it has %s) and holds no benchmark; give --out a new or empty folder", name)
		}
	}
	return nil
}

// Add keeps a finished episode.
func (j *Journal) Add(episode Episode) error {
	j.Episodes = append(j.Episodes, episode)
	return j.save()
}

func (j *Journal) save() error { return studyfolder.SaveJSON(filepath.Join(j.dir, journalFile), j) }

// Finish writes the tables, and last the card, which so marks a whole folder.
func (j *Journal) Finish(card *Card, episodes []Episode) error {
	rows := card.Tasks
	return errors.Join(
		columnar.WriteFile(filepath.Join(j.dir, "episodes", "part-0.parquet"),
			columnar.Texts("task", columnar.Pick(episodes, func(e Episode) string { return e.Task })),
			columnar.Texts("policy", columnar.Pick(episodes, func(e Episode) string { return e.Policy })),
			columnar.Ints("future", columnar.Pick(episodes, func(e Episode) int { return e.Future })),
			columnar.Floats("cost", columnar.Pick(episodes, func(e Episode) float64 { return e.Cost })),
			columnar.Floats("penalty", columnar.Pick(episodes, func(e Episode) float64 { return e.Penalty })),
			columnar.Floats("demand_kg", columnar.Pick(episodes, func(e Episode) float64 { return e.DemandKg })),
			columnar.Floats("unserved_kg", columnar.Pick(episodes, func(e Episode) float64 { return e.UnservedKg })),
			columnar.Floats("decision_ms", columnar.Pick(episodes, func(e Episode) float64 { return e.DecisionMs }))),
		columnar.WriteFile(filepath.Join(j.dir, "tasks", "part-0.parquet"),
			columnar.Texts("task", columnar.Pick(rows, func(r Row) string { return r.Task })),
			columnar.Texts("policy", columnar.Pick(rows, func(r Row) string { return r.Policy })),
			columnar.Floats("score", columnar.Pick(rows, func(r Row) float64 { return r.Score })),
			columnar.Floats("score_low", columnar.Pick(rows, func(r Row) float64 { return r.ScoreLow })),
			columnar.Floats("score_high", columnar.Pick(rows, func(r Row) float64 { return r.ScoreHigh })),
			columnar.Floats("cost", columnar.Pick(rows, func(r Row) float64 { return columnar.OrNaN(r.Cost) })),
			columnar.Floats("penalty", columnar.Pick(rows, func(r Row) float64 { return columnar.OrNaN(r.Penalty) })),
			columnar.Floats("unserved_share", columnar.Pick(rows, func(r Row) float64 { return columnar.OrNaN(r.UnservedShare) })),
			columnar.Floats("decision_ms", columnar.Pick(rows, func(r Row) float64 { return columnar.OrNaN(r.DecisionMs) }))),
		studyfolder.SaveJSON(filepath.Join(j.dir, cardFile), card))
}

// Read gives the card in a folder.
func Read(dir string) (*Card, error) {
	var card Card
	err := readJSON(filepath.Join(dir, cardFile), &card)
	for _, r := range card.Tasks {
		if r.Failure == nil && (r.Cost == nil || r.Penalty == nil || r.UnservedShare == nil || r.DecisionMs == nil) {
			err = errors.New("a row lacks a figure")
		}
	}
	if err != nil {
		return nil, diag.At(dir, 0, "this benchmark has no complete scores (%v); give its command again with --resume", err)
	}
	return &card, nil
}

func readJSON(path string, into any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, into)
}
