package dispatch

import (
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// addTargets adds the set points of linepack and pressures: rows in the fills, whose penalties are their weights.
func (p *program) addTargets(byNode bool) {
	m, nodes := p.model, p.period.Nodes
	addTarget := func() nlp.Row {
		row := m.AddRow(1)
		m.Penalty[row] = 0
		return row
	}
	p.linepack = addTarget()
	for i, capacity := range p.d.grid.Capacity {
		if capacity > 0 {
			m.AddEntry(p.linepack, nodes[i].Fill, capacity/p.d.seconds)
		}
	}
	for _, zone := range p.d.zones {
		anchor := addTarget()
		for _, node := range zone {
			m.AddEntry(anchor, nodes[node].Fill, 1/float64(len(zone)))
		}
		p.anchors = append(p.anchors, anchor)
	}
	for i := 0; byNode && i < len(nodes); i++ {
		p.pressures = append(p.pressures, addTarget())
		m.AddEntry(p.pressures[i], nodes[i].Fill, 1)
	}
}

func (p *program) weighTargets() {
	d, grid := p.d, p.d.grid
	aim := func(row nlp.Row, at, weight float64) {
		p.model.BoundRow(row, at, at)
		p.model.Penalty[row] = weight * d.weightScale
	}
	if p.pressures == nil {
		aim(p.linepack, d.Request.Linepack/d.seconds, setPointWeight)
	}
	flowPerBar := grid.FlowScale / grid.PressureScale
	anyOut := slices.Contains(d.conditions.PipeOut, true) || slices.Contains(d.conditions.ValveOut, true)
	for z, zone := range d.zones {
		if z >= d.wholeZones && !anyOut {
			aim(p.anchors[z], 0, 0)
			continue
		}
		sum, size := 0.0, float64(len(zone))
		for _, node := range zone {
			sum += d.anchor[node]
		}
		aim(p.anchors[z], sum/size, tieWeight*flowPerBar*size/float64(len(grid.Capacity)))
	}
	for i, row := range p.pressures {
		named, perBar := d.Request.Pressure[i], grid.Capacity[i]/d.seconds
		if !named.Named {
			aim(row, 0, 0)
			continue
		}
		if perBar == 0 {
			// No kilograms measure the set point of a node that holds none; it must still outweigh compression.
			perBar = flowPerBar / 10
		}
		aim(row, grid.Fill(named.Value), setPointWeight*perBar)
	}
}

// findZones lists the floating zones, and then those into which outages may cut the network.
func (d *Dispatcher) findZones() {
	canBeOut := d.c.LinksThatCanBeOut()
	d.zones = floatingZones(d.grid, make([]bool, len(canBeOut)))
	if d.wholeZones = len(d.zones); slices.Contains(canBeOut, true) {
		d.zones = append(d.zones, floatingZones(d.grid, canBeOut)...)
	}
}

// floatingZones groups the nodes that pipes and plain valves in service tie together, and keeps the groups whose level of
// pressure may be left open: no node is fixed, and they hold no gas or a regulator can fill them at no cost.
func floatingZones(grid *model.Grid, out []bool) (zones [][]int) {
	network := grid.Network
	neighbours, regulated := make([][]int, len(network.Nodes)), make([]bool, len(network.Nodes))
	join := func(a, b int) { neighbours[a], neighbours[b] = append(neighbours[a], b), append(neighbours[b], a) }
	for i := range network.Pipes {
		if !out[i] {
			join(network.Pipes[i].From, network.Pipes[i].To)
		}
	}
	for i := range network.Valves {
		switch valve := &network.Valves[i]; valve.Kind {
		case physics.OpenValve, physics.Resistor:
			if !out[len(network.Pipes)+i] {
				join(valve.From, valve.To)
			}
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
