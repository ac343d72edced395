package importer

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/input/diag"
	"h2flow/scenario"
)

// twoJunctions has a receipt at junction 1, held at 50 bar, and a delivery of 10 kg/s at junction 2.
const twoJunctions = `function mgc = two
mgc.gas_specific_gravity = 0.6;
mgc.temperature = 288.706;
mgc.compressibility_factor = 1;
mgc.units = 'si';
mgc.junction = [1 3e6 6e6 5e6 1 1; 2 1e6 6e6 5e6 0 1];
mgc.receipt = [1 1 0 100 0 1 1];
mgc.delivery = [1 2 0 10 10 0 1];
`

// texts is a request for files with these contents.
func texts(t *testing.T, contents ...string) Request {
	t.Helper()
	folder := t.TempDir()
	request := Request{Out: filepath.Join(folder, "case.yaml")}
	for i, content := range contents {
		request.Files = append(request.Files, filepath.Join(folder, string(rune('a'+i))))
		write(t, request.Files[i], content)
	}
	return request
}

// lastStep runs a case with no set points, so that any linepack has run out by its end.
func lastStep(t *testing.T, c *scenario.Case) *engine.Record {
	t.Helper()
	future, err := c.Future(0, 0)
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := engine.New(future)
	if err != nil {
		t.Fatal(err)
	}
	var record *engine.Record
	for range c.Steps {
		record = simulation.Apply(control.NewDecision(future.Case))
	}
	return record
}

func TestMatgasLinksKeepTheirDirectionsAndLimits(t *testing.T) {
	laws := map[string]string{
		"pipe": "0.3 50000 0.01 1e6 6e6 1", "short_pipe": "1", "valve": "1", "resistor": "10 0.3 1", "loss_resistor": "1e5 1",
		"regulator": "0 1 -100 100 1", "compressor": "1 1.5 1e9 -100 100 1e6 6e6 1e6 6e6 1",
	}
	for table, law := range laws {
		for _, c := range []struct {
			columns, values     string
			forwards, backwards float64
		}{
			{"flow_direction", "0", 10, 10},
			{"flow_direction", "1", 10, 0},
			{"flow_direction", "-1", 0, 10},
			{"is_bidirectional, flow_max", "0, 100", 10, 0},
			{"flow_min flow_max", "0 100", 10, 0},
			{"flow_min flow_max", "-100 0", 0, 10},
			{"flow_min flow_max", "0 0", 0, 0},
		} {
			for ends, want := range map[string]float64{"1 2": c.forwards, "2 1": c.backwards} {
				text := twoJunctions + "mgc." + table + " = [1 " + ends + " " + law + "];\n%column_names% " + c.columns +
					"\nmgc." + table + "_data = [" + c.values + "];\n"
				if got := served(t, text); math.Abs(got-want) > 1e-4 {
					t.Errorf("%s %s with %s = %s: %v kg/s, want %v", table, ends, c.columns, c.values, got, want)
				}
			}
		}
	}
}

func served(t *testing.T, text string) float64 {
	t.Helper()
	request := texts(t, text)
	request.Overrides = []string{"physics.linepack=false", "time.steps=2"}
	return lastStep(t, imported(t, request)).Demands[0].Served
}

func TestMatgasCompressors(t *testing.T) {
	lifted := strings.Replace(twoJunctions, "2 1e6 6e6", "2 5.5e6 6e6", 1)
	for _, c := range []struct {
		network, row string
		want         float64
	}{
		{twoJunctions, "1 2 1 1.5 1e9 0 4 1e6 6e6 1e6 6e6 1 10 2", 4},
		{twoJunctions, "1 2 1 1.5 1e9 -3 4 1e6 6e6 1e6 6e6 1 10 2", 4},
		{twoJunctions, "2 1 1 1.5 1e9 -3 4 1e6 6e6 1e6 6e6 1 10 2", 3},
		{twoJunctions, "2 1 1 1.5 1e9 -100 100 1e6 6e6 1e6 6e6 1 10 1", 0},
		{lifted, "1 2 1 1.5 1e9 0 100 1e6 6e6 1e6 6e6 1 10 2", 10},
		{lifted, "1 2 1 1.5 0 0 100 1e6 6e6 1e6 6e6 1 10 2", 0},
		{lifted, "2 1 1 1.5 1e9 -3 4 1e6 6e6 1e6 6e6 1 10 0", 3},
		{lifted, "2 1 1 1.5 1e9 -3 4 1e6 6e6 1e6 6e6 1 10 2", 0},
	} {
		if got := served(t, c.network+"mgc.compressor = [1 "+c.row+"];"); math.Abs(got-c.want) > 1e-4 {
			t.Errorf("%s: %v kg/s, want %v", c.row, got, c.want)
		}
	}
}

const longPipe = "mgc.pipe = [1 1 2 0.3 200000 0.01 1e6 6e6 1];\n"

func TestMatgasWithoutASoundSpeedIsIdeal(t *testing.T) {
	c := imported(t, texts(t, strings.Replace(twoJunctions, "factor = 1", "factor = 0.8", 1)+longPipe), "--set gas.z=0.8")
	area, soundSquared := math.Pi/4*0.09, 8.314472*288.706/(0.6*0.02896)
	want := math.Sqrt(25e12 - 0.01*200000/0.3*soundSquared*100/(area*area))
	if got := lastStep(t, c).Nodes[1].Pressure; math.Abs(got/want-1) > 1e-4 {
		t.Errorf("got %v Pa, want %v", got, want)
	}
}

func TestMatgasColumnsGoByPositionUnderOtherNames(t *testing.T) {
	want := imported(t, texts(t, twoJunctions+longPipe)).Hash()
	for _, heading := range []string{"% id f_junction t_junction", "% id from to", "%column_names% id, f_junction, t_junction,"} {
		heading += " diameter length friction_factor p_min p_max status\n"
		expect(t, imported(t, texts(t, twoJunctions+heading+longPipe), "by their position").Hash(), want)
	}
}

func TestMatgasBelowOneAtmosphere(t *testing.T) {
	text := strings.Replace(twoJunctions, "2 1e6 6e6 5e6 0 1", "2 0 28000 0 1 1", 1) + "mgc.regulator = [1 1 2 0 1 0 20 1];"
	last := lastStep(t, imported(t, texts(t, text), "If the source means gauge", "whose p_nominal is 0: 2", "serves all of it within"))
	if pressure := last.Nodes[1].Pressure; pressure > 28001 {
		t.Errorf("got %v Pa", pressure)
	}
	expect(t, last.Demands[0].Served, 10.0)
}

func TestMatgasSeriesHaveTheirOwnUnits(t *testing.T) {
	const series = "timestamp,component_type,component_id,parameter,value\n" +
		"2020-01-01T00:00:00,delivery,1,withdrawal_nominal,10\n2020-01-01T01:00:00,delivery,1,withdrawal_nominal,12\n"
	// A million cubic feet of gravity 0.6 at 288.706 K and one atmosphere weigh 20,769.24 kg.
	const mmscfd = 20769.24 / 86400
	perUnit := twoJunctions + "mgc.is_per_unit = 1; mgc.base_pressure = 1; mgc.base_length = 1; mgc.base_flow = 7;"
	us := strings.NewReplacer("'si'", "'usc'", "e6", "e2").Replace(twoJunctions)
	for _, c := range []struct {
		network, mark string
		want          float64
	}{{twoJunctions, "#english\n", 12 * mmscfd}, {perUnit, "", 12}, {us, "", 12 * mmscfd}, {us, "#si\n", 12}} {
		expect(t, imported(t, texts(t, c.network, c.mark+series)).Demands[0].Flow.At(1), c.want)
	}
}

func TestMatgasSaysHowItsResistorDiffers(t *testing.T) {
	imported(t, texts(t, twoJunctions+"mgc.resistor = [1 1 2 10 0.3 1 1];"), "GasModels takes the density at one atmosphere")
}

func TestTheEarlyFormatOfGasModelsIsRefusedByName(t *testing.T) {
	_, err := save(texts(t, "mgc.junction = [1 1 3e6 6e6 1 5e6];\nmgc.producer = [1 1 0 10 5 1 0];"), false)
	if !diag.Is(err) || !strings.Contains(err.Error(), ":2: the table producer belongs to GasModels' early format") {
		t.Errorf("got %v", err)
	}
}
