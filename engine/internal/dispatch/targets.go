package dispatch

import (
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
	"h2flow/physics"
)

// target is a set point for a weighted sum of fills, with a column for each side of it.
type target struct {
	row         lp.Row
	over, under lp.Column
}

func addTarget(model *lp.Model) target {
	t := target{row: model.AddRow(0, 0), over: model.AddColumn(0, unlimited, 0), under: model.AddColumn(0, unlimited, 0)}
	model.AddEntry(t.row, t.over, -1)
	model.AddEntry(t.row, t.under, 1)
	return t
}

// price sets the money and the weight of each unit by which the sum is over its set point or under it.
func (t target) price(p *program, moneyOver, weight float64) {
	p.setCost(t.over, moneyOver, weight)
	p.setCost(t.under, -moneyOver, weight)
}

func (t target) aim(p *program, change float64) { p.solver.SetRowBounds(t.row, change, change) }

func (p *program) addTargets(model *lp.Model) {
	p.linepack = addTarget(model)
	for i, capacity := range p.d.grid.Capacity {
		if capacity > 0 {
			model.AddEntry(p.linepack.row, p.period.FillColumns[i], capacity/p.d.seconds)
		}
	}
	for _, zone := range p.d.zones {
		anchor := addTarget(model)
		for _, node := range zone {
			model.AddEntry(anchor.row, p.period.FillColumns[node], 1/float64(len(zone)))
		}
		p.anchors = append(p.anchors, anchor)
	}
	if p.form&detailed == 0 {
		return
	}
	for _, column := range p.period.FillColumns {
		pressure := addTarget(model)
		model.AddEntry(pressure.row, column, 1)
		p.pressures = append(p.pressures, pressure)
	}
}

func (p *program) poseTargets() {
	grid, weight := p.d.grid, float64(setPointWeight)
	if p.d.namesPressures() {
		weight = 0
	}
	p.linepack.price(p, -p.d.c.GasValue, weight)
	flowPerBar := grid.FlowScale / grid.PressureScale
	for z, anchor := range p.anchors {
		anchor.price(p, 0, tieWeight*flowPerBar*float64(len(p.d.zones[z]))/float64(len(grid.Capacity)))
	}
	for i, pressure := range p.pressures {
		perBar := grid.Capacity[i] / p.d.seconds
		if !p.d.Request.Pressure[i].Named {
			perBar = 0
		} else if perBar == 0 {
			// No kilograms measure the set point of a node that holds none; it must still outweigh compression.
			perBar = flowPerBar / 10
		}
		pressure.price(p, 0, setPointWeight*perBar)
	}
}

func (p *program) lineariseTargets() {
	grid, fills := p.d.grid, p.period.Fill
	p.linepack.aim(p, (p.d.Request.Linepack-grid.Linepack(fills))/p.d.seconds)
	for z, anchor := range p.anchors {
		change := 0.0
		for _, node := range p.d.zones[z] {
			change += p.d.anchor[node] - fills[node]
		}
		anchor.aim(p, change/float64(len(p.d.zones[z])))
	}
	for i, pressure := range p.pressures {
		if named := p.d.Request.Pressure[i]; named.Named {
			pressure.aim(p, grid.Fill(named.Value)-fills[i])
		}
	}
}

// floatingZones groups the nodes that pipes and plain valves tie together, and keeps the groups whose level of
// pressure may be left open: no node is fixed, and they hold no gas or a regulator can fill them at no cost.
func floatingZones(grid *model.Grid) (zones [][]int) {
	network := grid.Network
	neighbours, regulated := make([][]int, len(network.Nodes)), make([]bool, len(network.Nodes))
	join := func(a, b int) { neighbours[a], neighbours[b] = append(neighbours[a], b), append(neighbours[b], a) }
	for i := range network.Pipes {
		join(network.Pipes[i].From, network.Pipes[i].To)
	}
	for i := range network.Valves {
		switch valve := &network.Valves[i]; valve.Kind {
		case physics.OpenValve, physics.Resistor:
			join(valve.From, valve.To)
		case physics.Regulator:
			regulated[valve.To] = true
		}
	}
	seen := make([]bool, len(network.Nodes))
	for first := range seen {
		if seen[first] {
			continue
		}
		seen[first] = true
		zone := []int{first}
		var holdsGas, fixed, fed bool
		for k := 0; k < len(zone); k++ {
			node := zone[k]
			holdsGas, fed = holdsGas || grid.Capacity[node] > 0, fed || regulated[node]
			fixed = fixed || grid.FillMin[node] == grid.FillMax[node]
			for _, next := range neighbours[node] {
				if !seen[next] {
					seen[next], zone = true, append(zone, next)
				}
			}
		}
		if !fixed && (fed || !holdsGas) {
			zones = append(zones, zone)
		}
	}
	return zones
}
