package scenario

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"h2flow/internal/input/diag"
)

// refusal gives the lines of the error, with paths relative to the case.
func refusal(t *testing.T, contents files, overrides ...string) []string {
	t.Helper()
	folder := writeFiles(t, contents)
	_, err := Load(folder, overrides...)
	if !diag.Is(err) {
		t.Errorf("%q %q: got %v, want a problem", contents, overrides, err)
		return nil
	}
	return strings.Split(strings.ReplaceAll(err.Error(), folder+string(filepath.Separator), ""), "\n")
}

func expectLines(t *testing.T, got []string, want ...string) {
	t.Helper()
	ok := len(got) == len(want)
	for i := 0; ok && i < len(got); i++ {
		ok = strings.Contains(got[i], want[i])
	}
	if !ok {
		t.Errorf("got\n  %s\nwant\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
}

func TestOneMistakeGivesOneMessage(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{"length_km", "lenght_km", `case.yaml:6: pipes.line: unknown key "lenght_km"; did you mean "length_km"?`},
		{"length_km", "length_kn", `case.yaml:6: pipes.line: unknown unit in "length_kn"; the usual ones are length_cm, length_ft, length_in, length_km`},
		{"length_km", "length", `"length" needs a unit; write one of length_cm, length_ft,`},
		{"flow_kg_s", "flow_m3_h", "write flow_nm3_h for 0 °C or flow_sm3_h for 15 °C"},
		{"flow_kg_s", "flow_tonnes_per_year", `did you mean "flow_t_yr"?`},
		{"p_min_bar: 20", "min_pressure_bar: 20", `did you mean "p_min_bar"?`},
		{"length_km", "owner: us, length_km", `If it is only for your own use, call it "x-owner"`},
		{"length_km: 10", "length_km: 0", "is a valve with kind: open"},
		{"p_min_bar: 20", "p_min_bar: 0", "for atmospheric pressure, write p_min_barg: 0"},
		{"flow_kg_s: 10", "flow_kg_s: -10", "is a supply"},
		{"pipes:", "compressors: [{id: c, from: source, to: town, ratio_max: 2, efficiency: 85}]\npipes:", "write 85% as 0.85"},
		{"length_km: 10", "length_km: 10, length_mi: 6", "length is given twice, as length_km (line 6) and as length_mi"},
		{"length_km: 10, ", "", "case.yaml:6: pipes.line: length_km is missing"},
		{"length_km: 10", "length_km:10", "put a space after the colon"},
		{"length_km: 10", "length_km: 10,5", `stray "5"`},
		{"length_km: 10", `length_km: "1,234"`, "set `decimal`"},
		{"length_km: 10", "length_km: 10 km", "its unit goes in the key"},
		{"length_km: 10", "length_km: -1", "length_km must be above 0, not -1"},
		{"length_km: 10", "length_km: NaN", "must be a finite number"},
		{"length_km: 10", "length_km: [10]", "takes a single value, not a list"},
		{"p_min_bar: 20", "p_min_barg: -2", "must be above -1.01325"},
		{"p_min_bar: 20", "p_min_psi: 900", "case.yaml:4: nodes.town: p_min_psi 900 is above p_max_bar 60"},
		{"p_min_bar: 20", "p_min_bar: 20, p_initial_bar: 40", "case.yaml:3: nodes.source has no p_initial_bar"},
		{"p_min_bar: 20", "p_min_bar: 20, lat: 40", "both lat and lon"},
		{"to: town", "to: twon", `case.yaml:6: pipes.line.to: there is no node "twon"; did you mean "town"?`},
		{"to: town", "to: source", "from and to are both"},
		{"pipes:", "  - {id: town, p_min_bar: 1, p_max_bar: 2}\npipes:", `case.yaml:5: nodes: the id "town" is taken on line 4`},
		{"pipes:", "pipe:", `case.yaml:5: unknown key "pipe"; did you mean "pipes"?`},
		{"nodes:", "node:", `did you mean "nodes"?`},
		{"time:", "tme:", `did you mean "time"?`},
		{"  - {id: line", "  {id: line", "pipes must be a list"},
		{"step: 1h", "step: 1", "with a unit such as 1h"},
		{"step: 1h", "step: 0.5s", "whole seconds"},
		{"steps: 3", "steps: 0", "steps must be at least 1"},
		{"steps: 3", "steps: 1e12", "steps must be at most 10000000"},
		{"steps: 3", "steps: 9000000", "limit of 200 years"},
		{"steps: 3", "steps: 3, zone: Europe/Berln", "Europe/Berl"},
		{"2024-01-01T00:00:00Z", "03/04/2024", "time.date_order"},
		{"flow_kg_s: 10", "flow_kg_s: load", "lists no files under series"},
		{"time:", "format: 2\nnew: 1\ntime:", "case.yaml:1: this case is in format 2"},
		{"time:", "series: [gone.csv]\ntime:", "case.yaml:1: gone.csv: no such file"},
	} {
		expectLines(t, refusal(t, files{"case.yaml": strings.Replace(line, test.old, test.new, 1)}), test.want)
	}
}

func TestAWorkbookIsNoCase(t *testing.T) {
	expectLines(t, refusal(t, files{"case.yaml": "PK\x03\x04\x00"}), "a case names its sheets")
}

func TestMistakesInOverrides(t *testing.T) {
	for _, test := range []struct{ override, want string }{
		{"time.steps", "--set time.steps: expected KEY=VALUE"},
		{"pipes.lin.length_km=1", `--set pipes.lin.length_km=1: pipes has no "lin"; did you mean "line"?`},
		{"pipes.*.lenght_km=1", `did you mean "length_km"?`},
		{"pipes.line=1", "name the key to set"},
		{"storages.*.min_kg=1", "there are no storages"},
		{"time.steps.x=1", "is a single value"},
		{"gas={z: 1", "close its brackets"},
		{"nodes=[]", "at least one node"},
		{"physics.friction=colebrok", `did you mean "colebrook"?`},
		{"physics.linepack=maybe", "true or false"},
		{"physics.friction=power", "needs a friction_factor"},
		{"physics.max_segment_m=0.001", "past the limit of 200000"},
		{"pipes.line.roughness_mm=0", "smooth pipe"},
		{"pipes.line.roughness_m=0.6", "roughness_m 0.6 is above diameter_mm 500"},
		{"gas.molar_mass_g_mol=16", "needs its compressibility z"},
		{"gas.z_slope_per_bar=0.001", "needs z"},
		{"gas.temperature_k=10", "must be at least 100"},
		{"supplies.import.flow_min_kg_s=21", "is above flow_max_kg_s 20"},
		{"supplies.import.stock_kg=.inf", "for no limit, leave it out"},
		{"valves.v={from: source, to: town, kind: resistor}", "a resistor needs"},
		{"valves.v={from: source, to: town, kind: resistor, drag: 1}", "drag needs diameter_mm"},
		{"storages.s={node: town, capacity_t: 1, initial_kg: 1001, inject_max_kg_s: 1, withdraw_max_kg_s: 1}", "initial_kg 1001 is above capacity_t 1"},
		{"uncertainty=[{target: demands.*.flow_kg_s}]", "either normal"},
		{"uncertainty=[{target: demands.twon.flow_kg_s, normal: 0.1}]", `did you mean "town"?`},
		{"uncertainty=[{target: demands.*.flo_kg_s, normal: 0.1}]", `did you mean "flow_kg_s"?`},
		{"uncertainty=[{target: demands.town, normal: 0.1}]", "name a key after"},
		{"uncertainty=[{target: time.steps, normal: 0.1}]", "not a number that can be uncertain"},
		{"uncertainty=[{target: supplies.*.stock_kg, normal: 0.1}]", "has no value to vary"},
		{"uncertainty=[{target: pipes.*.length_km, normal: 0.1, correlation_h: 2}]", "cannot change during a run"},
		{"failures=[{target: nodes.town, mtbf_h: 1, mttr_h: 1}]", "the target must be"},
		{"outages=[{target: pipes.lime, from: 2024-01-01, until: 2024-01-02}]", `did you mean "line"?`},
		{"outages=[{target: pipes.line, from: 2024-01-02, until: 2024-01-02}]", "must be after from"},
		{"outages=[{target: pipes.line, from: soon, until: 2024-01-02}]", "not a date and time"},
		{"outages=[{target: pipes.line, from: 2024-01-02}]", "until is missing"},
		{"failures=[{target: supplies.imprt, mtbf_h: 1, mttr_h: 1}]", `did you mean "import"?`},
	} {
		expectLines(t, refusal(t, files{"case.yaml": line}, test.override), test.want)
	}
	expectLines(t, refusal(t, files{"case.yaml": line}, "gas={molar_mass_g_mol: 16, z: 1}", "demands.town.flow_mw=1"), "so gas needs lhv_mj_kg")
}

func TestMistakesInAllFilesComeAtOnce(t *testing.T) {
	got := refusal(t, files{
		"case.yaml": `time: {start: 2024-01-01, step: 1h, steps: 3}
series: s.csv
nodes:
  - {id: a, p_min_bar: 30, p_max_bar: 70}
  - {id: b, p_min_bar: 30, pmax_bar: 70}
pipes: pipes.csv
demands:
  - {id: d, node: b, flow_kg_s: lod}
  - {id: e, node: b, flow_kg_s: load}
  - {id: f, node: b, flow_kg_s: gappy}
`,
		"pipes.csv": "id;from;to;length_km;diamter_mm\np;a;b;1.234;500\nq;a;c;x;500\n",
		"s.csv":     "time,load,gappy\n2024-01-01 00:00,1,1\n2024-01-01 01:00,-2,\n2024-01-01 02:00,1,1\n",
	})
	expectLines(t, got,
		`case.yaml:5: nodes.b: unknown key "pmax_bar"; did you mean "p_max_bar"?`,
		`case.yaml:8: demands.d.flow_kg_s: "lod" is neither a number nor a column of the series; did you mean "load"?`,
		`case.yaml:9: demands.e.flow_kg_s must be at least 0, but the series "load" makes it -2 at 2024-01-01T01:00:00Z`,
		`pipes.csv:1: pipes: unknown key "diamter_mm"; did you mean "diameter_mm"?`,
		"pipes.csv:2: column \"length_km\": \"1.234\" may be 1.234 or 1234",
		`pipes.csv:3: column "length_km": "x" is not a number`,
		`pipes.csv:3: pipes.q.to: there is no node "c"`,
		`s.csv:3: "gappy" has no value for 2024-01-01T01:00:00Z`)
}

func TestSeriesThatCannotServe(t *testing.T) {
	contents := files{"case.yaml": line, "s.csv": "step,a\n0,1\n1,1\n", "t.csv": "step,a,b,b\n0,1,1,2\n1,1,1,2\n2,1,1,2\n"}
	expectLines(t, refusal(t, contents, "series=s.csv", "demands.town.flow_kg_s=a"), "no value for 2024-01-01T02:00:00Z")
	expectLines(t, refusal(t, contents, "series=[s.csv, t.csv]", "demands.town.flow_kg_s=a"), `name one, as in "s.csv:a"`)
	expectLines(t, refusal(t, contents, "series=t.csv", "demands.town.flow_kg_s=b"), `two columns are named "b"`)
	expectLines(t, refusal(t, contents, "series=t.csv", "demands.town.flow_kg_s=a", "time.step=1s", "time.steps=3e6"), "past the limit of 2000000 steps")
}

func TestAFloodOfMistakesIsCutShort(t *testing.T) {
	text := line
	for i := range 1000 {
		text += fmt.Sprintf("  - {id: d%d, node: nowhere, flow_kg_s: 1}\n", i)
	}
	got := refusal(t, files{"case.yaml": text})
	expect(t, "the end", []any{len(got), got[len(got)-1]}, []any{201, "and 800 more mistakes"})
}

func TestTargetsAreLimited(t *testing.T) {
	contents := chain(1000)
	contents["case.yaml"] = strings.Replace(contents["case.yaml"], "[", "["+strings.Repeat("{target: nodes.*.lat, normal: 0.1},", 1100), 1)
	expectLines(t, refusal(t, contents), "more than the limit of 1000000 elements", "has no value to vary")
}

func TestWarnings(t *testing.T) {
	const island = "nodes.island={p_min_bar: 1, p_max_bar: 2}"
	for want, overrides := range map[string][]string{
		"pipes.line: diameter_mm 0.9 is unusual":                      {"pipes.line.diameter_mm=0.9"},
		"length_km 10000 is unusual":                                  {"pipes.line.length_km=10000"},
		"temperature_c 283 is unusual":                                {"gas.temperature_c=283"},
		"mean demand of 3600 kg/s, far above the 20 kg/s":             {"demands.town.flow_kg_s=3600"},
		"nodes.island is connected to nothing":                        {island},
		"the part of the network with town has no supply":             {"pipes=[]", "valves.v={from: source, to: town, kind: closed}"},
		"p_initial_bar 80 is outside the node's bounds (and so in 1 ": {"nodes.*.p_initial_bar=80"},
		"cheaper to shed than to serve":                               {"supplies.import.price_per_kg=4000"},
		"volume_m3 10 holds its capacity only above":                  {"storages.s={node: town, capacity_t: 1, initial_t: 1, inject_max_t_h: 1, withdraw_max_t_h: 1, volume_m3: 10}"},
		"exponent 1.85 has no effect":                                 {"pipes.line.exponent=1.85"},
		"without viscosity_pa_s it has hydrogen's":                    {"gas={molar_mass_g_mol: 16, z: 1}", "physics.friction=colebrook"},
	} {
		expectLines(t, lineWith(t, overrides...).Warnings(), want)
	}
	expectLines(t, lineWith(t).Warnings())
}
