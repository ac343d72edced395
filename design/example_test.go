package design_test

import (
	"context"
	"fmt"
	"log"

	"h2flow/design"
)

func ExampleProblem_Solve() {
	problem, err := design.Example("gasnet")
	if err != nil {
		log.Fatal(err)
	}
	result, err := problem.Solve(context.Background(), design.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f %s a year\n", result.AnnualCost, result.Currency)
	for _, station := range result.Stations {
		fmt.Printf("%s: ratio %.3f\n", station.Node, station.Ratio)
	}
	// Output:
	// 6999382 USD a year
	// Gravenvoeren: ratio 1.444
	// Berneau: ratio 1.393
	// Liège: ratio 1.182
}
