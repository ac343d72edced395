package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/example"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/table"
	"h2flow/internal/input/units"
)

// Load reads a case from its file, from a folder that holds a case.yaml, or from a run folder. Overrides are
// written as for --set: "storages.Loenhout.capacity_kg=4e7", "time.steps=168". The error lists every mistake,
// each with its file and line. A path such as "v1:mesh" names a task of the benchmark.
func Load(path string, overrides ...string) (*Case, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if path, err = caseIn(path); err != nil {
			return nil, err
		}
	} else if task, isTask := strings.CutPrefix(path, example.Suite+":"); err != nil && isTask {
		files, err := example.TaskFiles(task)
		if err != nil {
			return nil, err
		}
		return loadBuiltIn(files, overrides)
	}
	text, err := table.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, text, overrides...)
}

func caseIn(folder string) (string, error) {
	for _, path := range []string{filepath.Join(folder, casefile.Name), filepath.Join(folder, "case", casefile.Name)} {
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return path, nil
		}
	}
	return "", diag.At(folder, 0, "this folder holds no %s and no run; name the case's own file", casefile.Name)
}

// Parse is Load for a case whose text is at hand. The files that it names are looked for beside path.
func Parse(path string, text []byte, overrides ...string) (*Case, error) {
	return (&loader{file: schema.Beside{Path: path, ReadFile: table.ReadFile}}).load(text, overrides)
}

// Example is the built-in case: the Belgian network over a synthetic year.
func Example(overrides ...string) (*Case, error) { return loadBuiltIn(example.Files(), overrides) }

func loadBuiltIn(files map[string][]byte, overrides []string) (*Case, error) {
	l := &loader{file: schema.Beside{Path: casefile.Name, ReadFile: func(path string) ([]byte, error) {
		if data, ok := files[path]; ok {
			return data, nil
		}
		return table.ReadFile(path)
	}}}
	return l.load(files[casefile.Name], overrides)
}

// definition is a case as it was written and checked. Each scenario's Case is built from it.
type definition struct {
	root  *schema.Record
	name  string
	start time.Time
	step  time.Duration
	steps int

	// gas converts volumes and energies: a scenario's factors apply after that, in SI.
	gas         units.Gas
	nodes       map[string]int
	columns     map[string][]float64 // by the name that the case uses, one value a step
	gasValue    float64              // where the case gives none
	uncertainty uncertainty
	outages     []Outage

	readings, warnings []string
}

// loader reads one case.
type loader struct {
	schema.Reader
	*definition
	file schema.Beside
	// given holds the series that a program gave as values.
	given map[string][]float64
	// timeZone is that of times without an offset; nil for UTC.
	timeZone *time.Location
}

func (l *loader) load(text []byte, overrides []string) (*Case, error) {
	l.definition = &definition{}
	tree, err := l.parse(text)
	if err != nil {
		return nil, err
	}
	return l.read(tree, overrides)
}

func (l *loader) read(tree *document.Node, overrides []string) (*Case, error) {
	if err := refuseOtherFormats(tree); err != nil {
		return nil, err
	}
	l.OpenTable = l.openSection
	l.Prepare(casefile.Keys, tree, overrides)
	l.root = l.Read(casefile.Keys, tree)
	l.warnings = append(l.warnings, l.Warnings...)
	if l.name = l.root.Text("name"); l.name == "" {
		l.name = strings.TrimSuffix(filepath.Base(l.file.Path), filepath.Ext(l.file.Path))
	}

	timed := l.readTime()
	l.readGas()
	l.checkElements()
	l.readSeries(timed)
	l.readRules(timed)
	if err := l.Err(); err != nil {
		return nil, err
	}
	c := l.assemble(nil)
	if !l.root.Has("gas_value") {
		l.gasValue = meanSupplyPrice(c)
		c.GasValue = l.gasValue
		c.fingerprint = c.currentFingerprint()
	}
	l.warnOfLikelyMistakes(c)
	return c, nil
}

// parse reads the case's own file, and warns if its encoding had to be guessed.
func (l *loader) parse(text []byte) (*document.Node, error) {
	if bytes.HasPrefix(text, []byte("PK\x03\x04")) {
		return nil, diag.At(l.file.Path, 0, "this is a workbook or an archive, not a case; a case names its sheets, as in `pipes: %s#Pipes`, "+
			"and `h2flow init --tables` writes one to start from", filepath.Base(l.file.Path))
	}
	tree, doubt, err := document.ParseAsStated(l.file.Path, text)
	if doubt != "" {
		l.warn(document.Place{File: l.file.Path}, "%s", doubt)
	}
	return tree, err
}

// refuseOtherFormats spares the user a list of unknown keys when the file is not for this reader at all.
func refuseOtherFormats(tree *document.Node) error {
	format := tree.Field("format")
	if version, err := strconv.ParseFloat(format.Text, 64); err == nil && version > casefile.Format {
		return format.Problem("this case is in format %s, and this h2flow reads format %d; use a newer h2flow", format.Text, casefile.Format)
	}
	switch has := func(key string) bool { return tree.Field(key).Kind != document.Null }; {
	case tree.Kind != document.Mapping:
		return tree.Problem("this is not a case, which is YAML or JSON with keys such as time and nodes; `h2flow init` writes one, and `h2flow import` converts other formats")
	case has("deliveries") && !has("nodes"):
		return tree.Problem("this is a design file, not a case; give it to `h2flow design`")
	case has("module") && has("class"):
		return tree.Problem("this is a pandapipes network, not a case; convert it with `h2flow import`")
	}
	return nil
}

func (l *loader) openSection(name *document.Node) (*table.Table, error) {
	t, err := l.file.Open(name.Place, name.Text, table.Options{Decimal: l.Decimal, Encoding: l.Encoding})
	if err == nil {
		l.readings = append(l.readings, fmt.Sprintf("%s: %s", t.File, t.Describe()))
	}
	return t, err
}

func (l *loader) warn(place document.Place, format string, args ...any) {
	l.warnings = append(l.warnings, place.Problem(format, args...).Error())
}

// Warnings lists what is valid in the case but probably a mistake.
func (c *Case) Warnings() []string {
	if c.source == nil {
		return nil
	}
	return c.source.warnings
}

// Readings says how each table and series file was read: its encoding, separator, zone and so on. For each series
// in use it then gives the column, zone, unit and first values.
func (c *Case) Readings() []string {
	if c.source == nil {
		return nil
	}
	return c.source.readings
}
