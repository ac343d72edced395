package protocol_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/run/protocol"
	"h2flow/scenario"
)

const caseText = `
format: 1
name: 'a "small" case'
time: {start: 2024-01-01T00:00:00Z, step: 30m, steps: 3}
electricity_price_per_mwh: 80
nodes:
  - {id: port, p_min_bar: 30, p_max_bar: 50, p_initial_bar: 45}
  - {id: out, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 46}
  - {id: 'Liège "\', p_min_bar: 30, p_max_bar: 70, p_initial_bar: 44}
pipes: [{id: line, from: out, to: 'Liège "\', length_km: 10, diameter_mm: 500}]
compressors: [{id: booster, from: port, to: out, ratio_max: 1.5, running_cost_per_h: 90, min_up_h: 2}]
supplies: [{id: tank, node: port, flow_max_kg_s: 9, price_per_kg: 1, electricity_kwh_kg: 50, stock_kg: 3600, ramp_kg_s_h: 4}]
demands: [{id: town, node: 'Liège "\', flow_kg_s: 5}]
storages: [{id: cave, node: out, capacity_kg: 1000, initial_kg: 400, inject_max_kg_s: 1, withdraw_max_kg_s: 2, inject_kwh_kg: 0.5}]
`

func load(t testing.TB) *scenario.Case {
	t.Helper()
	c, err := scenario.Parse("case.yaml", []byte(caseText))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func firstObservation(t testing.TB, c *scenario.Case) *control.Observation {
	t.Helper()
	future, err := c.Future(1, 0)
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := engine.New(future)
	if err != nil {
		t.Fatal(err)
	}
	return simulation.Observe()
}

// expect checks the values at paths such as nodes/pressure_bar/port.
func expect(t *testing.T, line []byte, want map[string]any) {
	t.Helper()
	var message any
	if err := json.Unmarshal(line, &message); err != nil || strings.Index(string(line), "\n") != len(line)-1 {
		t.Fatalf("not one line of JSON: %v\n%s", err, line)
	}
	for path, value := range want {
		got := message
		for key := range strings.SplitSeq(path, "/") {
			var found bool
			if got, found = got.(map[string]any)[key]; !found {
				t.Fatalf("no %s in %s", path, line)
			}
		}
		if !cmp.Equal(got, value, cmpopts.EquateApprox(1e-12, 0)) {
			t.Errorf("%s is %v, want %v", path, got, value)
		}
	}
}

func TestStartTellsTheCaseInItsOwnUnits(t *testing.T) {
	c := load(t)
	expect(t, protocol.NewCodec(c).Start(control.Setup{Case: c, Scenario: 4, Seed: 1<<63 + 9}), map[string]any{
		"type": "start", "name": `a "small" case`, "scenario": 4.0, "seed": 9.0, "steps": 3.0, "step_s": 1800.0,
		"gas/temperature_c": 10.0, "nodes/p_max_bar/port": 50.0, "nodes/volume_m3/out": math.Pi * 0.25 * 0.25 * 5000,
		"pipes/to/line": `Liège "\`, "pipes/length_km/line": 10.0, "pipes/diameter_mm/line": 500.0,
		"compressors/power_max_mw/booster": nil, "compressors/running_cost_per_h/booster": 90.0,
		"compressors/min_up_h/booster": 2.0, "compressors/when_off/booster": "bypass", "valves/kind": map[string]any{},
		"supplies/ramp_kg_s_h/tank": 4.0, "supplies/electricity_kwh_kg/tank": 50.0, "supplies/flow_max_kg_s/tank": 9.0,
		"demands/lost_load_per_kg/town": 30.0, "storages/inject_kwh_kg/cave": 0.5, "storages/volume_m3/cave": nil,
	})
}

func TestStepTellsTheStateAndAForecastThatEndsWithTheCase(t *testing.T) {
	c := load(t)
	codec := protocol.NewCodec(c)
	if err := codec.Answer([]byte(`{"forecast_steps": 1e18}`), control.NewDecision(c)); err != nil {
		t.Fatal(err)
	}
	expect(t, codec.Step(firstObservation(t, c)), map[string]any{
		"type": "step", "step": 0.0, "time": "2024-01-01T00:00:00Z", "electricity_price_per_mwh": 80.0, "storage_kg": 400.0,
		`nodes/pressure_bar/Liège "\`: 44.0, "compressors/running/booster": false, "compressors/available/booster": true,
		"supplies/price_per_kg/tank": 5.0, "supplies/available_kg_s/tank": 2.0, "demands/requested_kg_s/town": 5.0,
		"storages/level_kg/cave": 400.0, "forecast/electricity_price_per_mwh": []any{80.0, 80.0},
		"forecast/demands/requested_kg_s/town": []any{5.0, 5.0}, "forecast/compressors/available/booster": []any{true, true},
	})
}

func TestAnAnswerBecomesADecisionInSI(t *testing.T) {
	c := load(t)
	got, want := control.NewDecision(c), control.NewDecision(c)
	want.Supply[0], want.Storage[0], want.Linepack = control.At(0), control.At(-1.5), control.At(7000)
	want.Pressure[2], want.Running[0] = control.At(40e5), control.Stop
	err := protocol.NewCodec(c).Answer([]byte(`{"supply_kg_s": {"tank": 0}, "storage_kg_s": {"cave": -1.5}, "linepack_kg": 7e3,
		"pressure_bar": {"Li\u00e8ge \"\\": 40, "out": null}, "running": {"booster": false}}`), got)
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

var malformed = map[string]string{
	`null`:                              "is not a JSON object",
	`[]`:                                "is not a JSON object",
	`{`:                                 "is not valid JSON",
	`{} {}`:                             "is not valid JSON",
	`{"linepack_kg": NaN}`:              "JSON has no NaN",
	`{"linepack_kg": 1e999}`:            "too large",
	`{"linepack_kg": "5"}`:              "expected a number",
	`{"storage": {}}`:                   `did you mean "storage_kg_s"?`,
	`{"storage_kg_s": 3}`:               "a value for each storage",
	`{"storage_kg_s": {"Cave": 1}}`:     `no storage "Cave"; did you mean "cave"?`,
	`{"supply_kg_s": {"tank": [1]}}`:    `"tank": expected a number`,
	`{"running": {"booster": 1}}`:       "expected true or false",
	`{"running": {"booster": {"a":1}}}`: "expected true or false",
	`{"forecast_steps": -1}`:            "a whole number",
	`{"forecast_steps": 1.5}`:           "a whole number",
}

func TestMalformedAnswersAreNamed(t *testing.T) {
	c := load(t)
	for answer, want := range malformed {
		err := protocol.NewCodec(c).Answer([]byte(answer), control.NewDecision(c))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", answer, err, want)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	for answer := range malformed {
		f.Add([]byte(answer))
	}
	f.Add([]byte(`{"pressure_bar": {"out": 1e308}, "forecast_steps": 9}`))
	c := load(f)
	f.Fuzz(func(t *testing.T, answer []byte) {
		codec, decision := protocol.NewCodec(c), control.NewDecision(c)
		if err := codec.Answer(answer, decision); err != nil {
			if strings.ContainsAny(err.Error(), "\n\033") {
				t.Errorf("the message is not plain text: %q", err)
			}
			return
		}
		for _, pressure := range decision.Pressure {
			if math.IsInf(pressure.Value, 0) || math.IsNaN(pressure.Value) {
				t.Errorf("a pressure of %v", pressure.Value)
			}
		}
		if codec.ForecastSteps < 0 || codec.ForecastSteps > c.Steps {
			t.Errorf("a forecast of %d steps", codec.ForecastSteps)
		}
	})
}

func BenchmarkStep(b *testing.B) {
	c, err := scenario.Example()
	if err != nil {
		b.Fatal(err)
	}
	codec, seen := protocol.NewCodec(c), firstObservation(b, c)
	b.ReportAllocs()
	for b.Loop() {
		codec.Step(seen)
	}
}
