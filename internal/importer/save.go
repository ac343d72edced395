package importer

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
	"h2flow/internal/results/disk"
)

// checksumPrefix begins a case's first line, which tells an untouched import from work that must not be overwritten.
const checksumPrefix = "# h2flow import "

func checksumLine(text, series []byte) []byte {
	sum := sha256.Sum256(append(append([]byte{}, text...), series...))
	return fmt.Appendf(nil, "%s%x\n", checksumPrefix, sum[:6])
}

func (r *Result) seriesPath() string {
	return filepath.Join(filepath.Dir(r.out), stem(r.out)+"-series.csv")
}

// Save writes the case and its series, and gives their paths. Unless forced, it replaces only an import that nobody has edited.
func (r *Result) Save(force bool) ([]string, error) {
	if info, err := os.Stat(r.out); err == nil && info.IsDir() {
		return nil, diag.At(r.out, 0, "this is a folder; give --out the name of a file, such as %s", filepath.Join(r.out, "case.yaml"))
	}
	conflictingFile, seriesIsOurs := r.conflictingFile()
	if conflictingFile != "" && !force {
		return nil, diag.At(conflictingFile, 0, "this file exists, and was edited or not written by an import, so nothing was written; "+
			"choose another --out, or replace it with --force")
	}
	if r.series == nil && seriesIsOurs {
		if err := (disk.Disk{}).Remove(r.seriesPath()); err != nil {
			return nil, err
		}
	}
	paths := []string{r.out}
	if r.series != nil {
		if err := disk.WriteFile(r.seriesPath(), r.series); err != nil {
			return nil, err
		}
		paths = append(paths, r.seriesPath())
	}
	return paths, disk.WriteFile(r.out, append(checksumLine(r.text, r.series), r.text...))
}

// conflictingFile names a file that saving would destroy, and says whether the series there is that of an untouched import.
func (r *Result) conflictingFile() (path string, seriesIsOurs bool) {
	old, err := table.ReadFile(r.out)
	oldSeries, seriesErr := table.ReadFile(r.seriesPath())
	_, body, _ := bytes.Cut(old, []byte("\n"))
	switch {
	case bytes.HasPrefix(old, checksumLine(body, oldSeries)):
		return "", seriesErr == nil
	case len(old) > 0 && !bytes.HasPrefix(old, checksumLine(body, nil)), err != nil && exists(r.out):
		return r.out, false
	case r.series != nil && exists(r.seriesPath()) && !bytes.Equal(oldSeries, r.series):
		return r.seriesPath(), false
	}
	return "", false
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
