package bound

import (
	"cmp"
	"slices"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/physics"
)

// network is what the relaxation knows of a network in every period.
type network struct {
	*ranges
	initial   *control.State
	potential *potential
	flowScale float64
	// A loose relaxation does without the supplies' minimum flows and ramps, and the lower pressure bounds.
	loose bool
	// sides and cuts are by link, once the laws are relaxed.
	sides [][2]*side
	cuts  [][]cut
}

// detail is how much of the network a period has. With laws it has every node. Without, it has zones, between which
// only the ranges of the flows hold.
type detail struct {
	grid *model.Grid
	laws bool
}

func (n *network) potentials(node int) interval { return n.pressure[node].image(n.potential.at) }

// withLaws has every node and link.
func (n *network) withLaws() detail {
	n.sides, n.cuts = make([][2]*side, len(n.links)), make([][]cut, len(n.links))
	for i := range n.links {
		if l := &n.links[i]; l.law != nil {
			n.sides[i] = n.sidesOf(l, i < len(n.c.Network.Pipes))
		} else if l.unit == nil {
			n.cuts[i] = n.cutsOf(l)
		}
	}
	return detail{n.zones(len(n.pressure)).grid, true}
}

// zones merges nodes across the widest links until at most so many zones are left, or no link joins two of them.
// A zone's mass balance is the sum of its nodes', and its fill their mean by volume.
func (n *network) zones(most int) detail {
	parent := make([]int, len(n.pressure))
	for node := range parent {
		parent[node] = node
	}
	root := func(node int) int {
		for parent[node] != node {
			parent[node], node = parent[parent[node]], parent[parent[node]]
		}
		return node
	}
	count, links := len(parent), slices.Clone(n.links)
	slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.flow.width(), a.flow.width()) })
	for _, l := range links {
		if a, b := root(l.from), root(l.to); a != b && count > most {
			parent[max(a, b)] = min(a, b)
			count--
		}
	}
	zoneOf, zones := make([]int, len(parent)), physics.Network{Gas: n.c.Network.Gas}
	for node := range zoneOf {
		if zoneOf[node] = zoneOf[root(node)]; root(node) == node {
			zoneOf[node], zones.Nodes = len(zones.Nodes), append(zones.Nodes, physics.Node{PMax: n.pressure[node].hi})
		}
		zones.Nodes[zoneOf[node]].Loss += n.c.Network.Nodes[node].Loss
	}
	grid := model.NewCoarseGrid(n.c, &zones, zoneOf, n.flowScale)
	fills, volumes := make([]interval, count), make([]float64, count)
	for node, zone := range zoneOf {
		fills[zone] = fills[zone].plus(n.pressure[node].image(grid.Fill).times(n.volumes[node]))
		volumes[zone] += n.volumes[node]
	}
	for node, zone := range zoneOf {
		fill := n.pressure[node].image(grid.Fill)
		if volumes[zone] > 0 {
			fill = fills[zone].times(1 / volumes[zone])
		}
		grid.FillMin[zone], grid.FillMax[zone] = fill.lo, fill.hi
	}
	return detail{grid: grid}
}
