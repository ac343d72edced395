package design

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/results/columnar"
)

// sheet gathers the rows of one Parquet table, from all the designs.
type sheet[Row any] struct {
	methods []string
	rows    []Row
}

func gather[Row any](designs []Design, rows func(*Design) []Row) (s sheet[Row]) {
	for i := range designs {
		own := rows(&designs[i])
		s.methods, s.rows = append(s.methods, slices.Repeat([]string{string(designs[i].Method)}, len(own))...), append(s.rows, own...)
	}
	return s
}

// column makes one column of a table from its rows.
type column[Row any] func([]Row) columnar.Filled

func pick[Row, Value any, Column columnar.Filled](build func(string, []Value) Column, name string, value func(Row) Value) column[Row] {
	return func(rows []Row) columnar.Filled { return build(name, columnar.Pick(rows, value)) }
}

func (s sheet[Row]) save(dir, table string, columns ...column[Row]) error {
	filled := []columnar.Filled{columnar.Texts("method", s.methods)}
	for _, c := range columns {
		filled = append(filled, c(s.rows))
	}
	return columnar.WriteFile(filepath.Join(dir, table, "part-0.parquet"), filled...)
}

func (r *Result) saveTables(dir string) error {
	designs := r.Designs()
	return errors.Join(saveNetwork(dir, designs), saveCosts(dir, designs), saveStates(dir, designs), saveScenarios(dir, designs))
}

func saveNetwork(dir string, designs []Design) error {
	return errors.Join(
		gather(designs, func(d *Design) []Pipe { return d.Pipes }).save(dir, "pipes",
			pick(columnar.Texts, "pipe", func(p Pipe) string { return p.ID }),
			pick(columnar.Texts, "from_node", func(p Pipe) string { return p.From }),
			pick(columnar.Texts, "to_node", func(p Pipe) string { return p.To }),
			pick(columnar.Bools, "existing", func(p Pipe) bool { return p.Existing }),
			pick(columnar.Floats, "length_km", func(p Pipe) float64 { return p.LengthKm }),
			pick(columnar.Floats, "diameter_mm", func(p Pipe) float64 { return p.DiameterMm }),
			pick(columnar.Floats, "flow_kg_s", func(p Pipe) float64 { return p.FlowKgS }),
			pick(columnar.Floats, "inlet_bar", func(p Pipe) float64 { return p.InletBar }),
			pick(columnar.Floats, "outlet_bar", func(p Pipe) float64 { return p.OutletBar }),
			pick(columnar.Floats, "velocity_m_s", func(p Pipe) float64 { return p.VelocityMS })),
		gather(designs, func(d *Design) []Node { return d.Nodes }).save(dir, "nodes",
			pick(columnar.Texts, "node", func(n Node) string { return n.ID }),
			pick(columnar.Floats, "distance_km", func(n Node) float64 { return n.DistanceKm }),
			pick(columnar.Floats, "suction_bar", func(n Node) float64 { return n.SuctionBar }),
			pick(columnar.Floats, "discharge_bar", func(n Node) float64 { return n.DischargeBar }),
			pick(columnar.Floats, "delivered_kg_s", func(n Node) float64 { return n.DeliveredKgS })),
		gather(designs, func(d *Design) []Station { return d.Stations }).save(dir, "stations",
			pick(columnar.Texts, "node", func(s Station) string { return s.Node }),
			pick(columnar.Floats, "ratio", func(s Station) float64 { return s.Ratio }),
			pick(columnar.Floats, "power_mw", func(s Station) float64 { return s.PowerMW }),
			pick(columnar.Floats, "power_hp", func(s Station) float64 { return s.PowerHP })),
	)
}

func saveCosts(dir string, designs []Design) error {
	return errors.Join(
		gather(designs, func(d *Design) []CostPart { return d.Costs }).save(dir, "costs",
			pick(columnar.Texts, "part", func(c CostPart) string { return c.Part }),
			pick(columnar.Floats, "cost", func(c CostPart) float64 { return c.Cost })),
		gather(designs, func(d *Design) []*Design { return []*Design{d} }).save(dir, "methods",
			pick(columnar.Floats, "annual_cost", func(d *Design) float64 { return d.AnnualCost }),
			pick(columnar.Ints, "stations", func(d *Design) int { return len(d.Stations) }),
			pick(columnar.Ints, "nodes", func(d *Design) int { return d.Search.Nodes }),
			pick(columnar.Ints, "iterations", func(d *Design) int { return d.Search.Iterations }),
			pick(columnar.Floats, "seconds", func(d *Design) float64 { return d.Search.Seconds })),
	)
}

func saveStates(dir string, designs []Design) error {
	type duty struct {
		state string
		Station
	}
	duties := gather(designs, func(d *Design) (rows []duty) {
		for _, state := range d.States {
			for _, station := range state.Running {
				rows = append(rows, duty{state.ID, station})
			}
		}
		return rows
	})
	return errors.Join(
		gather(designs, func(d *Design) []State { return d.States }).save(dir, "states",
			pick(columnar.Texts, "state", func(s State) string { return s.ID }),
			pick(columnar.Floats, "weight", func(s State) float64 { return s.Weight }),
			pick(columnar.Floats, "source_kg_s", func(s State) float64 { return s.SourceKgS }),
			pick(columnar.Floats, "injection_kg_s", func(s State) float64 { return s.InjectionKgS }),
			pick(columnar.Floats, "level_kg", func(s State) float64 { return s.LevelKg })),
		duties.save(dir, "running",
			pick(columnar.Texts, "state", func(d duty) string { return d.state }),
			pick(columnar.Texts, "node", func(d duty) string { return d.Node }),
			pick(columnar.Floats, "ratio", func(d duty) float64 { return d.Ratio }),
			pick(columnar.Floats, "power_mw", func(d duty) float64 { return d.PowerMW })),
	)
}

func (d *Design) draws() []Draw {
	if d.MonteCarlo == nil {
		return nil
	}
	return d.MonteCarlo.Draws
}

func saveScenarios(dir string, designs []Design) error {
	type factor struct {
		scenario int
		target   string
		value    float64
	}
	factors := gather(designs, func(d *Design) (rows []factor) {
		for _, draw := range d.draws() {
			for _, f := range draw.factors {
				rows = append(rows, factor{draw.Scenario, f.Target, f.Factor})
			}
		}
		return rows
	})
	return errors.Join(
		gather(designs, (*Design).draws).save(dir, "scenarios",
			pick(columnar.Ints, "scenario", func(d Draw) int { return d.Scenario }),
			pick(columnar.Bools, "feasible", func(d Draw) bool { return d.Feasible }),
			pick(columnar.Floats, "annual_cost", func(d Draw) float64 {
				if !d.Feasible {
					return math.NaN()
				}
				return d.AnnualCost
			}),
			pick(columnar.Texts, "stations", func(d Draw) string { return strings.Join(d.Stations, ", ") })),
		factors.save(dir, "draws",
			pick(columnar.Ints, "scenario", func(f factor) int { return f.scenario }),
			pick(columnar.Texts, "target", func(f factor) string { return f.target }),
			pick(columnar.Floats, "factor", func(f factor) float64 { return f.value })),
	)
}
