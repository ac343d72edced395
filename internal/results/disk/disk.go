// Package disk changes files so that a crash or a power cut leaves the old state or the new, never a mixture:
// a file is written under another name, synced, renamed, and its folder synced.
package disk

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
	"unicode"
)

// Disk is the file system. Its zero value is ready for use.
type Disk struct {
	// Before, if set, sees every change before it is made and may fail it, as a full disk would.
	Before func(Change) error
}

// Change is one of mkdir, write, sync, rename and remove. Only a rename has a From.
type Change struct{ Operation, Path, From string }

func (d Disk) do(change Change, apply func() error) error {
	if d.Before != nil {
		if err := d.Before(change); err != nil {
			return &fs.PathError{Op: change.Operation, Path: change.Path, Err: err}
		}
	}
	return apply()
}

// MakeFolder makes a folder and its parents, unless they exist.
func (d Disk) MakeFolder(path string) error {
	return d.do(Change{Operation: "mkdir", Path: path}, func() error { return os.MkdirAll(path, 0o777) })
}

// Rename moves a file into place. SyncFolder makes the move last.
func (d Disk) Rename(from, to string) error {
	return d.do(Change{"rename", to, from}, func() error { return os.Rename(from, to) })
}

// Remove deletes a file or a folder, if it is there.
func (d Disk) Remove(path string) error {
	return d.do(Change{Operation: "remove", Path: path}, func() error { return os.RemoveAll(path) })
}

// SyncFolder makes a folder's list of names survive a power cut.
func (d Disk) SyncFolder(path string) error {
	return d.do(Change{Operation: "sync", Path: path}, func() error {
		if runtime.GOOS == "windows" {
			return nil // folders cannot be synced there, and NTFS journals their changes
		}
		folder, err := os.Open(path)
		if err != nil {
			return err
		}
		defer folder.Close()
		return sync(folder)
	})
}

// sync accepts that some network and virtual file systems have nothing to sync.
func sync(file *os.File) error {
	if err := file.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// Replace gives path the content that write produces, all at once. The draft waits beside it under a hidden name.
func (d Disk) Replace(path string, write func(*Draft) error) error {
	folder := filepath.Dir(path)
	return d.ReplaceVia(filepath.Join(folder, ".h2flow-"+rand.Text()[:8]+".tmp"), path, write)
}

// ReplaceVia is Replace with a chosen place for the draft, on the same file system.
func (d Disk) ReplaceVia(draftPath, path string, write func(*Draft) error) error {
	folder := filepath.Dir(path)
	if err := d.MakeFolder(folder); err != nil {
		return err
	}
	draft := d.NewDraft(draftPath)
	defer draft.Discard()
	if err := write(draft); err != nil {
		return err
	}
	if err := draft.Seal(); err != nil {
		return err
	}
	if err := d.Rename(draftPath, path); err != nil {
		return err
	}
	return d.SyncFolder(folder)
}

// Bytes is content for Replace that is already in memory.
func Bytes(content []byte) func(*Draft) error {
	return func(draft *Draft) error {
		_, err := draft.Write(content)
		return err
	}
}

// WriteFile replaces a file all at once, and makes its folder if need be.
func WriteFile(path string, content []byte) error { return Disk{}.Replace(path, Bytes(content)) }

// NewFolder makes a folder under parent that did not exist, named after a title and the time.
func NewFolder(parent, title string) (string, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	stem := filepath.Join(parent, plainName(title)+time.Now().Format("-20060102-150405"))
	for n, path := 2, stem; ; n++ {
		if err := os.Mkdir(path, 0o777); !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		path = fmt.Sprintf("%s-%d", stem, n)
	}
}

// plainName keeps of a title what needs no quoting in a shell, a glob or a query.
func plainName(title string) string {
	const longest = 40
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := []rune(strings.Join(words, "-"))
	if len(name) == 0 {
		return "run"
	}
	return string(name[:min(len(name), longest)])
}

// Append adds to a file that may be lost in a power cut, and makes it if need be.
func (d Disk) Append(path string, content []byte) error {
	if err := d.MakeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	return d.do(Change{Operation: "write", Path: path}, func() error {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		if err != nil {
			return err
		}
		_, err = file.Write(content)
		return errors.Join(err, file.Close())
	})
}
