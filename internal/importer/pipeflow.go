package importer

import (
	"context"
	"math"
	"slices"

	"h2flow/engine"
	"h2flow/internal/importer/draft"
)

// pipeflow finds the steady state of a source that has no bounds and no dispatch: its flows, ratios and some pressures
// are fixed, and the rest follows. That state says what a case must be told: where gas leaves by an external grid, which
// compressors it passes backwards, and bounds that are wide enough not to bind.
type pipeflow struct {
	*steadySolver
	// free are the nodes without a fixed pressure, and grids the balancing supplies, by index.
	free  []int
	grids []grid
}

// grid is a balancing supply with the demand that lets it take gas, by index.
type grid struct {
	supply, export int
	limit          float64
}

const (
	// boundMargin is the ratio of a written bound to the furthest steady pressure.
	boundMargin = 1.5
	// flowTolerance is the share by which a flow may miss its fixed value.
	flowTolerance = 1e-4
)

func (t *steadySolver) reproducePipeflow(ctx context.Context) error {
	p := &pipeflow{steadySolver: t}
	for i, node := range p.Nodes {
		if node.PMin < node.PMax {
			p.free = append(p.free, i)
		}
	}
	p.openGrids()
	record, reproduced, err := p.chooseBypasses(ctx)
	if err != nil {
		return err
	}
	if p.Gas != nil && p.Gas.Compressibility != nil {
		if record, err = p.refitZ(ctx, record); err != nil {
			return err
		}
	}
	p.closeGrids(record)
	p.narrowBounds(record)
	if !reproduced {
		p.Dropped.Add("The steady state of the source, if it has one: no state was found that keeps every fixed flow, ratio and " +
			"pressure. A regulator cannot lift gas or pass it backwards, and a pipe cannot carry any flow")
	}
	p.noteSteepPipes(record)
	return nil
}

func (p *pipeflow) narrowBounds(record *engine.Record) {
	_, highest := p.pressureRange(record)
	for _, node := range p.Nodes {
		if node.PMin == node.PMax { // a state that was not reproduced may lie far below it
			highest = max(highest, node.PMax)
		}
	}
	highest = math.Ceil(highest*boundMargin/draft.Bar) * draft.Bar
	for _, i := range p.free {
		node := p.Nodes[i]
		node.PMin, node.PMax = math.Round(draft.AirPressure(node.Elevation)), highest
		if steady := record.Nodes[i].Pressure; steady < node.PMin && steady > 0.2*draft.Bar {
			node.PMin = math.Round(steady / boundMargin)
			p.Assumed.About(node.ID, "Junctions below the air pressure in the steady state have a lower bound below that")
		}
	}
	p.Assumed.Add("%s has no pressure bounds: a junction may lie between the air pressure and %v bar, "+
		"which is well above the steady state", p.Format, highest/draft.Bar)
}

// pressureRange covers the nodes that have a pressure in the source.
func (p *pipeflow) pressureRange(record *engine.Record) (lowest, highest float64) {
	lowest, highest = math.Inf(1), draft.Atmosphere
	for i, node := range p.Nodes {
		if !node.Isolated {
			lowest, highest = min(lowest, record.Nodes[i].Pressure), max(highest, record.Nodes[i].Pressure)
		}
	}
	return min(lowest, highest), highest
}

// openGrids lets balancing supplies take gas: each gets an ample demand beside it, so that what it spares flows out.
func (p *pipeflow) openGrids() {
	ample := p.ampleFlow()
	for i, supply := range p.Supplies {
		if supply.Balancing {
			p.grids = append(p.grids, grid{supply: i, export: len(p.Demands), limit: supply.FlowMax.Peak()})
			supply.FlowMax = draft.Value{3 * ample}
			p.Demands = append(p.Demands, &draft.Demand{ID: supply.ID + "-export", Node: supply.Node, Flow: draft.Value{ample}})
		}
	}
	p.NumberRepeats()
}

// ampleFlow is more than the network can carry: its widest pipe at the highest pressure and the speed of sound.
func (p *pipeflow) ampleFlow() float64 {
	const slowestSound = 250 // m/s
	diameter, pressure, flow := 0.1, 0.0, 0.0
	for _, pipe := range p.Pipes {
		diameter = max(diameter, pipe.Diameter)
	}
	for _, supply := range p.Supplies {
		if supply.Balancing {
			pressure, flow = max(pressure, supply.Node.PMax), max(flow, supply.FlowMax.Peak())
		}
	}
	return max(flow, diameter*diameter*pressure/slowestSound)
}

// closeGrids keeps a demand only where gas flowed out.
func (p *pipeflow) closeGrids(record *engine.Record) {
	if len(p.grids) == 0 {
		return
	}
	given := map[*draft.Node]float64{} // several grids at one node are one to the network
	for _, g := range p.grids {
		given[p.Supplies[g.supply].Node] += record.Supplies[g.supply].Flow - record.Demands[g.export].Served
	}
	const margin = 1.1
	kept := slices.Clone(p.Demands[:p.grids[0].export])
	for _, g := range p.grids {
		supply, export := p.Supplies[g.supply], p.Demands[g.export]
		net := given[supply.Node]
		supply.FlowMax = draft.Value{max(g.limit, 2*math.Abs(net))}
		if net < -1e-9*export.Flow.Peak() {
			export.Flow, given[supply.Node] = draft.Value{-margin * net}, 0
			kept = append(kept, export)
			p.Assumed.About(export.ID, "Where an external grid takes gas, a demand asks for a tenth more than it takes, and its supply gives the rest")
		}
	}
	p.Demands = kept
}

// chooseBypasses finds the compressors that gas passes backwards, which in the source lift nothing. It tries the sets of
// bypassed units from the smallest up, and stays with none if no set gives the source's state.
func (p *pipeflow) chooseBypasses(ctx context.Context) (record *engine.Record, reproduced bool, err error) {
	units := slices.DeleteFunc(slices.Clone(p.Compressors), func(unit *draft.Compressor) bool { return unit.Unavailable })
	var lifting *engine.Record
	for _, set := range smallestSubsets(len(units), p.solveLimit()) {
		for i, unit := range units {
			unit.Unavailable = slices.Contains(set, i)
		}
		if record, err = p.solve(ctx); err != nil {
			return nil, false, err
		}
		if p.isSourceState(record) {
			for _, i := range set {
				p.Assumed.About(units[i].ID, "Compressors that gas passes backwards lift nothing, so they are out of service and bypassed")
			}
			if len(set) > 0 && slices.ContainsFunc(p.Valves, func(valve *draft.Valve) bool { return valve.Kind == draft.Regulator }) {
				p.Dropped.Add("The steady state of the source, if those compressors lift there: a regulator cannot lift gas or pass it backwards")
			}
			return record, true, nil
		}
		if lifting == nil {
			lifting = record
		}
	}
	for _, unit := range units {
		unit.Unavailable = false
	}
	return lifting, false, nil
}

// smallestSubsets lists the first subsets of 0 to n-1, in order of size.
func smallestSubsets(n, most int) [][]int {
	sets := [][]int{nil}
	for at := 0; at < len(sets); at++ {
		first := 0
		if size := len(sets[at]); size > 0 {
			first = sets[at][size-1] + 1
		}
		for next := first; next < n && len(sets) < most; next++ {
			sets = append(sets, append(slices.Clone(sets[at]), next))
		}
	}
	return sets
}

func (p *pipeflow) solve(ctx context.Context) (*engine.Record, error) {
	future, err := p.steadyFuture()
	if err != nil {
		return nil, err
	}
	state, err := solveSteady(ctx, future)
	if err != nil {
		return nil, err
	}
	return state.record, nil
}

// isSourceState says whether a state keeps all that the source fixes.
func (p *pipeflow) isSourceState(record *engine.Record) bool {
	least := math.Inf(1) // the smallest flow that matters
	for _, demand := range record.Demands {
		if demand.Requested > 0 {
			least = min(least, demand.Requested)
		}
	}
	kept := true
	keep := func(got, want float64) {
		kept = kept && math.Abs(got-want) <= flowTolerance*max(math.Abs(want), min(least, 1))
	}
	for _, demand := range record.Demands {
		keep(demand.Served, demand.Requested)
	}
	for i, supply := range p.Supplies {
		if supply.MustFlow {
			keep(record.Supplies[i].Flow, record.Supplies[i].Available)
		}
	}
	for i, valve := range p.Valves {
		if valve.Kind == draft.FlowControl {
			keep(record.ValveFlow[i], valve.Flow)
		}
	}
	for i, store := range p.Storages {
		keep(record.Storages[i].Inject-record.Storages[i].Withdraw, store.FlowFixed)
	}
	for i, unit := range record.Compressors {
		if p.Compressors[i].Unavailable {
			keep(max(unit.Flow, 0), 0)
		} else {
			kept = kept && unit.Running
		}
	}
	return kept && !slices.ContainsFunc(record.Events, func(event engine.Event) bool {
		return event.Kind == engine.PressureViolation || event.Kind == engine.SolverFallback
	})
}

// refitZ fits the line of Z to the pressures of the steady state, and solves that again.
func (p *pipeflow) refitZ(ctx context.Context, record *engine.Record) (*engine.Record, error) {
	lowest, highest := p.pressureRange(record)
	worst := p.Gas.FitZ(lowest, highest)
	p.Assumed.Add("Z is a straight line, fitted to the fluid's curve from %.3g to %.3g bar, where it is within %.2g%%",
		lowest/draft.Bar, highest/draft.Bar, 100*worst)
	return p.solve(ctx)
}

// noteSteepPipes names pipes in which the choice of a mean pressure for Z moves the outlet by a thousandth or more.
func (p *pipeflow) noteSteepPipes(record *engine.Record) {
	const steep = 1.5
	pressure := map[*draft.Node]float64{}
	for i, node := range p.Nodes {
		pressure[node] = record.Nodes[i].Pressure
	}
	for _, pipe := range p.Pipes {
		if from, to := pressure[pipe.From], pressure[pipe.To]; max(from/to, to/from) > steep {
			p.Assumed.About(pipe.ID, "In pipes that lose over a third of their pressure, Z at the mean of the ends differs from the "+
				"source's, and pressures beyond them may differ by more than 0.2%")
		}
	}
}
