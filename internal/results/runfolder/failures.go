package runfolder

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"h2flow/internal/results/disk"
)

const (
	// FailuresFolder has a file of JSON lines for each process in which a scenario failed.
	FailuresFolder = "failures"
	failurePattern = "*.jsonl"
)

// Failure is a scenario that ended in an error. None of its rows are in the tables.
type Failure struct {
	Key
	// Step is where it ended, or -1 for before the first.
	Step    int    `json:"step"`
	Message string `json:"message"`
}

func (f Failure) String() string { return fmt.Sprintf("%s: %s", f.Key, f.Message) }

// Fail records a failure.
func (f *Folder) Fail(failure Failure) error {
	return f.locked(context.Background(), func() error {
		return f.disk.Append(filepath.Join(f.dir, FailuresFolder, f.token+".jsonl"), encodeFailures(failure))
	})
}

func encodeFailures(failures ...Failure) []byte {
	var lines bytes.Buffer
	for _, failure := range failures {
		_ = json.NewEncoder(&lines).Encode(failure) // plain values always encode
	}
	return lines.Bytes()
}

// eachFailureFile skips a line that a crash cut short: its scenario counts as missing.
func eachFailureFile(dir string, visit func(name string, failures []Failure) error) error {
	names, err := list(dir, FailuresFolder, failurePattern)
	if err != nil {
		return err
	}
	for _, name := range names {
		text, err := os.ReadFile(filepath.Join(dir, FailuresFolder, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		var failures []Failure
		for line := range bytes.Lines(text) {
			if failure := (Failure{}); json.Unmarshal(line, &failure) == nil {
				failures = append(failures, failure)
			}
		}
		if err := visit(name, failures); err != nil {
			return err
		}
	}
	return nil
}

// forgetFailures drops the failures of work that is about to be tried again. The folder must be locked.
func (f *Folder) forgetFailures(retried Work) error {
	return eachFailureFile(f.dir, func(name string, failures []Failure) error {
		before := len(failures)
		switch failures = slices.DeleteFunc(failures, func(old Failure) bool { return retried.Has(old.Key) }); len(failures) {
		case 0:
			return f.remove(FailuresFolder, name)
		case before:
			return nil
		}
		return f.replace(filepath.Join(FailuresFolder, name), disk.Bytes(encodeFailures(failures...)))
	})
}
