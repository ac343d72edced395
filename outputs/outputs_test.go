package outputs_test

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"math"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"h2flow/control/policies"
	"h2flow/internal/results/runtest"
	"h2flow/outputs"
	"h2flow/study"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func runValley(t *testing.T, workers int) string {
	plan := study.Plan{
		Case: runtest.Valley(t), Out: t.TempDir(), Scenarios: 5, Workers: workers,
		Policies: must(policies.Parse([]string{"rule,dynamic"})),
	}
	must(study.Run(t.Context(), plan))
	return plan.Out
}

func collect[T any](rows iter.Seq2[T, error]) (all []T, err error) {
	for row, err := range rows {
		if err != nil {
			return all, err
		}
		all = append(all, row)
	}
	return all, nil
}

// parseCSV gives the rows as printed records, sorted.
func parseCSV[T any](text string) (printed []string) {
	lines := must(csv.NewReader(strings.NewReader(text)).ReadAll())
	for _, cells := range lines[1:] {
		var row T
		for field, value := range reflect.ValueOf(&row).Elem().Fields() {
			at := slices.Index(lines[0], field.Tag.Get("json"))
			switch kind := value.Kind(); {
			case at < 0 && kind == reflect.Float64:
				value.SetFloat(math.NaN())
			case at < 0:
			case kind == reflect.Float64:
				value.SetFloat(must(strconv.ParseFloat(cells[at], 64)))
			case kind == reflect.Int:
				value.SetInt(must(strconv.ParseInt(cells[at], 10, 64)))
			case kind == reflect.Bool:
				value.SetBool(cells[at] == "true")
			case kind == reflect.String:
				value.SetString(strings.TrimPrefix(cells[at], "'")) // which guards a formula
			default:
				value.Set(reflect.ValueOf(must(time.Parse(time.RFC3339, cells[at]))))
			}
		}
		printed = append(printed, fmt.Sprint(row))
	}
	slices.Sort(printed)
	return printed
}

// checkTable holds the records against the CSV export, which does not go through them.
func checkTable[T outputs.Row](t *testing.T, run *outputs.Run, table string) {
	var text strings.Builder
	must(run.Export(t.Context(), &text, table, outputs.CSV, outputs.Filter{}))
	want := parseCSV[T](text.String())
	var got []string
	for _, row := range must(collect(outputs.Rows[T](t.Context(), run, outputs.Filter{}))) {
		got = append(got, fmt.Sprint(row))
	}
	slices.Sort(got)
	if len(got) == 0 || !slices.Equal(got, want) {
		t.Errorf("%s: %d records differ from the %d rows of the export", table, len(got), len(want))
	}
}

func TestEveryTableReadsAsRecords(t *testing.T) {
	for _, dir := range []string{runValley(t, 2), runtest.Format1("run")} {
		run := must(outputs.Open(dir))
		checkTable[outputs.SummaryRow](t, run, "summary")
		checkTable[outputs.StepRow](t, run, "steps")
		checkTable[outputs.NodeRow](t, run, "nodes")
		checkTable[outputs.PipeRow](t, run, "pipes")
		checkTable[outputs.CompressorRow](t, run, "compressors")
		checkTable[outputs.ValveRow](t, run, "valves")
		checkTable[outputs.SupplyRow](t, run, "supplies")
		checkTable[outputs.DemandRow](t, run, "demands")
		checkTable[outputs.StorageRow](t, run, "storages")
		checkTable[outputs.EventRow](t, run, "events")
		checkTable[outputs.DrawRow](t, run, "draws")
		checkTable[outputs.DecisionRow](t, run, "decisions")
		if dir != runtest.Format1("run") {
			checkTable[outputs.ShortfallRow](t, run, "shortfalls")
		}
		checkTable[outputs.BoundRow](t, run, "bounds")
		checkTable[outputs.TimingRow](t, run, "timings")
	}
}

func TestRowsComeInOneOrderWhateverTheWorkers(t *testing.T) {
	read := func(workers int) []outputs.NodeRow {
		return must(collect(outputs.Rows[outputs.NodeRow](t.Context(), must(outputs.Open(runValley(t, workers))), outputs.Filter{})))
	}
	alone := read(1)
	if !slices.IsSortedFunc(alone, func(a, b outputs.NodeRow) int {
		return cmp.Or(a.Scenario-b.Scenario, cmp.Compare(a.Policy, b.Policy), a.Step-b.Step)
	}) {
		t.Error("the rows are not by scenario, policy and step")
	}
	if !reflect.DeepEqual(alone, read(4)) {
		t.Error("four workers give other rows than one")
	}
}

func TestFiltersAndFaultsOfReading(t *testing.T) {
	dir := runValley(t, 2)
	run := must(outputs.Open(dir))
	steps := func(ctx context.Context, filter outputs.Filter) ([]outputs.StepRow, error) {
		return collect(outputs.Rows[outputs.StepRow](ctx, run, filter))
	}
	rows := must(steps(t.Context(), outputs.Filter{Policies: []string{"rule"}, Scenarios: []int{4, 2}}))
	if len(rows) != 24 || rows[0].Scenario != 2 || rows[23].Scenario != 4 || rows[11].Policy != "rule" {
		t.Errorf("rule in scenarios 2 and 4 gives %+v", rows)
	}
	for want, filter := range map[string]outputs.Filter{`no policy "rul"`: {Policies: []string{"rul"}}, "no scenario 9, only 1-5": {Scenarios: []int{9}}} {
		if _, err := steps(t.Context(), filter); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v", filter, err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := steps(ended, outputs.Filter{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
	lost := runtest.Files(t, dir, "steps")[1]
	if err := os.Remove(lost); err != nil {
		t.Fatal(err)
	}
	if _, err := steps(t.Context(), outputs.Filter{}); err == nil || !strings.Contains(err.Error(), lost) {
		t.Errorf("a lost file gives %v", err)
	}
}
