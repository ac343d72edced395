package dispatch

import (
	"math"
	"testing"

	"h2flow/control"
	"h2flow/scenario"
)

// stranded is a step whose search has found nothing. Real cases reach that too rarely to test with.
func stranded(t *testing.T) (*Dispatcher, *program) {
	t.Helper()
	c, err := scenario.Parse("case.yaml", []byte(`
format: 1
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 1}
nodes:
  - {id: source, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 60}
  - {id: station, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 60}
  - {id: town, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 50}
compressors: [{id: booster, from: source, to: station, ratio_max: 1.5}]
pipes: [{id: line, from: station, to: town, length_km: 50, diameter_mm: 500}]
supplies: [{id: import, node: source, flow_max_kg_s: 20, price_per_kg: 4}]
demands: [{id: town, node: town, flow_kg_s: 10}]`))
	if err != nil {
		t.Fatal(err)
	}
	future, err := c.Future(0, 0)
	if err != nil {
		t.Fatal(err)
	}
	inputs := c.NewInputs()
	future.Inputs(0, inputs)
	d := New(c, inputs, []float64{60e5, 60e5, 50e5})
	d.Request.Supplies[0], d.Request.Linepack = Offer{Most: 20}, d.Linepack()
	d.Request.Units[0].Command = control.Open
	d.Request.Start.SupplyStock = []float64{unlimited}
	p := d.begin()
	p.solver.SetElastic(true)
	return d, p
}

func TestTheFallbackServesWhatItCanWithAllUnitsOff(t *testing.T) {
	d, p := stranded(t)
	d.rescue(p)
	r := &d.result
	if !d.best.feasible || !r.Fallback || r.Running(0) || r.Served[0] != 10 || math.Abs(r.Supplied[0]-10) > 1e-9 {
		t.Errorf("got %+v, want 10 kg/s through the bypass, marked as a fallback", r)
	}
}

func TestANetworkLeftToItselfKeepsItsGas(t *testing.T) {
	d, p := stranded(t)
	d.passive = true
	feasible, r := d.startOver(p), &d.result
	if !feasible || r.Served[0] != 0 || r.Supplied[0] != 0 || math.Abs(d.Linepack()/d.Request.Linepack-1) > 1e-12 {
		t.Errorf("got %+v, want nothing in or out", r)
	}
	if town, station := r.Pressure[2], r.Pressure[1]; town <= 50e5 || town >= station {
		t.Errorf("the town is at %g Pa and the station at %g, want them drawing together", town, station)
	}
}
