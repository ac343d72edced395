package runfolder

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"h2flow/internal/input/diag"
	"h2flow/internal/version"
)

const (
	// format is the layout that this program writes, and the newest that it reads.
	format = 1
	// A folder that this version began never has the table of shortfalls.
	versionWithoutShortfalls = "0.1.0"

	manifestFile = "manifest.json"
	caseFolder   = "case"
	caseFile     = "case.yaml"
)

// Manifest says what a run is and what it is meant to hold. It has nothing that differs between the shards of
// a run, so their folders can be copied over one another.
type Manifest struct {
	Format   int    `json:"format"`
	Version  string `json:"version"`
	CaseName string `json:"case_name"`
	CaseHash string `json:"case_hash"`
	// CaseFiles has the SHA-256 of each file in case/.
	CaseFiles map[string]string `json:"case_files"`
	Currency  string            `json:"currency"`
	Seed      uint64            `json:"seed"`
	Steps     int               `json:"steps"`
	Tables    []string          `json:"tables"`
	// Policies and Scenarios sum up Plan: its names, and how many scenarios it has.
	Policies  []string  `json:"policies"`
	Scenarios int       `json:"scenarios"`
	Plan      []Planned `json:"plan"`
}

// Planned is a policy of a run, with the scenarios that were asked of it.
type Planned struct {
	Policy     string `json:"policy"`
	Definition string `json:"definition"`
	Scenarios  Set    `json:"scenarios"`
}

// Planned finds a policy's entry, or nil.
func (m *Manifest) Planned(policy string) *Planned {
	if i := slices.IndexFunc(m.Plan, func(p Planned) bool { return p.Policy == policy }); i >= 0 {
		return &m.Plan[i]
	}
	return nil
}

// AllScenarios is the scenarios that were asked of any policy.
func (m *Manifest) AllScenarios() (all Set) {
	for _, planned := range m.Plan {
		all = all.Union(planned.Scenarios)
	}
	return all
}

// extend adds scenarios or a policy to the plan.
func (m *Manifest) extend(more Planned) {
	if known := m.Planned(more.Policy); known != nil {
		known.Definition, known.Scenarios = more.Definition, known.Scenarios.Union(more.Scenarios)
	} else {
		m.Plan, m.Policies = append(m.Plan, more), append(m.Policies, more.Policy)
	}
	m.Scenarios = m.AllScenarios().Len()
}

func (m *Manifest) encode() []byte {
	text, _ := json.MarshalIndent(m, "", "  ") // plain values always encode
	return append(text, '\n')
}

// errNoRun says that a folder has no manifest of ours.
var errNoRun = errors.New("no run")

// Holds says whether a path is a run folder, of any format.
func Holds(dir string) bool {
	_, err := readManifest(dir)
	return !errors.Is(err, errNoRun)
}

func readManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, err
	}
	if err != nil {
		return nil, errNoRun
	}
	var head struct {
		Format   int
		Version  any
		CaseHash any `json:"case_hash"`
	}
	err = json.Unmarshal(text, &head)
	if head.CaseHash == nil && head.Format <= format && !exists(filepath.Join(dir, Summary, emptyFile)) {
		return nil, errNoRun
	}
	if head.Format > format {
		return nil, diag.At(path, 0, "this run has format %d, from a newer h2flow (%v); version %s reads up to format %d, so upgrade h2flow",
			head.Format, head.Version, version.Number, format)
	}
	m := new(Manifest)
	if err == nil {
		err = json.Unmarshal(text, m)
	}
	if err == nil && (m.Format < 1 || m.CaseHash == "" || m.Steps < 1) {
		err = errors.New("format, case_hash or steps is missing")
	}
	if err != nil {
		return nil, diag.At(path, 0, "the manifest is damaged (%v); restore it from a copy, or from the same command run with --prepare and another --out", err)
	}
	return m, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }
