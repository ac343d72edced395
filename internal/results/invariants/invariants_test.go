package invariants_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/results/invariants"
	"h2flow/scenario"
)

// everything has each kind of element at work. Its booster runs for three steps and is then stopped.
const everything = `
format: 1
name: everything
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 6}
electricity_price_per_mwh: 80
gas_value_per_kg: 4
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50, p_initial_bar: 50}
  - {id: station, p_min_bar: 40, p_max_bar: 80, p_initial_bar: 62}
  - {id: town, p_min_bar: 55, p_max_bar: 80, p_initial_bar: 60, elevation_m: 200, loss_kg_s: 0.1}
  - {id: yard, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 60}
  - {id: works, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 60}
  - {id: meter, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 60}
  - {id: street, p_min_bar: 16, p_max_bar: 16, p_initial_bar: 16}
pipes:
  - {id: line, from: station, to: town, length_km: 40, diameter_mm: 500}
  - {id: back, from: town, to: station, length_km: 40, diameter_mm: 300}
compressors:
  - {id: booster, from: source, to: station, ratio_max: 1.5, loss_fraction: 0.01, start_cost: 500, when_off: closed}
  - {id: spare, from: town, to: yard, ratio_max: 1.5}
valves:
  - {id: drag, from: yard, to: works, kind: resistor, drag: 500, diameter_mm: 300}
  - {id: check, from: works, to: meter, kind: check}
  - {id: regulator, from: meter, to: street, kind: regulator}
  - {id: shut, from: source, to: street, kind: closed}
supplies:
  - {id: import, node: source, flow_max_kg_s: 13, price_per_kg: 3}
demands:
  - {id: town, node: town, flow_kg_s: 8}
  - {id: street, node: street, flow_kg_s: 2}
storages:
  - {id: cavern, node: town, capacity_kg: 120000, initial_kg: 90000, inject_max_kg_s: 2, withdraw_max_kg_s: 3,
     volume_m3: 10000, cost_per_kg: 0.02}
`

type schedule struct{ control.Rule }

func (schedule) Decide(seen *control.Observation, decision *control.Decision) error {
	decision.Running[0], decision.Running[1] = control.Run, control.Stop
	if seen.Step >= 3 {
		decision.Running[0] = control.Stop
	}
	return nil
}

func futureOf(t *testing.T, overrides ...string) *scenario.Future {
	t.Helper()
	c, err := scenario.Parse("everything.yaml", []byte(everything), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	future, err := c.Future(0, 0)
	if err != nil {
		t.Fatal(err)
	}
	return future
}

// breach is a way to make a lawful run unlawful: by checking it against another case, or by changing a
// record or the summary.
type breach struct {
	law     invariants.Law
	set     string
	step    int
	record  func(*engine.Record)
	summary func(*engine.Summary)
}

func (b breach) check(t *testing.T, missing invariants.Tables) *invariants.Report {
	t.Helper()
	simulation, err := engine.New(futureOf(t))
	if err != nil {
		t.Fatal(err)
	}
	if err := simulation.Start(context.Background(), schedule{}); err != nil {
		t.Fatal(err)
	}
	against := futureOf(t)
	if b.set != "" {
		against = futureOf(t, b.set)
	}
	checker := invariants.New(against, missing)
	for !simulation.Done() {
		record, err := simulation.Step(schedule{})
		if err != nil {
			t.Fatal(err)
		}
		if b.record != nil && record.Step == b.step {
			b.record(record)
		}
		checker.Step(record)
	}
	summary := simulation.Summary()
	if b.summary != nil {
		b.summary(&summary)
	}
	return checker.End(summary)
}

type record = engine.Record

func without(kind engine.EventKind) func(*record) {
	return func(r *record) {
		r.Events = slices.DeleteFunc(r.Events, func(e engine.Event) bool { return e.Kind == kind })
	}
}

func with(kind engine.EventKind, element string) func(*record) {
	return func(r *record) { r.Events = append(r.Events, engine.Event{Kind: kind, Element: element}) }
}

var breaches = map[string]breach{
	"a NaN":                       {law: invariants.Finite, record: func(r *record) { r.Nodes[1].MarginalCost = math.NaN() }},
	"no pressure":                 {law: invariants.Finite, record: func(r *record) { r.Nodes[6].Pressure = 0 }},
	"another demand":              {law: invariants.Inputs, set: "demands.town.flow_kg_s=8.0001"},
	"another price":               {law: invariants.Inputs, set: "electricity_price_per_mwh=80.001"},
	"a step out of order":         {law: invariants.Inputs, record: func(r *record) { r.Step++ }},
	"a pipe 0.5% longer":          {law: invariants.PipeLaw, set: "pipes.line.length_km=40.2"},
	"a town 10 m higher":          {law: invariants.PipeLaw, set: "nodes.town.elevation_m=210"},
	"backwards in a one-way pipe": {law: invariants.PipeLaw, set: "pipes.back.one_way=true"},
	"another drag":                {law: invariants.ValveLaw, set: "valves.drag.drag=510"},
	"a drop beyond its limit":     {law: invariants.ValveLaw, set: "valves.regulator.drop_max_bar=20"},
	"a drop under its limit":      {law: invariants.ValveLaw, set: "valves.regulator.drop_min_bar=60"},
	"a drop over an open valve":   {law: invariants.ValveLaw, set: "valves.shut.kind=open"},
	"a check valve held shut":     {law: invariants.ValveLaw, set: "valves.shut.kind=check"},
	"a closed valve that passes":  {law: invariants.ValveLaw, set: "valves.check.kind=closed"},
	"a regulator backwards":       {law: invariants.ValveLaw, record: func(r *record) { r.ValveFlow[2] = -1e-3 }},
	"a ratio beyond its limit":    {law: invariants.CompressorPressure, set: "compressors.booster.ratio_max=1.1"},
	"a boost beyond the curve":    {law: invariants.CompressorPressure, set: "compressors.booster.head_curve=[0, 0, 5]"},
	"a drop over a bypass":        {law: invariants.CompressorPressure, set: "compressors.booster.when_off=bypass"},
	"another efficiency":          {law: invariants.CompressorPower, set: "compressors.booster.efficiency=0.795"},
	"power beyond its limit":      {law: invariants.CompressorPower, set: "compressors.booster.power_max_mw=1"},
	"a gas drive with no fuel":    {law: invariants.CompressorPower, set: "compressors.booster.drive=gas"},
	"power while off":             {law: invariants.CompressorPower, record: func(r *record) { r.Compressors[1].Power = 1 }},
	"flow beyond its limit":       {law: invariants.CompressorFlow, set: "compressors.booster.flow_max_kg_s=9"},
	"flow through a closed unit":  {law: invariants.CompressorFlow, set: "compressors.spare.when_off=closed"},
	"a stop within min_up":        {law: invariants.Commitment, set: "compressors.booster.min_up_h=3.5"},
	"running in an outage":        {law: invariants.Commitment, set: "compressors.booster.available=0"},
	"a start while running":       {law: invariants.Commitment, set: "compressors.booster.initially_on=true"},
	"a command ignored":           {law: invariants.Commitment, record: func(r *record) { r.Asked.Running[1] = control.Run }},
	"more than is available":      {law: invariants.SupplyLimits, set: "supplies.import.flow_max_kg_s=9"},
	"an overdrawn stock":          {law: invariants.SupplyLimits, set: "supplies.import.stock_kg=80000"},
	"a silent cut":                {law: invariants.MinimumFlows, set: "supplies.import.flow_min_kg_s=1"},
	"a fall beyond the ramp":      {law: invariants.MinimumFlows, set: "supplies.import.ramp_kg_s_h=5"},
	"a silent low flow":           {law: invariants.MinimumFlows, set: "compressors.booster.flow_min_kg_s=20"},
	"more served than asked":      {law: invariants.DemandLimits, record: func(r *record) { r.Demands[0].Served += 1e-3 }},
	"injection beyond its rate":   {law: invariants.StorageRates, set: "storages.cavern.inject_max_kg_s=1.99"},
	"withdrawal beyond its rate":  {law: invariants.StorageRates, set: "storages.cavern.withdraw_max_kg_s=2.99"},
	"in and out at once":          {law: invariants.StorageRates, record: func(r *record) { r.Storages[0].Withdraw = 1e-3 }},
	"a loss left out":             {law: invariants.StorageBalance, set: "storages.cavern.loss_per_day=1e-5"},
	"beyond capacity":             {law: invariants.StorageBalance, set: "storages.cavern.capacity_kg=100000"},
	"a cavern below its node":     {law: invariants.CavernPressure, set: "storages.cavern.volume_m3=30000"},
	"a node's loss cut":           {law: invariants.NodeLoss, set: "nodes.town.loss_kg_s=0.101"},
	"gas from nowhere":            {law: invariants.NodeBalance, step: 2, record: func(r *record) { r.ValveFlow[1] += 1e-3 }},
	"another first pressure":      {law: invariants.MassOverRun, set: "nodes.town.p_initial_bar=60.01"},
	"uncounted bar-hours":         {law: invariants.BarHours, record: func(r *record) { r.Nodes[6].Pressure += 1e4 }},
	"invented bar-hours":          {law: invariants.BarHours, summary: func(s *engine.Summary) { s.Violation += 3600 * 1e3 }},
	"an unbilled start":           {law: invariants.StepCost, set: "compressors.booster.start_cost=501"},
	"unbilled lost load":          {law: invariants.StepCost, set: "demands.town.lost_load_per_kg=31"},
	"unbilled storage":            {law: invariants.StepCost, set: "storages.cavern.inject_kwh_kg=0.01"},
	"a cheaper supply":            {law: invariants.StepCost, record: func(r *record) { r.Costs.Supply-- }},
	"a lower total":               {law: invariants.Totals, summary: func(s *engine.Summary) { s.TotalCost-- }},
	"an invented supply cut":      {law: invariants.Totals, summary: func(s *engine.Summary) { s.SupplyCut += 10 }},
	"an invented unsettled plan":  {law: invariants.Events, summary: func(s *engine.Summary) { s.UnsettledPlans++ }},
	"a start too many":            {law: invariants.Totals, summary: func(s *engine.Summary) { s.Starts++ }},
	"more withdrawn":              {law: invariants.Totals, summary: func(s *engine.Summary) { s.Withdrawn++ }},
	"an uncounted fallback":       {law: invariants.Events, record: with(engine.SolverFallback, "")},
	"less shed":                   {law: invariants.Totals, summary: func(s *engine.Summary) { s.Unserved-- }},
	"another linepack":            {law: invariants.Derived, record: func(r *record) { r.Pipes[0].Linepack++ }},
	"another velocity":            {law: invariants.Derived, record: func(r *record) { r.Pipes[0].Velocity *= -1 }},
	"a silent start":              {law: invariants.Events, record: without(engine.CompressorStart)},
	"a silent shortfall":          {law: invariants.Events, step: 3, record: without(engine.ShortfallBegin)},
	"a repeated shortfall":        {law: invariants.Events, step: 5, record: with(engine.ShortfallBegin, "town")},
	"an invented outage":          {law: invariants.Events, record: with(engine.OutageBegin, "import")},
	"an invented violation":       {law: invariants.Events, record: with(engine.PressureViolation, "station")},
	"an invented full storage":    {law: invariants.Events, record: with(engine.StorageFull, "cavern")},
}

func TestALawfulRunKeepsEveryLawAndEachIsChecked(t *testing.T) {
	for _, finding := range (breach{}).check(t, 0) {
		if finding.Checks == 0 || finding.Breaches > 0 {
			t.Errorf("%v in %d checks", finding, finding.Checks)
		}
	}
}

func TestEachBreachIsCaughtByItsLaw(t *testing.T) {
	var tested [len(invariants.Report{})]bool
	for name, b := range breaches {
		if report := b.check(t, 0); report[b.law].Breaches == 0 {
			t.Errorf("%s is missed by %q; broken are %v", name, b.law, report.Broken())
		}
		tested[b.law] = true
	}
	if law := slices.Index(tested[:], false); law >= 0 {
		t.Errorf("nothing breaks %q", invariants.Law(law))
	}
}

func TestAFindingSaysWhere(t *testing.T) {
	found := breach{step: 4, record: func(r *record) { r.Pipes[1].Flow++ }}.check(t, 0)[invariants.PipeLaw]
	if found.Step != 4 || found.Element != "back" || found.Breaches != 1 {
		t.Errorf("found %+v", found)
	}
}

func TestLawsThatNeedAMissingTableAreLeftUnchecked(t *testing.T) {
	report := breach{record: func(r *record) { clear(r.Pipes) }}.check(t, invariants.PipesTable)
	if broken := report.Broken(); len(broken) > 0 || report[invariants.PipeLaw].Checks > 0 || report[invariants.ValveLaw].Checks == 0 {
		t.Errorf("broken are %v, of %+v", broken, report)
	}
}
