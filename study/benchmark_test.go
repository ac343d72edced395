package study_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/study"
)

// A policy that names nothing scores 0.
func ExampleBenchmark() {
	out, err := os.MkdirTemp("", "benchmark")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out)
	mine := policies.Spec{Name: "mine", New: func() control.Policy { return control.Rule{} }}
	scores, err := study.Benchmark(context.Background(), study.BenchmarkPlan{Out: out, Policies: []policies.Spec{mine}, Tasks: []string{"valley"}})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s: %.0f\n", scores.Suite, math.Abs(scores.Scores["mine"]))
	// Output: v1: 0
}
