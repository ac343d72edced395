//go:build unix

package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestCheckStopsAtTheFirstSignal(t *testing.T) {
	path := filepath.Join(t.TempDir(), "case.yaml")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	check := launch(t, "h2flow", "check", path)
	neverWritten, err := os.OpenFile(path, os.O_WRONLY, 0) // returns once check has begun to read
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = neverWritten.Close() }()
	if err := check.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	check.mustEndWith(t, exitInterrupted)
}
