package outputs_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"h2flow/outputs"
)

// folder is a small finished run. Any --out folder will do.
const folder = "../testdata/format1/run"

func Example() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	summary, err := run.Summary()
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range summary {
		fmt.Printf("scenario %d, %s: %.0f\n", row.Scenario, row.Policy, row.TotalCost)
	}
	// Output:
	// scenario 1, dynamic: 1569830
	// scenario 1, rule: 1735910
	// scenario 2, dynamic: 1799693
	// scenario 2, rule: 1956521
}

// The lowest pressure under one policy, without holding the table in memory.
func ExampleRows() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	var lowest *outputs.NodeRow
	for row, err := range outputs.Rows[outputs.NodeRow](context.Background(), run, outputs.Filter{Policies: []string{"rule"}}) {
		if err != nil {
			log.Fatal(err)
		}
		if lowest == nil || row.PressureBar < lowest.PressureBar {
			lowest = &row
		}
	}
	fmt.Printf("%.1f bar at %s, in step %d of scenario %d\n", lowest.PressureBar, lowest.Node, lowest.Step, lowest.Scenario)
	// Output:
	// 15.0 bar at =works, in step 0 of scenario 1
}

func ExampleRun_Events() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	for event, err := range run.Events(context.Background(), outputs.Filter{Policies: []string{"rule"}, Scenarios: []int{1}}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(event.Step, event.Kind, event.Element)
	}
	// Output:
	// 0 compressor_start booster
	// 1 storage_full tank
	// 5 shortfall_begin town
	// 6 storage_empty tank
	// 8 shortfall_end town
}

func ExampleRun_Compare() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	comparison, err := run.Compare()
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range comparison.Differences {
		fmt.Printf("%s saves %.0f against %s: %s\n", d.Cheaper, d.Saving, d.Dearer, d.Verdict)
	}
	// Output:
	// dynamic saves 161454 against rule: distinct
}

func ExampleRun_Verify() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	verification, err := run.Verify(context.Background(), outputs.Filter{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verification.Results, "results; broken:", verification.Err())
	// Output:
	// 4 results; broken: <nil>
}

func ExampleRun_Report() {
	run, err := outputs.Open(folder)
	if err != nil {
		log.Fatal(err)
	}
	report, err := run.Report(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	firstLine, _, _ := bytes.Cut(report.HTML, []byte("\n")) // a real program writes it to a file
	fmt.Printf("%s\n", firstLine)
	// Output:
	// <!doctype html>
}
