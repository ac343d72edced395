package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers lists the rooms from the bottom up. A package belongs to the longest entry that is a prefix of its path. It may
// import its own room and those of earlier lines.
var layers = [][]string{
	{"internal/version", "internal/rng", "internal/solver", "physics"},
	{"storage", "internal/input"},
	{"scenario"},
	{"control", "internal/foresight", "internal/model"},
	{"engine", "control/internal", "internal/randomnet"},
	{"internal/run/protocol", "internal/results"},
	{"control/external"},
	{"control/policies"},
	{"internal/run", "internal/importer", "design"},
	{"internal/report"},
	{"outputs"},
	{"study"},
	{"cmd", "bench", "examples"},
}

// forbidden are imports that the layers would allow. An empty second entry stands for every other room.
var forbidden = []struct{ from, to, because string }{
	{"internal/solver", "", "the solver knows no gas"},
	{"internal/input", "physics", "reading a file knows no gas"},
	{"internal/results/invariants", "internal/model", "the checker shares no code with what it checks"},
	{"internal/results/invariants", "internal/solver", "the checker shares no code with what it checks"},
}

func within(pkg, folder string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

func roomOf(pkg string) (room string, layer int) {
	for i, rooms := range layers {
		for _, candidate := range rooms {
			if within(pkg, candidate) && len(candidate) > len(room) {
				room, layer = candidate, i
			}
		}
	}
	return room, layer
}

// imports gives the packages of this module that each of its packages imports, on any system, outside its tests.
func imports(t *testing.T) map[string][]string {
	t.Helper()
	graph := map[string][]string{}
	err := fs.WalkDir(os.DirFS(".."), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join("..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		ours := graph[path.Dir(name)]
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
			if pkg, found := strings.CutPrefix(imported, "h2flow/"); found && !slices.Contains(ours, pkg) {
				ours = append(ours, pkg)
			}
		}
		graph[path.Dir(name)] = ours
		return nil
	})
	if err != nil || len(graph["engine"]) == 0 {
		t.Fatalf("the sources were not read: %v", err)
	}
	return graph
}

func TestImportsPointOneWay(t *testing.T) {
	for pkg, imported := range imports(t) {
		room, layer := roomOf(pkg)
		if room == "" {
			t.Errorf("%s is in no room; move it, or add it to the layers", pkg)
			continue
		}
		for _, other := range imported {
			otherRoom, otherLayer := roomOf(other)
			if otherRoom == room {
				continue
			}
			if otherLayer >= layer {
				t.Errorf("%s imports %s, which is not below it", pkg, other)
			}
			for _, rule := range forbidden {
				if within(pkg, rule.from) && (rule.to == "" || within(other, rule.to)) {
					t.Errorf("%s imports %s, but %s", pkg, other, rule.because)
				}
			}
		}
	}
}

func TestInternalHasFewRooms(t *testing.T) {
	const most = 12
	entries, err := os.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	if rooms := slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return !entry.IsDir() }); len(rooms) > most {
		t.Errorf("internal/ has %d folders, and may have %d; put a helper in the room that uses it", len(rooms), most)
	}
}
