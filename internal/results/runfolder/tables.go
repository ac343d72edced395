package runfolder

import (
	"math"
	"slices"
	"strings"

	"h2flow/engine"
	"h2flow/internal/input/diag"
	"h2flow/physics"
	"h2flow/scenario"
	"h2flow/storage"
)

//go:generate go test -run TestColumnReferenceIsCurrent -update

// The tables of a run.
const (
	Summary     = "summary"
	Steps       = "steps"
	Nodes       = "nodes"
	Pipes       = "pipes"
	Compressors = "compressors"
	Valves      = "valves"
	Supplies    = "supplies"
	Demands     = "demands"
	Storages    = "storages"
	Events      = "events"
	Draws       = "draws"
	Decisions   = "decisions"
	Shortfalls  = "shortfalls"
	Bounds      = "bounds"
	Timings     = "timings"
)

// Tables lists every table.
func Tables() []string {
	return []string{Summary, Steps, Nodes, Pipes, Compressors, Valves, Supplies, Demands, Storages, Events, Draws, Decisions, Shortfalls, Bounds, Timings}
}

// ChooseTables gives the tables of a run that asks for some, or for all by naming none. Those that a
// comparison needs, with a row a scenario, are always among them.
func ChooseTables(asked []string) ([]string, error) {
	wanted := map[string]bool{Summary: true, Bounds: true, Timings: true, "all": len(asked) == 0}
	for _, name := range asked {
		if name = strings.TrimSpace(name); name != "all" {
			if err := checkTableName(name); err != nil {
				return nil, err
			}
		}
		wanted[name] = true
	}
	return slices.DeleteFunc(Tables(), func(name string) bool { return !wanted[name] && !wanted["all"] }), nil
}

func withoutShortfalls(tables []string) []string {
	return slices.DeleteFunc(slices.Clone(tables), func(table string) bool { return table == Shortfalls })
}

func checkTableName(name string) error {
	if slices.Contains(Tables(), name) {
		return nil
	}
	return diag.New("there is no table %q (there are %s)%s", name, strings.Join(Tables(), ", "), diag.Suggest(name, Tables()))
}

// Result is what one policy came to in one scenario.
type Result struct {
	Key
	engine.Summary
	// Seconds is the time that it took, and PolicyPivots the work of the policy's own programs.
	Seconds      float64
	PolicyPivots int
}

// CountsCuts says whether the folder has SupplyCut and UnsettledPlans, which one begun by version 0.1.0 has not.
func (r *Result) CountsCuts() bool { return !math.IsNaN(r.SupplyCut) }

func costFields[R any](costs func(*R) *engine.Costs) []field[R] {
	return []field[R]{
		derived("cost", func(r *R) float64 { return costs(r).Sum() }).means("the sum of the next four"),
		number("cost_supply", si, func(r *R) *float64 { return &costs(r).Supply }).
			means("gas bought, with its electricity, CO2 and switching"),
		number("cost_compression", si, func(r *R) *float64 { return &costs(r).Compression }).
			means("compressors' electricity, running, starts and stops"),
		number("cost_storage", si, func(r *R) *float64 { return &costs(r).Storage }).
			means("electricity to inject, and fees in and out"),
		number("cost_unserved", si, func(r *R) *float64 { return &costs(r).Unserved }).means("the penalty for lost load"),
	}
}

var summaryFields = slices.Concat(
	[]field[Result]{number("total_cost", si, func(r *Result) *float64 { return &r.TotalCost }).
		means("`cost`, less the value of the gain in inventory; policies are ranked by it")},
	costFields(func(r *Result) *engine.Costs { return &r.Costs }),
	[]field[Result]{
		number("inventory_initial_kg", si, func(r *Result) *float64 { return &r.InventoryInitial }).
			means("storage plus linepack, at the start"),
		number("inventory_final_kg", si, func(r *Result) *float64 { return &r.InventoryFinal }).means("the same at the end"),
		number("demand_kg", si, func(r *Result) *float64 { return &r.Demand }).means("gas asked for"),
		number("unserved_kg", si, func(r *Result) *float64 { return &r.Unserved }).means("gas shed"),
		number("violation_bar_h", barHour, func(r *Result) *float64 { return &r.Violation }).
			means("pressure outside its bounds, summed over nodes and time"),
		count("starts", func(r *Result) *int { return &r.Starts }).means("of compressors"),
		number("compressor_mwh", mwh, func(r *Result) *float64 { return &r.CompressorEnergy }).means("work at the shaft"),
		number("injected_kg", si, func(r *Result) *float64 { return &r.Injected }).means("into all storages"),
		number("withdrawn_kg", si, func(r *Result) *float64 { return &r.Withdrawn }).means("out of them"),
		count("steps", func(r *Result) *int { return &r.Steps }),
		count("lp_solves", func(r *Result) *int { return &r.Solves }).means("as in `steps`"),
		count("lp_pivots", func(r *Result) *int { return &r.Pivots }).means("as in `steps`"),
		count("solver_fallbacks", func(r *Result) *int { return &r.Fallbacks }).
			means("steps that needed the solver's fallback"),
		addedLater(number("supply_cut_kg", si, func(r *Result) *float64 { return &r.SupplyCut }).
			means("gas by which supplies were cut below their minimum or against their ramp"), func(r *Result) { r.SupplyCut = math.NaN() }),
		addedLater(count("unsettled_plans", func(r *Result) *int { return &r.UnsettledPlans }).means("plans that did not converge"), func(*Result) {}),
		addedLater(number("loss_of_load_h", hour, func(r *Result) *float64 { return &r.LossOfLoad }).
			means("hours in which some demand was short"), func(r *Result) { r.LossOfLoad = math.NaN() }),
		addedLater(number("cost_fixed", si, func(r *Result) *float64 { return &r.FixedCost }).
			means("annuities and fixed costs, times the run's hours over 8,760; not in `total_cost`"), func(r *Result) { r.FixedCost = 0 }),
		addedLater(number("co2_kg", si, func(r *Result) *float64 { return &r.CO2 }).
			means("from supplies and all electricity"), func(r *Result) { r.CO2 = 0 }),
		addedLater(count("supply_starts", func(r *Result) *int { return &r.SupplyStarts }).means("of switched supplies"), func(r *Result) { r.SupplyStarts = 0 }),
	})

var timingFields = []field[Result]{
	number("seconds", si, func(r *Result) *float64 { return &r.Seconds }).means("on the clock, output included"),
	count("policy_pivots", func(r *Result) *int { return &r.PolicyPivots }).means("in the policy's own programs"),
}

var boundFields = []field[float64]{number("lower_bound", si, itself[float64]).
	means("on any policy's `total_cost`, or minus infinity")}

var drawFields = []field[scenario.Draw]{
	text("target", func(d *scenario.Draw) *string { return &d.Target }).means("such as `pipes.line.diameter_mm`"),
	number("factor", si, func(d *scenario.Draw) *float64 { return &d.Factor }).means("after any clipping to a limit"),
}

var eventFields = []field[engine.Event]{
	text("kind", func(e *engine.Event) *engine.EventKind { return &e.Kind }),
	text("element", func(e *engine.Event) *string { return &e.Element }).means("empty for the network as a whole"),
	number("value", si, func(e *engine.Event) *float64 { return &e.Value }).means("depends on the kind"),
	text("message", func(e *engine.Event) *string { return &e.Message }),
}

var shortfallFields = []field[engine.Shortfall]{
	text("demand", func(s *engine.Shortfall) *string { return &s.Demand }),
	number("unserved_kg", si, func(s *engine.Shortfall) *float64 { return &s.Unserved }),
	text("cause", func(s *engine.Shortfall) *string { return &s.Cause }),
	text("element", func(s *engine.Shortfall) *string { return &s.Element }).means("where the cause lies"),
	text("section", func(s *engine.Shortfall) *string { return &s.Section }).
		means("that element's section of the case"),
	text("binding", func(s *engine.Shortfall) *string { return &s.Binding }).means("the limit that it is at"),
}

func itself[T any](value *T) *T { return value }

// label is a column that names the elements of a table, in the order of the case.
type label struct {
	column string
	values []string
}

func labelOf[E any](column string, elements []E, id func(*E) string) []label {
	values := make([]string, len(elements))
	for i := range elements {
		values[i] = id(&elements[i])
	}
	return []label{{column, values}}
}

// stepTable is a table with the same rows at every step.
type stepTable[R any] struct {
	name string
	// labels gives the columns that tell a step's rows apart. Without any, a step has one row.
	labels func(*scenario.Case) []label
	row    func(r *engine.Record, i int) *R
	fields []field[R]
}

// anyStepTable is a step table of any type of row.
type anyStepTable interface {
	shape(*scenario.Case) (labels []label, rows int)
	attach(*Part)
	cursor(*Run, *stored, *scenario.Case) (*cursor, error)
}

func (g stepTable[R]) shape(c *scenario.Case) (labels []label, rows int) {
	if g.labels == nil {
		return nil, 1
	}
	labels = g.labels(c)
	return labels, len(labels[0].values)
}

// IDs lists the ids of all the elements of a case, and of the pipes that were cut.
func IDs(c *scenario.Case) (ids []string) {
	for _, g := range stepTables {
		labels, _ := g.shape(c)
		for _, l := range labels {
			ids = append(ids, l.values...)
		}
	}
	return ids
}

var stepTables = []anyStepTable{
	stepTable[engine.Record]{
		name: Steps,
		row:  func(r *engine.Record, _ int) *engine.Record { return r },
		fields: append(costFields(func(r *engine.Record) *engine.Costs { return &r.Costs }),
			asWritten("electricity_price_per_mwh", perMWh, func(r *engine.Record) *float64 { return &r.ElectricityPrice }).
				means("in this scenario, with the price of its CO2"),
			number("linepack_kg", si, func(r *engine.Record) *float64 { return &r.Linepack }).means("gas in all pipes"),
			number("storage_kg", si, func(r *engine.Record) *float64 { return &r.Stored }).means("gas in all storages"),
			coded("branch", func(r *engine.Record) string { return r.Branch.String() },
				func(r *engine.Record, name string) { r.Branch = parseBranch(name) }).
				means("of Algorithm 1: `charge`, `discharge` or `supply`"),
			count("lp_solves", func(r *engine.Record) *int { return &r.Solves }).
				means("the step's linear programs, without the policy's"),
			count("lp_pivots", func(r *engine.Record) *int { return &r.Pivots }).means("their simplex iterations"),
			addedLater(number("co2_kg", si, func(r *engine.Record) *float64 { return &r.CO2 }), func(r *engine.Record) { r.CO2 = 0 }),
		),
	},
	stepTable[engine.NodeRecord]{
		name: Nodes,
		labels: func(c *scenario.Case) []label {
			return labelOf("node", c.Network.Nodes, func(n *physics.Node) string { return n.ID })
		},
		row: func(r *engine.Record, i int) *engine.NodeRecord { return &r.Nodes[i] },
		fields: []field[engine.NodeRecord]{
			number("pressure_bar", bar, func(n *engine.NodeRecord) *float64 { return &n.Pressure }),
			number("loss_kg_s", si, func(n *engine.NodeRecord) *float64 { return &n.Loss }),
			number("marginal_cost_per_kg", si, func(n *engine.NodeRecord) *float64 { return &n.MarginalCost }).
				means("what one more kilogram drawn here would add to `total_cost`"),
		},
	},
	stepTable[engine.PipeRecord]{
		name: Pipes,
		labels: func(c *scenario.Case) []label {
			return append(labelOf("pipe", c.Network.Pipes, func(p *physics.Pipe) string { return p.ID }),
				labelOf("parent", c.Network.Pipes, func(p *physics.Pipe) string { return p.Parent })...)
		},
		row: func(r *engine.Record, i int) *engine.PipeRecord { return &r.Pipes[i] },
		fields: []field[engine.PipeRecord]{
			number("flow_kg_s", si, func(p *engine.PipeRecord) *float64 { return &p.Flow }),
			number("linepack_kg", si, func(p *engine.PipeRecord) *float64 { return &p.Linepack }),
			number("pressure_drop_pct", si, func(p *engine.PipeRecord) *float64 { return &p.DropPercent }).means("Eq 4"),
			number("velocity_m_s", si, func(p *engine.PipeRecord) *float64 { return &p.Velocity }).
				means("at the mean pressure, with the sign of the flow"),
		},
	},
	stepTable[engine.CompressorRecord]{
		name: Compressors,
		labels: func(c *scenario.Case) []label {
			return labelOf("compressor", c.Network.Compressors, func(u *physics.Compressor) string { return u.ID })
		},
		row: func(r *engine.Record, i int) *engine.CompressorRecord { return &r.Compressors[i] },
		fields: []field[engine.CompressorRecord]{
			flag("running", func(u *engine.CompressorRecord) *bool { return &u.Running }),
			flag("started", func(u *engine.CompressorRecord) *bool { return &u.Started }),
			flag("stopped", func(u *engine.CompressorRecord) *bool { return &u.Stopped }),
			flag("available", func(u *engine.CompressorRecord) *bool { return &u.Available }),
			number("flow_kg_s", si, func(u *engine.CompressorRecord) *float64 { return &u.Flow }).means("what arrives at the outlet"),
			number("ratio", si, func(u *engine.CompressorRecord) *float64 { return &u.Ratio }).means("outlet over inlet pressure"),
			number("power_mw", mw, func(u *engine.CompressorRecord) *float64 { return &u.Power }).means("at the shaft"),
			number("loss_kg_s", si, func(u *engine.CompressorRecord) *float64 { return &u.Loss }).means("leak and fuel"),
		},
	},
	stepTable[float64]{
		name: Valves,
		labels: func(c *scenario.Case) []label {
			return labelOf("valve", c.Network.Valves, func(v *physics.Valve) string { return v.ID })
		},
		row:    func(r *engine.Record, i int) *float64 { return &r.ValveFlow[i] },
		fields: []field[float64]{number("flow_kg_s", si, itself[float64])},
	},
	stepTable[engine.SupplyRecord]{
		name: Supplies,
		labels: func(c *scenario.Case) []label {
			return labelOf("supply", c.Supplies, func(s *scenario.Supply) string { return s.ID })
		},
		row: func(r *engine.Record, i int) *engine.SupplyRecord { return &r.Supplies[i] },
		fields: []field[engine.SupplyRecord]{
			number("flow_kg_s", si, func(s *engine.SupplyRecord) *float64 { return &s.Flow }),
			number("available_kg_s", si, func(s *engine.SupplyRecord) *float64 { return &s.Available }).
				means("the most it could give, counting outages and its stock but not its ramp"),
			number("price_per_kg", si, func(s *engine.SupplyRecord) *float64 { return &s.Price }).means("with electricity and CO2"),
			addedLater(flag("running", func(s *engine.SupplyRecord) *bool { return &s.Running }).
				means("a supply that is not switched runs while it delivers"), func(s *engine.SupplyRecord) { s.Running = s.Flow > 0 }),
			addedLater(flag("started", func(s *engine.SupplyRecord) *bool { return &s.Started }), func(s *engine.SupplyRecord) { s.Started = false }),
			addedLater(flag("stopped", func(s *engine.SupplyRecord) *bool { return &s.Stopped }), func(s *engine.SupplyRecord) { s.Stopped = false }),
		},
	},
	stepTable[engine.DemandRecord]{
		name: Demands,
		labels: func(c *scenario.Case) []label {
			return labelOf("demand", c.Demands, func(d *scenario.Demand) string { return d.ID })
		},
		row: func(r *engine.Record, i int) *engine.DemandRecord { return &r.Demands[i] },
		fields: []field[engine.DemandRecord]{
			number("requested_kg_s", si, func(d *engine.DemandRecord) *float64 { return &d.Requested }),
			number("served_kg_s", si, func(d *engine.DemandRecord) *float64 { return &d.Served }),
		},
	},
	stepTable[engine.StorageRecord]{
		name: Storages,
		labels: func(c *scenario.Case) []label {
			return labelOf("storage", c.Storages, func(s *storage.Storage) string { return s.ID })
		},
		row: func(r *engine.Record, i int) *engine.StorageRecord { return &r.Storages[i] },
		fields: []field[engine.StorageRecord]{
			number("inject_kg_s", si, func(s *engine.StorageRecord) *float64 { return &s.Inject }),
			number("withdraw_kg_s", si, func(s *engine.StorageRecord) *float64 { return &s.Withdraw }),
			number("level_kg", si, func(s *engine.StorageRecord) *float64 { return &s.Level }),
		},
	},
}
