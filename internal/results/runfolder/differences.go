package runfolder

import (
	"fmt"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
)

// checkSameRun refuses a request whose results could not stand beside those in the folder, and says why.
func (f *Folder) checkSameRun() error {
	held, asked := f.manifest, f.request
	var differences []string
	differ := func(what string, held, asked any) {
		differences = append(differences, fmt.Sprintf("%s: %v in the folder, %v now", what, held, asked))
	}
	if held.Seed != asked.Seed {
		differ("seed", held.Seed, asked.Seed)
	}
	if held.Steps != asked.Case.Steps {
		differ("steps", held.Steps, asked.Case.Steps)
	}
	if !slices.Equal(held.Tables, asked.Tables) {
		differ("tables", strings.Join(held.Tables, ","), strings.Join(asked.Tables, ","))
	}
	differences = append(differences, f.caseDifferences()...)
	for _, planned := range asked.Plan {
		known := held.Planned(planned.Policy)
		if known == nil || known.Definition == planned.Definition {
			continue
		}
		// A policy that has never worked may be put right under its name.
		if used, err := f.inUse(planned.Policy); err != nil {
			return err
		} else if used {
			differ("policy "+planned.Policy, known.Definition, planned.Definition)
		}
	}
	if len(differences) == 0 {
		return nil
	}
	return diag.At(f.dir, 0, "this folder holds a different run:\n  %s\nRepeat the settings that it was begun with, or give --out a new folder.",
		strings.Join(differences, "\n  "))
}

func (f *Folder) caseDifferences() []string {
	const mostShown = 12
	asked := f.request.Case
	if f.manifest.CaseHash == asked.Hash() {
		return nil
	}
	held, err := loadCase(f.dir, f.manifest)
	if err != nil {
		return []string{fmt.Sprintf("case: its hash differs, and %v", err)}
	}
	if held.Hash() == asked.Hash() {
		return nil // the same case, which another version hashed differently
	}
	lines := held.Differences(asked)
	if len(lines) == 0 {
		lines = []string{"its content differs"}
	} else if len(lines) > mostShown {
		lines = append(lines[:mostShown], fmt.Sprintf("and %d more differences", len(lines)-mostShown))
	}
	for i := range lines {
		lines[i] = "case: " + lines[i]
	}
	return lines
}

// inUse says whether a policy has results, or a process that is working on some.
func (f *Folder) inUse(policy string) (bool, error) {
	run, err := Open(f.dir)
	if err != nil {
		return false, err
	}
	claims, err := f.otherClaims()
	return slices.ContainsFunc(append(claims, run.done), func(w Work) bool { return w[policy].Len() > 0 }), err
}
