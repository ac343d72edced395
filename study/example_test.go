package study_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/scenario"
	"h2flow/study"
)

// thrifty stops buying, and lives on the tank, whenever the next step's gas will be cheaper.
type thrifty struct {
	steps int
	next  *scenario.Inputs
}

func (p *thrifty) Start(_ context.Context, setup control.Setup) error {
	p.steps, p.next = setup.Case.Steps, setup.Case.NewInputs()
	return nil
}

func (p *thrifty) Decide(seen *control.Observation, decision *control.Decision) error {
	if seen.Step+1 == p.steps {
		return nil
	}
	seen.Forecast.Inputs(seen.Step+1, p.next)
	if p.next.SupplyPrice[0] < seen.Inputs.SupplyPrice[0] {
		decision.Supply[0] = control.At(0)
	}
	return nil
}

// A program races its own policy against a built-in one. The town takes 3,600 kg an hour and the tank holds as
// much. Gas costs 4, 3 and 2 in the three hours. Rule keeps the tank full and pays 3,600 × (4 + 3 + 2). Thrifty
// empties it in the first hour and fills it in the last, and pays 3,600 × (3 + 2 + 2).
func Example() {
	c, err := scenario.Load("testdata/town.yaml")
	if err != nil {
		log.Fatal(err)
	}
	builtIn, err := policies.Parse([]string{"rule"})
	if err != nil {
		log.Fatal(err)
	}
	mine := policies.Spec{Name: "thrifty", Definition: "version 1", New: func() control.Policy { return &thrifty{} }}

	out, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out) // a real program keeps it, for "h2flow compare" and "h2flow report"

	results, err := study.Run(context.Background(), study.Plan{Case: c, Out: out, Policies: append(builtIn, mine)})
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range results {
		fmt.Printf("%s: %.0f\n", result.Policy, result.TotalCost)
	}
	// Output:
	// rule: 32400
	// thrifty: 25200
}
