package example

import (
	"embed"
	"path"
	"slices"
	"strings"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/diag"
)

// Suite names the benchmark's cases. They are files, not generated on demand, so that they stay as they were released.
const Suite = "v1"

// Tasks are the suite's cases, in the order of its tables.
var Tasks = []string{"belgium", "valley", "mesh", "outages", "national"}

//go:embed v1
var suite embed.FS

// TaskFiles gives a task's case and its series by file name.
func TaskFiles(task string) (map[string][]byte, error) {
	if !slices.Contains(Tasks, task) {
		return nil, diag.New("suite %s has no task %q (there are %s)%s", Suite, task, strings.Join(Tasks, ", "), diag.Suggest(task, Tasks))
	}
	files := map[string][]byte{}
	for _, name := range []string{casefile.Name, "series.csv"} {
		files[name], _ = suite.ReadFile(path.Join(Suite, task, name)) // embedded
	}
	return files, nil
}
