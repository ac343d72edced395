package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain lets tests run this binary as "h2flow".
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"h2flow": main}) }

// TestScripts runs testdata/*.txtar. Besides the usual commands they have "status N h2flow ...", which expects an
// exit status, and $REPO, the root of the repository.
func TestScripts(t *testing.T) {
	repository, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("REPO", repository)
			return nil
		},
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
		UpdateScripts: os.Getenv("UPDATE_SCRIPTS") != "",
	})
}

func expectStatus(script *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		script.Fatalf("usage: status N command [argument...]")
	}
	if got := exitStatus(script.Exec(args[1], args[2:]...)); strconv.Itoa(got) != args[0] {
		script.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// exitStatus is -1 for a program that did not start or was killed.
func exitStatus(err error) int {
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}
