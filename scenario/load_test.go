package scenario

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"h2flow/physics"
	"h2flow/storage"
)

const everyKey = "../testdata/cases/every-key.yaml"

// line is the case that most tests change by overrides or by replacing a piece of its text.
const line = `time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 3}
nodes:
  - {id: source, p_min_bar: 30, p_max_bar: 70}
  - {id: town, p_min_bar: 20, p_max_bar: 60}
pipes:
  - {id: line, from: source, to: town, length_km: 10, diameter_mm: 500}
supplies:
  - {id: import, node: source, flow_max_kg_s: 20, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_kg_s: 10}
`

type files = map[string]string

func writeFiles[T string | []byte](t testing.TB, contents map[string]T) string {
	t.Helper()
	folder := t.TempDir()
	for name, content := range contents {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func mustLoad(t testing.TB, path string, overrides ...string) *Case {
	t.Helper()
	c, err := Load(path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func lineWith(t testing.TB, overrides ...string) *Case {
	t.Helper()
	c, err := Parse("case.yaml", []byte(line), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

var (
	exactly = cmp.Options{cmpopts.IgnoreUnexported(Case{}), cmp.Transformer("gas", func(g physics.Gas) [6]float64 {
		z, _ := g.Z(50e5)
		return [6]float64{g.Temperature(), z, g.MolarMass, g.HeatCapacityRatio, g.LHV, g.Viscosity}
	})}
	nearly = cmp.Options{exactly, cmpopts.EquateApprox(1e-12, 0)}
)

func expect(t *testing.T, what string, got, want any, options ...cmp.Option) {
	t.Helper()
	if options == nil {
		options = nearly
	}
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestEveryKeyReachesTheCaseInSI(t *testing.T) {
	c := mustLoad(t, everyKey, "physics.max_segment_km=null")
	gas := physics.LinearGas(288.15, 0.99, -2e-8)
	gas.MolarMass, gas.HeatCapacityRatio, gas.LHV, gas.Viscosity = 0.018, 1.3, 47e6, 1.1e-5
	expect(t, "case", c, &Case{
		Name: "every-key", Currency: "USD", Start: time.Date(2024, 6, 1, 0, 0, 0, 0, time.UTC), Step: 30 * time.Minute, Steps: 6,
		Network: physics.Network{
			Gas: gas, Friction: physics.Power, Linepack: true,
			Nodes: []physics.Node{
				{ID: "port", PMin: 50e5, PMax: 50e5, PInitial: 50e5, Lat: 51, Lon: 3, Located: true},
				{ID: "station", PMin: 40e5, PMax: 80e5, PInitial: 60e5, Lat: 51, Lon: 3, Located: true},
				{ID: "hill", PMin: 30e5, PMax: 70e5, PInitial: 54e5, Elevation: 300, Loss: 0.01, Lat: 51.3, Lon: 3.6, Located: true},
				{ID: "gate", PMin: 20e5, PMax: 70e5, PInitial: 53e5},
				{ID: "town", PMin: 10e5, PMax: 25e5, PInitial: 20e5},
			},
			Pipes: []physics.Pipe{{
				ID: "line", Parent: "line", From: 1, To: 2, Length: 60e3, Diameter: 0.6, Roughness: 2e-5,
				FrictionFactor: 0.018, Exponent: 1.852, LossCoefficient: 6, OneWay: true,
			}},
			Compressors: []physics.Compressor{{
				ID: "booster", From: 0, To: 1, RatioMax: 1.6, PowerMax: 8e6, FlowMin: 5, FlowMax: 90, Efficiency: 0.75,
				GasDriven: true, DriveEfficiency: 0.3, LossFraction: 0.002, HeadCurve: &physics.HeadCurve{A: -100, B: 1000, C: 28e5},
				StartCost: 500, StopCost: 50, RunningCost: 0.02, MinUp: 90 * time.Minute, MinDown: time.Hour, ClosedWhenOff: true, InitiallyOn: true,
			}},
			Valves: []physics.Valve{
				{ID: "filter", From: 2, To: 3, Kind: physics.Resistor, DropMax: math.Inf(1), Drag: 4, Diameter: 0.4},
				{ID: "letdown", From: 3, To: 4, Kind: physics.Regulator, DropMin: 2e5, DropMax: 55e5},
			},
		},
		Supplies: []Supply{{
			ID: "import", FlowMax: Profile{Scale: 80}, FlowMin: Profile{Scale: 5}, Price: Profile{Scale: 0.35}, Electricity: 3.6e5, Ramp: 0.01, Stock: 2e6,
			CO2: 0.2, PowerMax: &Profile{Scale: 30e6}, ElectricityPrice: &Profile{Scale: 1e-8}, ElectricityCO2: &Profile{Scale: 1e-8},
			Switched: true, FlowMinRunning: 8,
			Commitment: physics.Commitment{StartCost: 40, StopCost: 4, RunningCost: 0.01, MinUp: 2 * time.Hour, MinDown: 30 * time.Minute, InitiallyOn: true},
		}},
		Demands: []Demand{{ID: "town", Node: 4, Flow: Profile{40, []float64{0.8, 0.8, 1, 1, 1.2, 1.2}}, LostLoad: 12}},
		Storages: []storage.Storage{{
			ID: "cavern", Node: 2, Capacity: 9e5, Min: 3e5, Initial: 6e5, InjectMax: 8, WithdrawMax: 20,
			InjectEnergy: 72e3, CostPerKg: 0.001, LossPerDay: 1e-4, Volume: 6000,
		}},
		ElectricityPrice:    Profile{1 / 3.6e9, []float64{60, 60, -5, -5, 90, 90}},
		CompressorAvailable: []Profile{{1, []float64{1, 1, 1, 1, 0, 0}}},
		Outages:             []Outage{{Section: "storages", From: 2, Until: 3}},
		GasValue:            0.4,
		ElectricityCO2:      Profile{Scale: 1e-7},
		CO2Price:            Profile{Scale: 0.02},
		FixedCost:           (80000*1.25 + 500) / year,
	})
	expect(t, "warnings", len(c.Warnings()), 0)
}

func TestDefaults(t *testing.T) {
	c := lineWith(t, "compressors.unit={from: source, to: town, ratio_max: 2}")
	expect(t, "labels", []any{c.Name, c.Currency, c.Network.Friction, c.Network.Linepack}, []any{"case", "EUR", physics.Nikuradse, true})
	expect(t, "gas", c.Network.Gas, physics.Hydrogen(283.15))
	expect(t, "numbers", []float64{c.Network.Pipes[0].Roughness, c.Demands[0].LostLoad, c.Network.Nodes[0].PInitial, c.CompressorAvailable[0].At(0)}, []float64{5e-5, 30, 0, 1})
	expect(t, "compressor", c.Network.Compressors[0], physics.Compressor{
		ID: "unit", To: 1, RatioMax: 2, PowerMax: math.Inf(1), FlowMax: math.Inf(1), Efficiency: 0.8, DriveEfficiency: 0.35,
	})
}

func TestGasValueIsTheMeanPriceOfSupply(t *testing.T) {
	folder := writeFiles(t, files{"case.yaml": line + "series: s.csv", "s.csv": "step,wind,price\n0,0,500\n1,10,20\n2,30,40\n"})
	c := mustLoad(t, folder, "electricity_price_per_mwh=price", "supplies.wind={node: town, flow_max_kg_s: wind, electricity_kwh_kg: 50}")
	expect(t, "mixed", c.GasValue, (60*4+10*1+30*2)/100.0)
	c = lineWith(t, "supplies.other={node: town, flow_max_kg_s: 0.7}", "supplies.*.price_per_kg=0.1")
	expect(t, "one price", c.GasValue, 0.1, exactly)
}

func TestAmountsOfGasDependOnTheGas(t *testing.T) {
	demand := func(overrides ...string) float64 { return lineWith(t, overrides...).Demands[0].Flow.Scale }
	published := cmpopts.EquateApprox(1e-4, 0)
	expect(t, "hydrogen's normal density", demand("demands.town.flow_nm3_h=3600"), 0.08988, published)
	expect(t, "hydrogen's higher heating value", demand("demands.town.flow_mw_hhv=141.8"), 1.0, published)
	methane := []string{"gas={molar_mass_g_mol: 16.043, z: 0.9, lhv_mj_kg: 50}"}
	expect(t, "ideal methane", demand(append(methane, "demands.town.flow_nm3_h=3600")...), 16.043/22.414, published)
	expect(t, "methane by energy", demand(append(methane, "demands.town.flow_mw=100")...), 2.0)
}

func TestOneCaseWrittenInManyWays(t *testing.T) {
	const pipes = "pipes:\n  - {id: line, from: source, to: town, length_km: 10, diameter_mm: 500}"
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(line) }
	book := excelize.NewFile()
	for i, row := range [][]any{{"The pipes"}, {"ID", "From", "To", "Length (km)", "Diameter (mm)"}, {"line", "source", "town", 10, 500}} {
		if err := book.SetSheetRow("Sheet1", "A"+string(rune('1'+i)), &row); err != nil {
			t.Fatal(err)
		}
	}
	workbook, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	want := lineWith(t)
	for name, contents := range map[string]files{
		"other units": {"case.yaml": replaced("length_km: 10", "length_m: 1e4", "p_min_bar: 30", "p_min_barg: 28.98675", "flow_kg_s: 10", "flow_t_h: 36", "1h", "60 min")},
		"letter case": {"case.yaml": replaced("nodes", "Nodes", "length_km", "Length (km)", "p_max_bar", "P_MAX_BAR")},
		"quotes":      {"case.yaml": replaced("10,", `" 10,0 ",`, "steps: 3", `steps: "3"`, "500", "500.")},
		"local start": {"case.yaml": replaced("2024-01-01T00:00:00Z", "01.01.2024 01:00, zone: Europe/Berlin")},
		"remarks":     {"case.yaml": "x-size: &size {diameter_mm: 500}\nvalves:\n" + replaced("diameter_mm: 500", "<<: *size, note: old, friction_factor: ")},
		"CSV": {
			"case.yaml": replaced(pipes, "pipes: pipes.csv"),
			"pipes.csv": "\ufeffMy pipes\r\n\r\nID;From;To;Length (km);Diameter [m];Friction factor;Note\r\n line ;source;town;10,0;0,5;-;old\r\n;;;;;;\r\n",
		},
		"pandas": {"case.yaml": replaced(pipes, `pipes: .\pipes.csv`), "pipes.csv": ",id,from,to,length_km,diameter_mm\n0,line,source,town,10.0,500.0\n"},
		"xlsx":   {"case.yaml": replaced(pipes, "pipes: grid.xlsx#Sheet1"), "grid.xlsx": workbook.String()},
		"JSON": {"case.yaml": `{"$schema": "case.schema.json", "time": {"start": "2024-01-01", "step": "PT1H", "steps": 3},
			"nodes": [{"id": "source", "p_min_bar": 30, "p_max_bar": 70}, {"id": "town", "p_min_bar": 20, "p_max_bar": 60}],
			"pipes": [{"id": "line", "from": "source", "to": "town", "length_km": 10, "diameter_mm": 500, "one_way": null}],
			"supplies": [{"id": "import", "node": "source", "flow_max_kg_s": 20, "price_per_kg": 4}],
			"demands": [{"id": "town", "node": "town", "flow_kg_s": 10}]}`},
	} {
		expect(t, name, mustLoad(t, writeFiles(t, contents)), want)
	}
}

func TestACaseInACodePage(t *testing.T) {
	guessed := mustLoad(t, writeFiles(t, files{"case.yaml": line + "name: Li\xe8ge"}))
	stated := mustLoad(t, writeFiles(t, files{"case.yaml": line + "name: \xa3\xf3d\x9f\nencoding: windows-1250"}))
	expect(t, "names", []string{guessed.Name, stated.Name}, []string{"Liège", "Łódź"})
	expectLines(t, append(guessed.Warnings(), stated.Warnings()...), "was read as Windows-1252")
}

func TestIDsAreText(t *testing.T) {
	for _, id := range []string{"007", "NO", "1.10", "1e3", "null", "2024-01-01", "a.b"} {
		c, err := Parse("case.yaml", []byte(strings.ReplaceAll(line, "source", id)), "nodes."+id+".p_max_bar=75")
		if err != nil {
			t.Fatal(err)
		}
		expect(t, id, c.Network.Nodes[0], physics.Node{ID: id, PMin: 30e5, PMax: 75e5})
	}
}

func TestOverrides(t *testing.T) {
	c := mustLoad(t, everyKey, "time.steps=2", "nodes.*.loss_kg_h=36", "nodes.hill.p_min_psi=500", "demands.town.flow_kg_s.scale=20",
		"electricity_price_per_mwh.scale=2", "compressors.booster.head_curve.c=30", "valves.filter=null", "uncertainty=[]", "failures.0=null",
		"supplies.import.stock_kg=none")
	expect(t, "values",
		[]float64{c.Network.Nodes[4].Loss, c.Network.Nodes[2].PMin, c.Demands[0].Flow.At(1), c.ElectricityPrice.At(0) * 3.6e9, c.Supplies[0].Stock},
		[]float64{0.01, 500 * 6894.757293168, 16, 120, math.Inf(1)})
	expect(t, "the rest", []any{c.Steps, *c.Network.Compressors[0].HeadCurve, len(c.Network.Valves), c.Uncertain()},
		[]any{2, physics.HeadCurve{A: -100, B: 1000, C: 30e5}, 1, false})

	folder := writeFiles(t, files{"case.yaml": line, "pipes.csv": "id;from;to;length_km;diameter_mm\nline;source;town;1.234;500\n"})
	c = mustLoad(t, folder, "pipes.line.diameter_in=10", "pipes=pipes.csv", "decimal=,")
	expect(t, "in a table", []float64{c.Network.Pipes[0].Length, c.Network.Pipes[0].Diameter}, []float64{1234e3, 0.254})
}

func TestLongPipesAreCut(t *testing.T) {
	network := mustLoad(t, everyKey).Network
	segment := func(id string, from, to int) physics.Pipe {
		return physics.Pipe{
			ID: id, Parent: "line", From: from, To: to, Length: 20e3, Diameter: 0.6, Roughness: 2e-5,
			FrictionFactor: 0.018, Exponent: 1.852, LossCoefficient: 2, OneWay: true,
		}
	}
	expect(t, "pipes", network.Pipes, []physics.Pipe{segment("line/1", 1, 5), segment("line/2", 5, 6), segment("line/3", 6, 2)})
	expect(t, "node", network.Nodes[5], physics.Node{
		ID: "line/1", PMin: 30e5, PMax: 80e5, PInitial: math.Sqrt(3372) * 1e5, Elevation: 100, Lat: 51.1, Lon: 3.2, Located: true,
	})
	network = lineWith(t, "pipes.line.length_km=2.1", "physics.max_segment_km=0.7", "nodes.line/1={p_min_bar: 1, p_max_bar: 2}").Network
	expect(t, "a whole number of segments, and a taken id", []any{len(network.Pipes), network.Nodes[3].ID}, []any{3, "line/1'"})
}

func TestSeriesOptionsReachTheReader(t *testing.T) {
	for _, test := range []struct {
		name, csv string
		overrides []string
		want      []float64
	}{
		{"finer", "time,a\n2024-01-01 00:00,1\n2024-01-01 00:30,3\n2024-01-01 01:00,5\n2024-01-01 01:30,5\n", []string{"time.steps=2"}, []float64{2, 5}},
		{"coarser", "time,a\n2024-01-01 00:00,1\n2024-01-01 02:00,3\n", nil, []float64{1, 1, 3}},
		{"a 23-hour day", "time,a\n2024-03-31 01:00,1\n2024-03-31 02:00,\n2024-03-31 03:00,2\n2024-03-31 04:00,3\n",
			[]string{"time.start=2024-03-31T00:00Z", "time.zone=Europe/Berlin"}, []float64{1, 2, 3}},
		{"a 25-hour day", "time,a\n2024-10-27 01:00,1\n2024-10-27 02:00,2\n2024-10-27 02:00,3\n2024-10-27 03:00,4\n",
			[]string{"time.start=2024-10-27T00:00Z", "series.0.zone=Europe/Berlin"}, []float64{2, 3, 4}},
		{"date order and decimal", "time;a\n03/04/2024 00:00;1.234\n", []string{"time.start=2024-04-03", "time.steps=1", "time.date_order=dmy", "decimal=,"}, []float64{1234}},
		{"by file", "step,a\n0,7\n1,8\n2,9\n", []string{"series=[other.csv, s.csv]", "demands.town.flow_kg_s=s.csv:a"}, []float64{7, 8, 9}},
		{"the very name first", "step,A\n0,7\n1,8\n2,9\n", []string{"series=[other.csv, s.csv]", "demands.town.flow_kg_s=A"}, []float64{7, 8, 9}},
	} {
		folder := writeFiles(t, files{"case.yaml": line + "series: [s.csv]", "s.csv": test.csv, "other.csv": "step,a\n0,1\n1,1\n2,1\n"})
		c := mustLoad(t, folder, append([]string{"demands.town.flow_kg_s=a"}, test.overrides...)...)
		expect(t, test.name, c.Demands[0].Flow.Series, test.want)
	}
}

func TestExample(t *testing.T) {
	c, err := Example()
	if err != nil {
		t.Fatal(err)
	}
	expect(t, "size", []int{c.Steps, len(c.Network.Nodes), len(c.Warnings())}, []int{8760, 24, 0})
	for _, demand := range c.Demands {
		expect(t, demand.ID+" has its scale as its mean", demand.Flow.mean(), demand.Flow.Scale, cmpopts.EquateApprox(0.05, 0))
	}
}
