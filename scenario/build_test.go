package scenario

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"h2flow/physics"
)

func keysOf(t *testing.T, text string) Keys {
	t.Helper()
	var keys Keys
	if err := yaml.Unmarshal([]byte(text), &keys); err != nil {
		t.Fatal(err)
	}
	return keys
}

func mustBuild(t *testing.T, keys Keys, overrides ...string) *Case {
	t.Helper()
	c, err := Build(keys, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestABuiltCaseIsTheLoadedOne(t *testing.T) {
	loaded := mustLoad(t, everyKey)
	text, err := os.ReadFile(everyKey)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir("../testdata/cases")
	built := mustBuild(t, keysOf(t, string(text)), "name=every-key")
	expect(t, "case", built, loaded, exactly)
	expect(t, "hash", built.Hash(), loaded.Hash())
}

func TestABuiltCaseGetsTheMessagesOfAFile(t *testing.T) {
	place := regexp.MustCompile(`(?m)^case\.yaml:\d+: | on line \d+`)
	for _, mistake := range [][2]string{
		{"length_km: 10", "length_km: -10"}, {"length_km", "length"}, {"to: town", "to: tonw"}, {"id: town, p", "id: source, p"},
		{"p_min_bar: 20", "p_min_bar: 80"}, {"step: 1h, ", ""}, {"flow_kg_s: 10", "flow_kg_s: load"}, {"diameter_mm: 500", "diameter_mm: [1]"},
	} {
		text := strings.Replace(line, mistake[0], mistake[1], 1)
		_, fromFile := Parse("case.yaml", []byte(text))
		_, fromGo := Build(keysOf(t, text))
		if fromFile == nil || fromGo == nil {
			t.Fatalf("%q: got %v and %v", mistake, fromFile, fromGo)
		}
		sorted := func(text string) []string { return slices.Sorted(strings.SplitSeq(text, "\n")) }
		expect(t, mistake[1], sorted(fromGo.Error()), sorted(place.ReplaceAllString(fromFile.Error(), "")))
	}
}

func TestGoValues(t *testing.T) {
	berlin, _ := time.LoadLocation("Europe/Berlin")
	shape, keys := []float64{1, 2, 3, 4}, keysOf(t, line)
	keys["time"] = Keys{"start": time.Date(2024, 1, 1, 1, 0, 0, 0, berlin), "step": 90 * time.Minute, "steps": 3, "zone": berlin}
	keys["valves"] = []Keys{{"id": 7, "from": "source", "to": "town", "kind": physics.Regulator, "drop_max_bar": nil}}
	keys["compressors"] = []Keys{{"id": "k", "from": "source", "to": "town", "ratio_max": float32(1.1), "head_curve": []float64{0, 0, 5}, "available": []bool{true, false, true}}}
	keys["demands"] = []Keys{
		{"id": "a", "node": "town", "flow_kg_s": shape},
		{"id": "b", "node": "town", "flow_t_h": Profile{Scale: 7.2, Series: shape}},
		{"id": "c", "node": "town", "flow_kg_s": Keys{"series": []int{5, 6, 7}, "scale": 2}},
	}
	c := mustBuild(t, keys)
	shape[0] = 9
	expect(t, "time", c.TimeAt(1), time.Date(2024, 1, 1, 1, 30, 0, 0, time.UTC))
	expect(t, "flows", []Profile{c.Demands[0].Flow, c.Demands[1].Flow, c.Demands[2].Flow, c.CompressorAvailable[0]},
		[]Profile{{1, []float64{1, 2, 3}}, {2, []float64{1, 2, 3}}, {2, []float64{5, 6, 7}}, {1, []float64{1, 0, 1}}})
	expect(t, "links", []any{c.Network.Valves[0].ID, c.Network.Valves[0].Kind, c.Network.Compressors[0].RatioMax, c.Network.Compressors[0].HeadCurve.C},
		[]any{"7", physics.Regulator, 1.1, 5e5})
	expectToReload(t, c)

	loop := Keys{}
	loop["self"] = loop
	for want, flow := range map[string]any{
		"demands.a.flow_kg_s has 2 values for 3 steps": []float64{1, 2},
		"not NaN at step 1":                            []float64{1, math.NaN(), 3},
		"must be at least 0":                           []float64{1, -2, 3},
		"value 0 is none":                              []string{"1"},
		"must be a finite number":                      math.Inf(1),
		"cannot be a scenario.Demand":                  Demand{},
		"nest deeper":                                  loop,
	} {
		keys["demands"] = []Keys{{"id": "a", "node": "town", "flow_kg_s": flow}}
		if _, err := Build(keys); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
