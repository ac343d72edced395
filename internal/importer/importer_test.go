package importer

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
	"h2flow/physics"
	"h2flow/scenario"
	"h2flow/storage"
)

var (
	gaslibFiles = []string{"line.net", "monday.scn", "line.cs"}
	none        = math.Inf(1)
)

// prepare copies samples to a folder of their own, with pairs of texts replaced, under names that do not tell their format.
func prepare(t *testing.T, samples []string, edits ...string) Request {
	t.Helper()
	folder := t.TempDir()
	request := Request{Out: filepath.Join(folder, "case.yaml")}
	for _, name := range samples {
		path := filepath.Join(folder, name+".txt")
		write(t, path, strings.NewReplacer(edits...).Replace(readText(t, filepath.Join("testdata", name))))
		request.Files = append(request.Files, path)
	}
	return request
}

func readText(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func save(request Request, force bool) (*Result, error) {
	result, err := Import(context.Background(), request)
	if err == nil {
		_, err = result.Save(force)
	}
	return result, err
}

// imported gives the saved case as a run would read it, and checks that its notes hold some phrases.
func imported(t *testing.T, request Request, phrases ...string) *scenario.Case {
	t.Helper()
	result, err := save(request, false)
	if err != nil {
		t.Fatal(err)
	}
	heading := strings.Join(strings.Fields(strings.ReplaceAll(readText(t, request.Out), "\n#", " ")), " ")
	for _, phrase := range phrases {
		if !strings.Contains(heading, phrase) {
			t.Errorf("the notes lack %q:\n%s", phrase, result.Notes)
		}
	}
	c, err := scenario.Load(request.Out)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func expect(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(1e-6, 0)); diff != "" {
		t.Error(diff)
	}
}

func z(c *scenario.Case, pressure float64) float64 {
	value, _ := c.Network.Gas.Z(pressure)
	return value
}

func TestGasLib(t *testing.T) {
	c := imported(t, prepare(t, gaslibFiles), "no Z", "no top ratio", "no gas for fuel", "A height without a unit is in m",
		"Fields of pipe: heatTransferCoefficient", "these are closed: around", "these are open: feed", "serves all of it")
	n := &c.Network
	expect(t, n.Nodes[0], physics.Node{ID: "Liège", PMin: 30e5, PMax: 40.01325e5, Lat: 50.6, Lon: 5.6, Located: true})
	expect(t, n.Nodes[2], physics.Node{ID: "NO", PMin: 30e5, PMax: 68e5, Elevation: 12})
	expect(t, []any{n.Nodes[1].ID, n.Nodes[6].PMin}, []any{"007", 51.01325e5})
	pipe, unit := n.Pipes[0], n.Compressors[0]
	expect(t, []float64{pipe.Length, pipe.Diameter, pipe.Roughness}, []float64{20e3, 0.6, 2e-5})
	// The turbine gives 0.5 x 8000 - 20 x 15 kW, and the turbo's efficiency peaks at 0.6 + 0.4² / 0.8.
	expect(t, []any{unit.RatioMax, unit.FlowMax, unit.PowerMax, unit.Efficiency, unit.ClosedWhenOff}, []any{2.0, 80.0, 4.7e6, 0.85, true})
	expect(t, n.Valves, []physics.Valve{
		{ID: "around", From: 0, To: 1, Kind: physics.ClosedValve, DropMax: none},
		{ID: "link", From: 2, To: 3, Kind: physics.OpenValve, DropMax: none},
		{ID: "filter", From: 3, To: 4, Kind: physics.Resistor, DropMax: none, Drag: 5, Diameter: 0.5},
		{ID: "meter", From: 4, To: 6, Kind: physics.Resistor, DropMin: 0.5e5, DropMax: none},
		{ID: "gate", From: 4, To: 5, Kind: physics.Regulator, DropMin: 1.5e5, DropMax: 30.5e5},
		{ID: "feed", From: 5, To: 7, Kind: physics.OpenValve, DropMax: none},
	})
	expect(t, []float64{c.Supplies[0].FlowMax.At(0), c.Demands[0].Flow.At(0), c.Demands[1].Flow.At(0)}, []float64{22, 20, 2})
	// At the pseudocritical pressure and 1.5 times that temperature, Z = 1 + 0.257 - 0.533 / 1.5.
	expect(t, []float64{n.Gas.MolarMass, n.Gas.LHV, n.Gas.HeatCapacityRatio, z(c, 50e5)}, []float64{0.018, 0.902 * 45e6, 4.0 / 3, 0.9016667})
}

func TestNominationsBecomeASeries(t *testing.T) {
	c := imported(t, prepare(t, []string{"monday.scn", "line.net", "tuesday.scn"}, `"monday"`, `"day 2011-11-01"`), "each for one day")
	town := c.Demands[0].Flow
	expect(t, []any{c.Start, c.Steps, town.At(23), town.At(24), town.At(47)},
		[]any{time.Date(2011, time.November, 1, 0, 0, 0, 0, time.UTC), 48, 20.0, 30.0, 30.0})
}

func TestANetworkNeedsNoNomination(t *testing.T) {
	c := imported(t, prepare(t, []string{"line.net"}), "No nomination", "no .cs data")
	expect(t, c.Supplies[0].FlowMax.At(0), 200.0)
}

func TestPandapipes(t *testing.T) {
	for _, edits := range [][]string{nil, {"diameter_m", "inner_diameter_mm", "5, 0.1", "5, 100", "20, 0, 0.1", "20, 0, 100", `"version": 0.2`, `"x": NaN`}} {
		c := imported(t, prepare(t, []string{"town.json"}, edits...), "were numbered", "in table junction: old", "out of service: gone",
			"no length became valves: stub", "Tables: circ_pump_mass", "serves all of it")
		n := &c.Network
		var ids []string
		for _, node := range n.Nodes {
			ids = append(ids, node.ID)
		}
		expect(t, ids, []string{"K", "K-3", "K-2", "junction-30", "stub-out"})
		// The standard atmosphere has 898.8 hPa at 1000 m.
		expect(t, []float64{n.Nodes[0].PMin, n.Nodes[0].PMax, math.Round(n.Nodes[1].PMin / 10)}, []float64{6.01325e5, 6.01325e5, 8988})
		pipe := n.Pipes[0]
		expect(t, []any{pipe.ID, pipe.Diameter, pipe.LossCoefficient, n.Valves[0].Kind}, []any{"a: b", 0.1, 2.0, physics.ClosedValve})
		expect(t, []float64{c.Demands[0].Flow.At(0), c.Supplies[1].FlowMax.At(0)}, []float64{0.03, 0.01})
		expect(t, []float64{n.Gas.MolarMass, z(c, 5e5), n.Gas.Viscosity}, []float64{0.8 * 0.022413996, 0.99, 1e-5})
	}
}

func TestAGridThatTakesGasGetsADemand(t *testing.T) {
	c := imported(t, prepare(t, []string{"town.json"}, "-0.01", "-0.05"), "ext_grid-0-export", "serves all of it within")
	expect(t, c.Demands[1].Flow.At(0), 1.1*0.02)
}

func TestMatgas(t *testing.T) {
	c := imported(t, prepare(t, []string{"fork.csv", "fork.m"}), "not built: ne_pipe", "junction 1 p_nominal", "in table pipe: 2",
		"lack some stamps", "these are closed: valve-2", "serves all of it")
	n := &c.Network
	expect(t, n.Nodes[:2], []physics.Node{
		{ID: "1", PMin: 50e5, PMax: 50e5, Lat: 50.5, Lon: 4.5, Located: true}, {ID: "2", PMin: 101325, PMax: 65e5, Elevation: 100},
	})
	expect(t, z(c, 1e5)*n.Gas.RT(), 340.0*340)
	expect(t, []any{len(n.Pipes), n.Pipes[0].OneWay, n.Compressors[0].PowerMax, n.Compressors[0].FlowMin}, []any{1, true, none, 0.0})
	expect(t, []any{c.Start, c.Step, c.Demands[0].ID, c.Demands[0].Flow.Series},
		[]any{time.Date(2030, time.April, 30, 22, 0, 0, 0, time.UTC), 30 * time.Minute, "Town", []float64{11, 12.5, 12.5, 14}})
	expect(t, []float64{c.Demands[1].Flow.At(0), c.Demands[1].LostLoad, c.Supplies[1].FlowMax.At(0), c.Supplies[1].Price.At(0)}, []float64{6, 3, 2, 2})
	expect(t, stock(c.Storages[0]), []float64{5e5, 1e5, 4e5})
}

func TestMatgasWithNoBreakSpaces(t *testing.T) {
	copied := imported(t, prepare(t, []string{"fork.m"}, " ", "\u00a0"))
	expect(t, copied.Hash(), imported(t, prepare(t, []string{"fork.m"})).Hash())
}

func stock(s storage.Storage) []float64 { return []float64{s.Capacity, s.Min, s.Initial} }

func TestMatgasUnits(t *testing.T) {
	measures := func(c *scenario.Case) []float64 {
		return []float64{c.Network.Nodes[0].PMax, c.Network.Pipes[0].Length, c.Network.Pipes[0].Diameter, c.Demands[0].Flow.At(0)}
	}
	perUnit := imported(t, prepare(t, []string{"fork.m"}, "is_per_unit = 0", "is_per_unit = 1"))
	expect(t, measures(perUnit), []float64{100e5, 30e3, 0.5, 5})
	us := imported(t, prepare(t, []string{"fork.m"}, "'si'", "'usc'", "00000 ", "00 ", "00000,", "00,", "0.5 10000", "20 10", "; 100;", "; 0;"))
	// A million cubic feet of 18 g/mol at 280 K and one atmosphere weigh 22,184.07 kg.
	expect(t, measures(us), []float64{5000 * 6894.757, 16093.44, 0.508, 10 * 22184.07 / 86400})
}

func TestHydrogen(t *testing.T) {
	// The town takes 25 Nm³/s, or 900 MW by the higher heating value.
	for keep, want := range map[string]float64{"volume": 25 * 0.089885, "energy": 0.902 * 900 / 119.96} {
		request := prepare(t, gaslibFiles)
		request.Hydrogen = keep
		c := imported(t, request, "keeping "+keep)
		if got := c.Demands[0].Flow.At(0); math.Abs(got/want-1) > 1e-4 {
			t.Errorf("%s: got %v kg/s, want %v", keep, got, want)
		}
		expect(t, []float64{c.Network.Gas.MolarMass, c.Supplies[0].FlowMax.At(0) / c.Demands[0].Flow.At(0)}, []float64{2.01588e-3, 1.1})
	}
}

func TestOverridesAreKeptAndBindTheValveSearch(t *testing.T) {
	request := prepare(t, gaslibFiles)
	request.Overrides = []string{"physics.friction=colebrook", "valves.feed.kind=closed"}
	c := imported(t, request, "Set on import: physics.friction=colebrook", "serves 90.91%")
	expect(t, []any{c.Network.Friction, c.Network.Valves[5].Kind}, []any{physics.Colebrook, physics.ClosedValve})
}

func TestValvesThatMustCloseTogether(t *testing.T) {
	const valve = `<valve id="around" from="Liège" to="007"/>`
	imported(t, prepare(t, gaslibFiles, valve, strings.Repeat(valve, 3)), "these are closed: around, around-2, around-3", "serves all of it")
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		files    []string
		old, new string
		want     string
	}{
		{gaslibFiles, `unit="m" value="20000"`, `unit="kilometre" value="20"`, `line.net.txt:40: pipe "main" has its length in the unknown unit`},
		{gaslibFiles, `to="NO"`, `to="N0"`, `line.net.txt:40: pipe "main" names the node "N0"`},
		{gaslibFiles, `value="0.6"/><rough`, `value="0,6"/><rough`, `"0,6" for diameter`},
		{gaslibFiles, "</framework:nodes>", "", "broken XML"},
		{gaslibFiles, `<innode id="c"`, `<innode id="d"`, "twice"},
		{gaslibFiles, `"exit" id="town"`, `"exit" id="twon"`, `monday.scn.txt:8: nominated node "twon"`},
		{gaslibFiles, `value="39"`, `value="9"`, "outside those of the network"},
		{gaslibFiles, `id="station">`, `id="other">`, "right .cs file"},
		{gaslibFiles, `value="0.02"`, `value="2000"`, "would not be valid"},
		{gaslibFiles, "<framework:title>", strings.Repeat("<a>", 99), "nested past the limit"},
		{[]string{"monday.scn"}, "", "", "name the .net file too"},
		{[]string{"line.net", "line.net"}, "", "", "second network"},
		{[]string{"line.net", "fork.m"}, "", "", "one network at a time"},
		{[]string{"town.json"}, "junction", "node", "cannot be imported"},
		{[]string{"town.json"}, `"net",`, `"net"`, "town.json.txt:6: broken JSON"},
		{[]string{"town.json"}, `is_gas\": true`, `is_gas\": false`, "not a gas"},
		{[]string{"town.json"}, "length_km", "length_mi", "has no length_km"},
		{[]string{"fork.csv"}, "", "", "name the .m file too"},
		{[]string{"fork.m"}, "'si'", "'cgs'", "mgc.units"},
		{[]string{"fork.m"}, "6500000 0\n];", "6500000 0", "fork.m.txt:23: the table pipe never closes"},
		{[]string{"fork.m"}, "= 280;", "= 273 + 7;", "fork.m.txt:3"},
		{[]string{"fork.m"}, "[0; 100;", "[100;", "has 4 rows, but junction has 5"},
		{[]string{"fork.m", "fork.csv"}, "junction,1", "junction,77", "fork.csv.txt:3"},
		{[]string{"fork.m", "fork.csv"}, "12.5", "n/a", "fork.csv.txt:4"},
	} {
		request := prepare(t, c.files, c.old, c.new)
		if _, err := save(request, false); !diag.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if _, err := os.Stat(request.Out); err == nil {
			t.Errorf("%q: a case was written", c.want)
		}
	}
}

func TestOnlyAnUntouchedImportIsReplaced(t *testing.T) {
	request := prepare(t, []string{"fork.m", "fork.csv"})
	for _, path := range []string{request.Out, strings.TrimSuffix(request.Out, ".yaml") + "-series.csv"} {
		imported(t, request)
		request.Hydrogen = keepVolume
		imported(t, request)
		edited := readText(t, path) + "# mine\n"
		write(t, path, edited)
		if _, err := save(request, false); !diag.Is(err) || readText(t, path) != edited {
			t.Errorf("%s: got %v", path, err)
		}
		if _, err := save(request, true); err != nil || readText(t, path) == edited {
			t.Errorf("%s, forced: got %v", path, err)
		}
	}
}

func TestADeclaredEncodingIsFollowed(t *testing.T) {
	c := imported(t, prepare(t, gaslibFiles, "UTF-8", "windows-1250", "Liège", "\xa3\xf3d\x9f"))
	expect(t, c.Network.Nodes[0].ID, "Łódź")
}

func TestNamesStayText(t *testing.T) {
	const name = `=x, {y} #z "q" \ &a`
	c := imported(t, prepare(t, []string{"fork.m", "fork.csv"}, "Town", name))
	expect(t, []any{c.Demands[0].ID, c.Demands[0].Flow.At(1)}, []any{name, 12.5})
}

// Whatever a reader accepts must be written as a case that is read or refused, never a crash.
func FuzzFormats(f *testing.F) {
	for _, pair := range [][2]string{{"line.net", "monday.scn"}, {"line.net", "line.cs"}, {"fork.m", "fork.csv"}, {"town.json", ""}} {
		second := ""
		if pair[1] != "" {
			second = readText(f, filepath.Join("testdata", pair[1]))
		}
		f.Add(readText(f, filepath.Join("testdata", pair[0])), second)
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		format := recognise(first)
		if format == nil {
			return
		}
		c, err := format.read(slices.DeleteFunc([]draft.File{{Name: "a", Text: first}, {Name: "b", Text: second}},
			func(file draft.File) bool { return file.Text == "" }))
		if err == nil {
			c.NumberRepeats()
			convertToHydrogen(c, keepEnergy)
			text, _ := c.Write("series.csv")
			_, err = scenario.Parse("case.yaml", text)
		}
		if err != nil && !diag.Is(err) {
			t.Error(err)
		}
	})
}
