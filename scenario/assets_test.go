package scenario

import (
	"slices"
	"strings"
	"testing"
)

func withWind(t *testing.T, overrides ...string) *Case {
	t.Helper()
	return mustLoad(t, writeFiles(t, files{"case.yaml": line + "series: s.csv", "s.csv": "step,wind,grid\n0,0.2,100\n1,0.9,300\n2,0.5,200\n"}), overrides...)
}

func TestAnElectrolysersOfferByHand(t *testing.T) {
	c := withWind(t, "electricity_price_per_mwh=100", "electricity_co2_kg_mwh=grid", "co2_price_per_t=50", "supplies.import.co2_kg_kg=10",
		"supplies.own={node: town, electric_power_max_mw: {series: wind, scale: 900}, electricity_kwh_kg: 50, electricity_price_per_mwh: 40, electricity_co2_kg_mwh: 20}",
		"supplies.grid={node: town, electric_power_max_mw: {series: wind, scale: 900}, flow_max_kg_s: 3, electricity_kwh_kg: 50, price_per_kg: 0.1}")
	in := inputsOf(c, mustDraw(t, c, 1, 0))
	expect(t, "limits", [][]float64{in[0].SupplyMax, in[1].SupplyMax}, [][]float64{{20, 1, 1}, {20, 4.5, 3}})
	expect(t, "CO2", in[1].SupplyCO2, []float64{10, 1, 15})
	expect(t, "prices", in[1].SupplyPrice, []float64{4 + 0.5, 2 + 0.05, 0.1 + 5 + 0.75})
	expect(t, "the tariff of compressors", in[1].ElectricityPrice*3.6e9, 100+15.0)
}

// Tables of interest give 0.0943929 for 7% over 20 years.
func TestAnnuitiesByHand(t *testing.T) {
	for element, capital := range map[string]float64{
		"pipes.line={from: source, to: town, length_mi: 10, diameter_mm: 500, capital_cost_per_km: 1e6":                                   16.09344e6,
		"compressors.unit={from: source, to: town, ratio_max: 2, power_max_kw: 5000, capital_cost_per_mw: 3e6":                            15e6,
		"supplies.cell={node: town, electric_power_max_mw: {series: wind, scale: 900}, electricity_kwh_kg: 50, capital_cost_per_kw: 1000": 900e6,
		"supplies.cell={node: town, flow_max_kg_s: 5, electricity_kwh_kg: 50, capital_cost_per_mw: 1e6":                                   900e6,
		"storages.tank={node: town, capacity_t: 20, initial_share: 0, inject_max_kg_s: 1, withdraw_max_kg_s: 1, capital_cost_per_kg: 500": 10e6,
		"valves.gate={from: source, to: town, kind: closed, capital_cost: 2e5":                                                            2e5,
	} {
		settings := []string{element + ", lifetime_yr: 20, fixed_cost_per_yr: 1000}", "physics.max_segment_km=3"}
		expect(t, element, withWind(t, settings...).FixedCost*year, capital/20+1000)
		expect(t, element, withWind(t, append(settings, "discount_rate=0.07")...).FixedCost*year, capital*0.0943929+1000, within(1e-7*capital))
	}
}

func TestWithinRangeKeepsDrawsUnderTheNameplate(t *testing.T) {
	peak := func(option string) (highest float64, warnings string) {
		c := withWind(t, "supplies.import.flow_max_kg_s={series: wind, scale: 20}",
			"uncertainty=[{target: supplies.import.flow_max_kg_s, normal: 0.3"+option+"}]")
		for k := range 50 {
			f := mustDraw(t, c, 1, k)
			for _, in := range slices.Concat(inputsOf(c, f), inputsOf(c, f.Forecast(0)), inputsOf(c, f.Forecast(0).Sample(1))) {
				highest = max(highest, in.SupplyMax[0])
			}
		}
		return highest, strings.Join(c.Warnings(), "\n")
	}
	for _, drawn := range []string{"", ", correlation_h: 2"} {
		highest, warnings := peak(drawn + ", within_range: true")
		expect(t, "with it", []any{highest, warnings}, []any{18.0, ""})
		highest, warnings = peak(drawn)
		expect(t, "without it", []bool{highest > 20, strings.Contains(warnings, "within_range: true")}, []bool{true, true})
	}
}

func TestMistakesInAssets(t *testing.T) {
	for override, want := range map[string]string{
		"pipes.line.capital_cost=5":                "needs lifetime_yr",
		"supplies.import.electric_power_max_mw=10": "needs electricity_kwh_kg",
		"supplies.import.min_up_h=-1":              "min_up_h",
		"discount_rate=7":                          "write 7% as 0.07",
		"compressors.unit={from: source, to: town, ratio_max: 2, capital_cost_per_mw: 1, lifetime_yr: 1}": "needs power_max_mw",
	} {
		expectLines(t, refusal(t, files{"case.yaml": line}, override), want)
	}
}
