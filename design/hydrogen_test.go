package design_test

import (
	"fmt"
	"math"
	"testing"

	"h2flow/design"
)

// line is one pipe of an ideal gas with a given friction factor, so that its design can be worked out by hand.
const line = `gas: {z: 1, temperature_k: 300}
costs: {pipe_per_mm_km_yr: 200, capital_per_kw_yr: 100, operation_per_kw_yr: 400, station_per_yr: 50000}
station: {ratio_max: 2}
limits: {p_max_bar: 100}
source: {node: a, pressure_bar: 50}
deliveries: [{node: b, flow_kg_s: 10, pressure_bar: 30}]
pipes: [{from: a, to: b, length_km: 100, friction_factor: 0.01}]
`

const lineRT = 8.314472 / 2.01588e-3 * 300

// lineDrop is pa² - pb² in bar², for a diameter in m.
func lineDrop(flow, diameter float64) float64 {
	return 0.01 * 100e3 * lineRT * flow * flow * 16 / (math.Pi * math.Pi * math.Pow(diameter, 5)) / 1e10
}

// linePower is the power in kW that gets a flow through a pipe, from the source's 50 bar to the delivery's 30.
func linePower(flow, diameter float64) float64 {
	ratio := max(1, math.Sqrt(30*30+lineDrop(flow, diameter))/50)
	return flow * 1.41 / 0.41 * lineRT * (math.Pow(ratio, 0.41/1.41) - 1) / 0.8 / 1e3
}

func TestOnePipeByHand(t *testing.T) {
	noStation := math.Pow(lineDrop(10, 1)/(50*50-30*30), 0.2)
	thinnest := 30e5 / lineRT
	for name, c := range map[string]struct {
		overrides      []string
		diameter, cost float64
	}{
		"the pressure settles it": {nil, noStation, 2e7 * noStation},
		"written backwards":       {[]string{"pipes=[{from: b, to: a, length_km: 100, friction_factor: 0.01}]"}, noStation, 2e7 * noStation},
		"the next size up":        {[]string{"catalogue=[{diameter_mm: 600}, {diameter_mm: 300}, {diameter_mm: 500}]"}, 0.5, 1e7},
		"a wider size is cheaper": {[]string{"catalogue=[{diameter_mm: 500}, {diameter_mm: 600, cost_per_km_yr: 90000}]"}, 0.6, 9e6},
		"it exists, and is narrow": {
			[]string{"pipes.a-b.diameter_mm=400", "pipes.a-b.existing=true"}, 0.4, 50000 + 500*linePower(10, 0.4),
		},
		"the velocity settles it": {
			[]string{"limits.velocity_max_m_s=5", "pipes.a-b.friction_factor=1e-9", "source.pressure_bar=30.0001", "station.ratio_max=1"},
			math.Sqrt(10 / (thinnest * 5 * math.Pi / 4)), 2e7 * math.Sqrt(10/(thinnest*5*math.Pi/4)),
		},
	} {
		t.Run(name, func(t *testing.T) {
			result := solveText(t, line, design.Options{}, c.overrides...)
			near(t, "the diameter", result.Pipes[0].DiameterMm, 1e3*c.diameter, 0.01)
			near(t, "the cost", result.AnnualCost, c.cost, 1e-5*c.cost)
		})
	}
}

func TestPipeIsTradedAgainstPower(t *testing.T) {
	want := math.Inf(1)
	for diameter := 0.295; diameter < 0.45; diameter += 1e-5 {
		want = min(want, 2e7*diameter+50000+200*linePower(10, diameter))
	}
	result := solveText(t, line, design.Options{}, "costs.operation_per_kw_yr=100")
	near(t, "the cost", result.AnnualCost, want, 1e-7*want)
}

func TestCatalogueMatchesAllCombinations(t *testing.T) {
	const tree = hydrogenHeading + `deliveries: [{node: n1, flow_kg_s: 2}, {node: n2, flow_kg_s: 6, pressure_bar: 40}, {node: n3, flow_kg_s: 3, pressure_bar: 25}]
pipes: [{id: p, from: n0, to: n1, length_km: 60}, {id: q, from: n1, to: n2, length_km: 90}, {id: r, from: n1, to: n3, length_km: 40}]
`
	sizes, want := []int{300, 400, 500, 600}, math.Inf(1)
	path := write(t, tree)
	for k := range 64 {
		problem, err := design.Load(path, fmt.Sprint("pipes.p.diameter_mm=", sizes[k%4]), fmt.Sprint("pipes.q.diameter_mm=", sizes[k/4%4]), fmt.Sprint("pipes.r.diameter_mm=", sizes[k/16]))
		if err != nil {
			t.Fatal(err)
		}
		if result, err := problem.Solve(t.Context(), design.Options{}); err == nil {
			want = min(want, result.AnnualCost)
		}
	}
	result := solveText(t, tree+"catalogue: [{diameter_mm: 300}, {diameter_mm: 400}, {diameter_mm: 500}, {diameter_mm: 600}]", design.Options{})
	near(t, "the cost", result.AnnualCost, want, 1e-6*result.AnnualCost)
}
