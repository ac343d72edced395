package design

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
)

const (
	resultFile  = "design.json"
	problemFile = "problem.yaml"
)

// Save writes the result into a folder: design.json, the Parquet tables, the problem as it was solved, and a
// case of each design for the simulator. It replaces files of those names.
func (r *Result) Save(dir string) error {
	for _, name := range slices.Sorted(maps.Keys(r.files)) {
		if err := disk.WriteFile(filepath.Join(dir, name), r.files[name]); err != nil {
			return err
		}
	}
	if err := r.saveTables(dir); err != nil {
		return err
	}
	// It is last, so that it marks a whole folder.
	return disk.Disk{}.Replace(filepath.Join(dir, resultFile), func(draft *disk.Draft) error { return r.WriteJSON(draft) })
}

// ReadResult reads a folder that Save wrote. For any other folder, the error wraps fs.ErrNotExist.
func ReadResult(dir string) (*Result, error) {
	path := filepath.Join(dir, resultFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(diag.At(dir, 0, "is not a folder that `h2flow design --out` wrote"), err)
	}
	var result Result
	if err == nil {
		err = json.Unmarshal(text, &result)
	}
	switch {
	case err != nil:
		return nil, diag.At(path, 0, "cannot be read: %v", err)
	case result.Format > resultFormat:
		return nil, diag.At(path, 0, "has format %d, which needs a newer h2flow", result.Format)
	case result.Format < 1 || slices.ContainsFunc(result.Designs(), func(d Design) bool { return len(d.Nodes) != len(d.Pipes)+1 }):
		return nil, diag.At(path, 0, "holds no complete design; run `h2flow design` again")
	}
	return &result, nil
}
