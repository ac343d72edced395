package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"h2flow/control/policies"
	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runtest"
	"h2flow/scenario"
	"h2flow/study"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func example(steps int) *scenario.Case {
	return must(scenario.Example("time.steps=" + strconv.Itoa(steps)))
}

// runOf runs a plan under some policies, and gives its folder.
func runOf(t testing.TB, plan study.Plan, names ...string) string {
	plan.Out, plan.Policies = filepath.Join(t.TempDir(), "run"), must(policies.Parse(names))
	must(study.Run(t.Context(), plan))
	return plan.Out
}

var notANumber = regexp.MustCompile(`\bNaN\b[^(;)]|[+-]Inf|%!|ZgotmplZ`)

// pageOf makes a report, and checks what must hold for any.
func pageOf(t *testing.T, dir string) *Page {
	t.Helper()
	page := must(Of(t.Context(), dir))
	html := must(page.HTML())
	if body := html[:bytes.LastIndex(html, []byte("<script>"))]; notANumber.Match(body) {
		at := notANumber.FindIndex(body)[0]
		t.Errorf("the page has %q", body[max(0, at-80):min(len(body), at+80)])
	}
	for name, svg := range page.Figures() {
		for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
			if _, err := decoder.Token(); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
	}
	return page
}

func (p *Page) block(id string) block {
	for _, s := range p.Sections {
		if at := slices.IndexFunc(s.Blocks, func(b block) bool { return b.ID == id }); at >= 0 {
			return s.Blocks[at]
		}
	}
	return block{}
}

func (p *Page) figureNames() string {
	return strings.ReplaceAll(strings.Join(slices.Sorted(maps.Keys(p.Figures())), " "), ".svg", "")
}

// fact is a row of a table, read with every column that names it.
type fact struct {
	policy, id     string
	scenario, step int
	value          float64
}

// facts reads a column from the Parquet files, with none of the report's code. Without an id column, it is the summary's.
func facts(t *testing.T, dir, table, idColumn, column string) (all []fact) {
	for _, path := range runtest.Files(t, dir, table) {
		err := columnar.Scan(path, nil, func(b *columnar.Batch) error {
			names, scenarios, ids, steps := b.Texts("policy"), b.Ints("scenario"), make([]string, b.Len), make([]int, b.Len)
			if idColumn != "" {
				ids, steps = b.Texts(idColumn), b.Ints("step")
			}
			for i, value := range b.Floats(column) {
				all = append(all, fact{names[i], ids[i], scenarios[i], steps[i], value})
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return all
}

// where gives the values of the facts that match.
func where(all []fact, match func(fact) bool) (values []float64) {
	for _, f := range all {
		if match(f) {
			values = append(values, f.value)
		}
	}
	return values
}

var firstNumber = regexp.MustCompile(`−?[0-9][0-9,]*(\.([0-9]+))?`)

// mustRead fails unless the first number in a text is a value, to the digits that it shows.
func mustRead(t *testing.T, what, text string, value float64) {
	t.Helper()
	found := firstNumber.FindStringSubmatch(text)
	if found == nil {
		t.Fatalf("%s: %q has no number", what, text)
	}
	shown := must(strconv.ParseFloat(strings.NewReplacer(",", "", "−", "-").Replace(found[0]), 64))
	if lastDigit := must(strconv.ParseFloat("1e-"+strconv.Itoa(len(found[2])), 64)); shown < value-lastDigit || shown > value+lastDigit {
		t.Errorf("%s reads %q, but is %v", what, text, value)
	}
}
