package design

import (
	"embed"
	"strings"

	"h2flow/design/internal/spec"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// Problem is a design file that has been read and found sound.
type Problem struct{ file *spec.File }

// Load reads a design file. Each override is KEY=VALUE, such as costs.operation_per_hp_yr=1.6. The error lists
// every mistake with its line.
func Load(path string, overrides ...string) (*Problem, error) {
	text, err := table.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return read(path, text, overrides)
}

//go:embed examples/*.yaml
var examples embed.FS

// Example is a built-in problem: paper, storage, hydrogen or gasnet.
func Example(name string, overrides ...string) (*Problem, error) {
	text, err := examples.ReadFile("examples/" + name + ".yaml")
	if err != nil {
		files, _ := examples.ReadDir("examples") // it is embedded
		var names []string
		for _, file := range files {
			names = append(names, strings.TrimSuffix(file.Name(), ".yaml"))
		}
		return nil, diag.New("there is no example %q; the examples are %s", name, strings.Join(names, ", "))
	}
	return read(name+".yaml", text, overrides)
}

func read(path string, text []byte, overrides []string) (*Problem, error) {
	file, err := spec.Read(path, text, overrides)
	if err != nil {
		return nil, err
	}
	return &Problem{file}, nil
}
