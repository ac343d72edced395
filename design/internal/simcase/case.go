// Package simcase writes a designed network as a case for the simulator.
package simcase

import (
	"context"
	"math"
	"strconv"

	"h2flow/design/internal/sizing"
	"h2flow/design/internal/spec"
	"h2flow/internal/input/document"
	"h2flow/internal/input/units"
)

const (
	// limitMargin widens the limits that a design sits on, so that rounding does not shed demand.
	limitMargin = 1e-5
	// fieldPowerMargin covers the gap between the paper's form of Eq 23 and the simulator's.
	fieldPowerMargin = 0.05
	// defaultGasPrice is per kg, for a problem that puts no price on gas.
	defaultGasPrice = 1
	joulesPerMWh    = 3.6e9
)

// writer builds one case.
type writer struct {
	*sizing.Design
	// p has the data of the case, and start the state that it begins in.
	p     *spec.Problem
	start *sizing.Operation
	// outlet names the node on the discharge side of each node's station, or the node itself without one.
	outlet []string
	cycle  *cycle
}

// AddCase adds NAME.yaml to files and, for a design with periods, NAME.csv. A steady design runs for a day at
// its design load: for one made for many scenarios, the data as written where it can meet them.
func AddCase(ctx context.Context, files map[string][]byte, name string, d *sizing.Design) {
	w := &writer{Design: d, start: &d.Operations[d.Peak()]}
	if len(d.Problem.Periods) > 1 {
		w.cycle, w.start = newCycle(d), &d.Operations[0]
	} else if w.start.Problem != d.Problem {
		if run, _, _ := sizing.Operate(ctx, d, d.Problem); run != nil { // the caller sees a cancelled ctx
			w.start = &run.Operations[0]
		}
	}
	w.p = w.start.Problem
	w.nameOutlets()

	p := w.p
	top := mapping("format", 1, "name", p.Name, "currency", p.Currency, "time", w.time(), "gas", w.gas(),
		"physics", mapping("linepack", w.cycle == nil, "friction", p.Friction.String()))
	if w.cycle != nil {
		add(top, "series", []*document.Node{value(name + ".csv")})
	}
	price := p.Costs.Operation / spec.Year * joulesPerMWh
	add(top, "electricity_price_per_mwh", w.varying("price", func(o *sizing.Operation) float64 { return o.Period.Price * price }),
		"nodes", w.nodes(), "pipes", w.pipes(), "compressors", w.compressors(), "supplies", w.supplies(), "demands", w.demands())
	if p.Storage != nil && w.Capacity > 0 {
		add(top, "storages", []*document.Node{w.storage()})
	}
	files[name+".yaml"] = append([]byte("# A network sized by `h2flow design`, at the load that it was sized for.\n"), top.YAML()...)
	if w.cycle != nil {
		files[name+".csv"] = w.cycle.csv()
	}
}

func (w *writer) nameOutlets() {
	taken := map[string]bool{}
	for _, node := range w.p.Nodes {
		taken[node.ID] = true
	}
	for i, node := range w.p.Nodes {
		name := node.ID
		for w.Built[i] && taken[name] {
			name += "-out"
		}
		taken[name], w.outlet = true, append(w.outlet, name)
	}
}

func (w *writer) time() *document.Node {
	step, steps := 3600, 24
	if w.cycle != nil {
		step, steps = w.cycle.step, w.cycle.steps
	}
	return mapping("start", firstInstant.Format(stampLayout), "step", strconv.Itoa(step)+"s", "steps", steps)
}

// varying is a value at the start, or for a design with periods the name of a new column of its series.
func (w *writer) varying(column string, of func(*sizing.Operation) float64) any {
	if w.cycle == nil {
		return of(w.start)
	}
	return w.cycle.add(column, of)
}

func (w *writer) gas() *document.Node {
	gas := &w.p.Gas
	node := mapping("temperature_c", units.Temperature.Unit("c").FromSI(gas.Temperature(), units.Gas{}), "heat_capacity_ratio", gas.HeatCapacityRatio,
		"lhv_mj_kg", gas.LHV/1e6, "viscosity_pa_s", gas.Viscosity)
	if z, slope := gas.Z(0); w.p.OtherGas {
		add(node, "molar_mass_g_mol", gas.MolarMass*1e3, "z", z, "z_slope_per_bar", slope*1e5)
	}
	return node
}

func (w *writer) nodes() (list []*document.Node) {
	for i, node := range w.p.Nodes {
		write := func(id string, least, most, initial float64) {
			item := mapping("id", id, "p_min_bar", least/1e5, "p_max_bar", most/1e5)
			if w.cycle == nil {
				add(item, "p_initial_bar", initial/1e5)
			}
			if node.Elevation != 0 {
				add(item, "elevation_m", node.Elevation)
			}
			if node.Located {
				add(item, "lat", node.Lat, "lon", node.Lon)
			}
			list = append(list, item)
		}
		if i == 0 {
			write(node.ID, w.p.SourcePressure, w.p.SourcePressure, w.p.SourcePressure)
		} else {
			write(node.ID, max(node.PMin, node.Delivery.Pressure)*(1-limitMargin), node.PMax*(1+limitMargin), w.start.Suction[i])
		}
		if w.Built[i] {
			write(w.outlet[i], node.PMin*(1-limitMargin), node.PMax*(1+limitMargin), w.start.Suction[i]*w.start.Ratio[i])
		}
	}
	return list
}

func (w *writer) pipes() (list []*document.Node) {
	const shortest = 1e-3 // m; a case has no pipe without length
	for i := 1; i < len(w.p.Nodes); i++ {
		node := &w.p.Nodes[i]
		item := mapping("id", node.Inlet.ID, "from", w.outlet[node.Parent], "to", node.ID,
			"length_km", max(w.Length[i], shortest)/1e3, "diameter_mm", w.Diameter[i]*1e3)
		switch {
		case w.p.Field != nil:
			add(item, "friction_factor", w.fieldFriction(i))
		case node.Inlet.FrictionFactor > 0:
			add(item, "friction_factor", node.Inlet.FrictionFactor)
		default:
			add(item, "roughness_mm", node.Inlet.Roughness*1e3)
		}
		list = append(list, item)
	}
	return list
}

// fieldFriction is the Darcy factor with which the simulator's pipe law is the paper's formula.
func (w *writer) fieldFriction(node int) float64 {
	diameter := w.Diameter[node]
	loss, _, _ := w.p.Laws().Loss(node, 1, diameter)
	z, _ := w.p.Gas.Z(w.start.Suction[node])
	area := math.Pi / 4 * diameter * diameter
	return loss * diameter * area * area / (z * w.p.Gas.RT())
}

func (w *writer) compressors() (list []*document.Node) {
	station, costs := w.p.Station, w.p.Costs
	efficiency, margin := station.Efficiency, 1+100*limitMargin
	if w.p.Field != nil {
		efficiency, margin = 1, 1+fieldPowerMargin
	}
	for i, node := range w.p.Nodes {
		if w.Built[i] {
			const leastPower = 1 // W; a case has no station without power
			list = append(list, mapping("id", node.ID, "from", node.ID, "to", w.outlet[i], "ratio_max", station.RatioMax*(1+limitMargin),
				"power_max_mw", max(w.Installed[i]*margin, leastPower)/1e6, "efficiency", efficiency, "loss_fraction", w.p.Laws().LossFraction(),
				"start_cost", costs.Start, "stop_cost", costs.Stop, "running_cost_per_h", costs.Running*3600, "initially_on", w.start.Running[i]))
		}
	}
	return list
}

func (w *writer) supplies() []*document.Node {
	price := w.p.Costs.LostGas
	if price == 0 {
		price = defaultGasPrice
	}
	most := w.varying("supply", func(o *sizing.Operation) float64 { return o.Inflow[0] * (1 + limitMargin) })
	return []*document.Node{mapping("id", w.p.Nodes[0].ID, "node", w.p.Nodes[0].ID, "flow_max_kg_s", most, "price_per_kg", price)}
}

func (w *writer) demands() (list []*document.Node) {
	for i, node := range w.p.Nodes {
		if node.Delivery.Exists {
			flow := w.varying("demand_"+strconv.Itoa(len(list)+1), func(o *sizing.Operation) float64 { return o.Delivered[i] })
			list = append(list, mapping("id", node.ID, "node", node.ID, "flow_kg_s", flow))
		}
	}
	return list
}

func (w *writer) storage() *document.Node {
	given, id := w.p.Storage, w.p.Nodes[w.p.Storage.Node].ID
	inject, withdraw := 0.0, 0.0
	for _, o := range w.Operations {
		inject, withdraw = max(inject, o.Injection), max(withdraw, -o.Injection)
	}
	item := mapping("id", id, "node", id, "capacity_kg", w.Capacity*(1+limitMargin), "min_kg", given.MinShare*w.Capacity*(1-limitMargin),
		"initial_kg", w.Operations[len(w.Operations)-1].Level, "inject_max_kg_s", inject*(1+limitMargin), "withdraw_max_kg_s", withdraw*(1+limitMargin),
		"cost_per_kg", given.ThroughputPrice, "loss_per_day", given.LossPerDay)
	if given.FullPressure > 0 {
		full, _ := w.p.Gas.Density(given.FullPressure)
		add(item, "volume_m3", w.Capacity/full)
	}
	return item
}
