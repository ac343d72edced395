package design_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"h2flow/design"
)

func TestStreamedJSONIsThatOfTheWholeResult(t *testing.T) {
	draws := &design.MonteCarlo{Draws: []design.Draw{{Scenario: 1, Stations: []string{"a"}}, {Scenario: 2}}}
	result := &design.Result{
		Name:     "\n\"states\": []",
		Warnings: []string{"states", `"draws": []`},
		Design:   design.Design{States: []design.State{{ID: "1"}, {ID: "2", Running: []design.Station{{Node: "a"}}}}, MonteCarlo: draws},
		Others:   []design.Design{{States: []design.State{}}, {States: []design.State{{ID: "3"}}, MonteCarlo: draws}},
	}
	var got bytes.Buffer
	if err := result.WriteJSON(&got); err != nil {
		t.Fatal(err)
	}
	if want, err := json.MarshalIndent(result, "", "  "); err != nil || got.String() != string(want)+"\n" {
		t.Errorf("got %s\nwant %s (%v)", &got, want, err)
	}
}
