package randomnet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"h2flow/physics"
	"h2flow/scenario"
)

// Write puts a case of this package in a folder as case.yaml and series.csv, and gives the path of the first.
func Write(folder string, c *scenario.Case) (string, error) {
	w := describe(c)
	rows := [][]string{{"time"}}
	for i := range w.series {
		rows[0] = append(rows[0], seriesName(i))
	}
	for step := range c.Steps {
		row := []string{c.TimeAt(step).Format(time.RFC3339)}
		for _, series := range w.series {
			row = append(row, number(series[step]))
		}
		rows = append(rows, row)
	}
	var table bytes.Buffer
	path := filepath.Join(folder, "case.yaml")
	return path, errors.Join(csv.NewWriter(&table).WriteAll(rows), os.MkdirAll(folder, 0o755),
		os.WriteFile(path, w.text.Bytes(), 0o644), os.WriteFile(filepath.Join(folder, "series.csv"), table.Bytes(), 0o644))
}

// Text is the case file that Write writes.
func Text(c *scenario.Case) string { return describe(c).text.String() }

type writer struct {
	text    bytes.Buffer
	section string
	series  [][]float64
}

func seriesName(i int) string { return fmt.Sprint("series", i) }

func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

// mapping writes keys and values in turn. It leaves out those that are nil, false or unlimited.
func mapping(pairs ...any) string {
	var entries []string
	for i := 0; i < len(pairs); i += 2 {
		if value := pairs[i+1]; value != nil && value != false && value != unlimited {
			entries = append(entries, fmt.Sprintf("%s: %v", pairs[i], value))
		}
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

func when(condition bool, value any) any {
	if condition {
		return value
	}
	return nil
}

func nonzero(value float64) any { return when(value != 0, value) }

func (w *writer) set(key string, value any) { fmt.Fprintf(&w.text, "%s: %v\n", key, value) }

func (w *writer) add(section string, pairs ...any) {
	if w.section != section {
		w.section = section
		w.text.WriteString(section + ":\n")
	}
	w.text.WriteString("  - " + mapping(pairs...) + "\n")
}

func (w *writer) profile(profile scenario.Profile, unit float64) any {
	if profile.Series == nil {
		return profile.Scale * unit
	}
	column := 0
	for column < len(w.series) && &w.series[column][0] != &profile.Series[0] {
		column++
	}
	if column == len(w.series) {
		w.series = append(w.series, profile.Series)
	}
	return mapping("series", seriesName(column), "scale", profile.Scale*unit)
}

func (w *writer) optional(profile *scenario.Profile, unit float64) any {
	if profile == nil {
		return nil
	}
	return w.profile(*profile, unit)
}

func (w *writer) available(profiles []scenario.Profile, i int) any {
	if profiles == nil || profiles[i].Series == nil {
		return nil
	}
	return w.profile(profiles[i], 1)
}

func commitmentKeys(u physics.Commitment) []any {
	return []any{
		"start_cost", nonzero(u.StartCost), "stop_cost", nonzero(u.StopCost), "running_cost_per_h", nonzero(u.RunningCost * hour),
		"min_up_h", nonzero(u.MinUp.Hours()), "min_down_h", nonzero(u.MinDown.Hours()), "initially_on", u.InitiallyOn,
	}
}

func describe(c *scenario.Case) *writer {
	w := &writer{}
	w.set("format", 1)
	w.set("name", c.Name)
	w.set("time", mapping("start", c.Start.Format(time.RFC3339), "step", number(c.Step.Seconds())+"s", "steps", c.Steps))
	w.set("series", "[series.csv]")
	w.set("gas", describeGas(&c.Network.Gas))
	w.set("physics", mapping("linepack", strconv.FormatBool(c.Network.Linepack), "friction", c.Network.Friction))
	w.set("electricity_price_per_mwh", w.profile(c.ElectricityPrice, megawattHour))
	w.set("gas_value_per_kg", c.GasValue)
	if c.CO2Price.Scale != 0 {
		w.set("electricity_co2_kg_mwh", w.profile(c.ElectricityCO2, megawattHour))
		w.set("co2_price_per_t", w.profile(c.CO2Price, 1e3))
	}
	w.network(c)
	w.exchanges(c)
	for _, o := range c.Outages {
		w.add("outages", "target", o.Section+"."+idsOf(c, o.Section)[o.Element],
			"from", c.TimeAt(o.From).Format(time.RFC3339), "until", c.TimeAt(o.Until).Format(time.RFC3339))
	}
	return w
}

func describeGas(gas *physics.Gas) string {
	celsius := gas.Temperature() - 273.15
	if gas.MolarMass == physics.Hydrogen(gas.Temperature()).MolarMass {
		return mapping("temperature_c", celsius)
	}
	z, slope := gas.Z(0)
	return mapping("temperature_c", celsius, "molar_mass_g_mol", gas.MolarMass*1e3, "z", z, "z_slope_per_bar", slope*bar,
		"heat_capacity_ratio", gas.HeatCapacityRatio, "lhv_mj_kg", gas.LHV/1e6, "viscosity_pa_s", gas.Viscosity)
}

func (w *writer) network(c *scenario.Case) {
	nodes := c.Network.Nodes
	for i, n := range nodes {
		// At no interest, the first node's capital is half of all fixed cost, and its upkeep the rest.
		half := when(i == 0 && c.FixedCost > 0, c.FixedCost*8760*hour/2)
		w.add("nodes", "id", n.ID, "p_min_bar", n.PMin/bar, "p_max_bar", n.PMax/bar, "p_initial_bar", nonzero(n.PInitial/bar),
			"elevation_m", nonzero(n.Elevation), "loss_kg_s", nonzero(n.Loss), "lat", when(n.Located, n.Lat), "lon", when(n.Located, n.Lon),
			"capital_cost", half, "lifetime_yr", when(half != nil, 1), "fixed_cost_per_yr", half)
	}
	for i, p := range c.Network.Pipes {
		w.add("pipes", "id", p.ID, "from", nodes[p.From].ID, "to", nodes[p.To].ID, "length_km", p.Length/1e3,
			"diameter_mm", p.Diameter*1e3, "roughness_mm", p.Roughness*1e3, "friction_factor", nonzero(p.FrictionFactor),
			"exponent", nonzero(p.Exponent), "loss_coefficient", nonzero(p.LossCoefficient), "one_way", p.OneWay, "available", w.available(c.PipeAvailable, i))
	}
	for i, u := range c.Network.Compressors {
		var curve any
		if h := u.HeadCurve; h != nil {
			curve = fmt.Sprintf("[%v, %v, %v]", h.A/bar, h.B/bar, h.C/bar)
		}
		w.add("compressors", append([]any{"id", u.ID, "from", nodes[u.From].ID, "to", nodes[u.To].ID,
			"ratio_max", when(u.RatioFixed == 0, u.RatioMax), "ratio_fixed", nonzero(u.RatioFixed),
			"power_max_mw", u.PowerMax / 1e6, "flow_min_kg_s", nonzero(u.FlowMin), "flow_max_kg_s", u.FlowMax, "efficiency", u.Efficiency,
			"drive", when(u.GasDriven, "gas"), "loss_fraction", nonzero(u.LossFraction), "head_curve", curve,
			"when_off", when(u.ClosedWhenOff, "closed"), "available", w.available(c.CompressorAvailable, i)}, commitmentKeys(u.Commitment())...)...)
	}
	for i, v := range c.Network.Valves {
		w.add("valves", "id", v.ID, "from", nodes[v.From].ID, "to", nodes[v.To].ID, "kind", v.Kind, "drop_min_bar", nonzero(v.DropMin/bar),
			"drop_max_bar", v.DropMax/bar, "drag", nonzero(v.Drag), "diameter_mm", nonzero(v.Diameter*1e3), "available", w.available(c.ValveAvailable, i),
			"flow_kg_s", when(v.Kind == physics.FlowControl, v.Flow))
	}
}

func (w *writer) exchanges(c *scenario.Case) {
	nodes := c.Network.Nodes
	for _, s := range c.Supplies {
		w.add("supplies", append([]any{"id", s.ID, "node", nodes[s.Node].ID, "flow_max_kg_s", w.profile(s.FlowMax, 1), "flow_min_kg_s", nonzero(s.FlowMin.Scale),
			"price_per_kg", s.Price.Scale, "electricity_kwh_kg", nonzero(s.Electricity / kilowattHour), "ramp_kg_s_h", s.Ramp * hour, "stock_kg", s.Stock,
			"co2_kg_kg", nonzero(s.CO2), "electric_power_max_mw", w.optional(s.PowerMax, 1e-6), "flow_min_running_kg_s", nonzero(s.FlowMinRunning),
			"electricity_price_per_mwh", w.optional(s.ElectricityPrice, megawattHour), "electricity_co2_kg_mwh", w.optional(s.ElectricityCO2, megawattHour),
			"must_flow", s.MustFlow,
		}, commitmentKeys(s.Commitment)...)...)
	}
	for _, d := range c.Demands {
		w.add("demands", "id", d.ID, "node", nodes[d.Node].ID, "flow_kg_s", w.profile(d.Flow, 1), "lost_load_per_kg", d.LostLoad)
	}
	for _, s := range c.Storages {
		w.add("storages", "id", s.ID, "node", nodes[s.Node].ID, "capacity_kg", s.Capacity, "min_kg", nonzero(s.Min), "initial_kg", s.Initial,
			"inject_max_kg_s", s.InjectMax, "withdraw_max_kg_s", s.WithdrawMax, "inject_kwh_kg", nonzero(s.InjectEnergy/kilowattHour),
			"cost_per_kg", nonzero(s.CostPerKg), "loss_per_day", nonzero(s.LossPerDay), "volume_m3", nonzero(s.Volume),
			"flow_fixed_kg_s", when(s.HasFlowFixed, s.FlowFixed))
	}
}
