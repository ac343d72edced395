package pandapipes

import (
	"slices"

	"h2flow/internal/importer/draft"
)

// setPoint is a pressure that an external grid or a controller's valve holds, in Pa.
type setPoint struct {
	node     *draft.Node
	pressure float64
	valve    *draft.Valve
}

func absolute(r *draft.Record, node *draft.Node, gauge float64) float64 {
	return r.Positive("absolute pressure", gauge*draft.Bar+draft.AirPressure(node.Elevation))
}

// holdPressures fixes each junction at the mean of its set points, as pandapipes does.
func (n *network) holdPressures() {
	held := map[*draft.Node][]float64{}
	for _, point := range n.setPoints {
		if point.valve == nil || point.valve.Kind == draft.Regulator {
			held[point.node] = append(held[point.node], point.pressure)
		}
	}
	for _, node := range n.Nodes {
		for _, pressure := range held[node] {
			node.PMax += pressure / float64(len(held[node]))
			if node.PMin = node.PMax; pressure != held[node][0] {
				n.Assumed.About(node.ID, "Junctions held at several pressures have their mean")
			}
		}
	}
}

// isolate finds the junctions that no external grid reaches, which pandapipes leaves out. Neither a flow controller nor
// the way back through a pressure controller sets a pressure, so these do not count. Nothing flows there in the case.
func (n *network) isolate() {
	next := map[*draft.Node][]*draft.Node{}
	join := func(link draft.Link, bothWays bool) {
		if next[link.From] = append(next[link.From], link.To); bothWays {
			next[link.To] = append(next[link.To], link.From)
		}
	}
	for _, pipe := range n.Pipes {
		join(pipe.Link, true)
	}
	for _, unit := range n.Compressors {
		join(unit.Link, true)
	}
	for _, valve := range n.Valves {
		if valve.Kind == draft.Open || valve.Kind == draft.Regulator {
			join(valve.Link, valve.Kind == draft.Open)
		}
	}
	var open []*draft.Node
	for _, grid := range n.Supplies {
		open = append(open, grid.Node)
	}
	if len(open) == 0 {
		n.Assumed.Add("There is no external grid, so nothing fixes the pressure, and pandapipes would not solve the network")
		return
	}
	reached := map[*draft.Node]bool{}
	for ; len(open) > 0; open = open[1:] {
		if node := open[0]; !reached[node] {
			reached[node], open = true, append(open, next[node]...)
		}
	}
	for _, node := range n.Nodes {
		node.Isolated = !reached[node]
	}
	const leftOut = "Controllers and compressors at junctions that no external grid reaches, which pandapipes leaves out, are shut"
	for _, valve := range n.Valves {
		if (valve.From.Isolated || valve.To.Isolated) && slices.Contains([]string{draft.Regulator, draft.FlowControl}, valve.Kind) {
			valve.Kind = draft.Closed
			n.Assumed.About(valve.ID, leftOut)
		}
	}
	for _, unit := range n.Compressors {
		if unit.Unavailable = unit.From.Isolated; unit.Unavailable {
			n.Assumed.About(unit.ID, leftOut)
		}
	}
}
