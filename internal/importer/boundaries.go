package importer

import (
	"context"
	"math"
	"slices"

	"h2flow/internal/importer/draft"
)

// reproduceSource gives the case the steady state of a source that sets two things which a case leaves to its dispatch:
// supplies that give or take whatever holds their pressure, and compressors at a fixed ratio.
func (t *steadySolver) reproduceSource(ctx context.Context) error {
	grids := t.openGrids()
	lifting := slices.DeleteFunc(slices.Clone(t.Compressors), func(unit *draft.Compressor) bool {
		return !unit.FixedRatio || unit.To.PMin == unit.To.PMax
	})
	if len(grids) == 0 && len(lifting) == 0 {
		return nil
	}
	result, err := t.holdRatios(ctx, lifting)
	if err != nil {
		return err
	}
	t.closeGrids(grids, result)
	return nil
}

// grid is a balancing supply on trial.
type grid struct {
	supply, export int // indexes
	limit          float64
}

// openGrids lets balancing supplies take gas: each gets an ample demand beside it, so that what it spares flows out.
func (t *steadySolver) openGrids() []grid {
	if len(t.Supplies) < 2 {
		return nil
	}
	var grids []grid
	ample := t.ampleFlow()
	for i, supply := range t.Supplies {
		if supply.Balancing {
			grids = append(grids, grid{supply: i, export: len(t.Demands), limit: supply.FlowMax.Peak()})
			supply.FlowMax = draft.Value{3 * ample}
			t.Demands = append(t.Demands, &draft.Demand{ID: supply.ID + "-export", Node: supply.Node, Flow: draft.Value{ample}})
		}
	}
	t.NumberRepeats()
	return grids
}

// ampleFlow is more than the network can carry: its widest pipe at the highest pressure and the speed of sound.
func (t *steadySolver) ampleFlow() float64 {
	const slowestSound = 250 // m/s
	diameter, pressure, flow := 0.1, 0.0, 0.0
	for _, pipe := range t.Pipes {
		diameter = max(diameter, pipe.Diameter)
	}
	for _, supply := range t.Supplies {
		pressure, flow = max(pressure, supply.Node.PMax), max(flow, supply.FlowMax.Peak())
	}
	return max(flow, diameter*diameter*pressure/slowestSound)
}

// closeGrids keeps a demand only where gas flowed out.
func (t *steadySolver) closeGrids(grids []grid, result steadyState) {
	if len(grids) == 0 {
		return
	}
	given := map[*draft.Node]float64{} // several grids at one node are one to the network
	for _, g := range grids {
		given[t.Supplies[g.supply].Node] += result.record.Supplies[g.supply].Flow - result.record.Demands[g.export].Served
	}
	const margin = 1.1
	kept := slices.Clone(t.Demands[:grids[0].export])
	for _, g := range grids {
		supply, export := t.Supplies[g.supply], t.Demands[g.export]
		net := given[supply.Node]
		supply.FlowMax = draft.Value{max(g.limit, 2*math.Abs(net))}
		if net < -1e-9*export.Flow.Peak() {
			export.Flow, given[supply.Node] = draft.Value{-margin * net}, 0
			kept = append(kept, export)
			t.Assumed.About(export.ID, "Where an external grid takes gas, a demand asks for a tenth more than it takes, and its supply gives the rest")
		}
	}
	t.Demands = kept
}

// holdRatios finds by repeated trials the lower bound at each unit's outlet that makes it work at its full ratio.
func (t *steadySolver) holdRatios(ctx context.Context, units []*draft.Compressor) (result steadyState, err error) {
	const (
		rounds = 40
		// The bound stays this far under the full lift, so that the unit can always reach it.
		slack = 1e-5
	)
	index := map[*draft.Node]int{}
	for i, node := range t.Nodes {
		index[node] = i
	}
	for round := range rounds {
		future, err := t.steadyFuture()
		if err != nil {
			return result, err
		}
		if result, err = solveSteady(ctx, future); err != nil {
			return result, err
		}
		wanted := map[*draft.Node]float64{}
		for _, unit := range units {
			lifted := result.record.Nodes[index[unit.From]].Pressure * unit.RatioMax * (1 - slack)
			wanted[unit.To] = min(max(wanted[unit.To], lifted), unit.To.PMax)
		}
		settled := true
		for outlet, pressure := range wanted {
			settled = settled && math.Abs(pressure/outlet.PMin-1) < slack/2
			if round > rounds/4 { // by now it is swinging
				pressure = (pressure + outlet.PMin) / 2
			}
			outlet.PMin = pressure
		}
		if settled {
			break
		}
	}
	for _, unit := range units {
		t.Assumed.About(unit.To.ID, "To keep a compressor at its fixed ratio, the lower bound of its outlet is the pressure that this gives")
	}
	return result, nil
}
