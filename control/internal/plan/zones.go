package plan

import (
	"cmp"
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/physics"
)

// loading is the pressures and pipe flows of the real network in one extreme steady state.
type loading struct{ pressure, flow []float64 }

// zoning merges nodes into zones, first where the pressure is most alike in all loadings. A pipe that can limit a
// flow has a large drop in some loading, and so goes last. Zones only grow, so each grid is coarser than the last.
type zoning struct {
	real     *model.Grid
	loadings []loading
	sets     disjointSets
	zones    int
	// low and high are the range of pressure in each zone's root, by loading.
	low, high [][]float64
	// apart lists, for each root, nodes that must not join its zone: the far ends of its stations and valves.
	apart [][]int
	// joints are the links that may vanish inside a zone.
	joints [][2]int
	// spread is the share by which a zone's pressures may differ so far.
	spread float64
}

// newZoning keeps some pipes and valves between zones whatever their drop.
func newZoning(real *model.Grid, loadings []loading, kept []bool) *zoning {
	network := real.Network
	nodes := len(network.Nodes)
	z := &zoning{real: real, loadings: loadings, sets: newDisjointSets(nodes), zones: nodes, apart: make([][]int, nodes), spread: 5e-4}
	for _, l := range loadings {
		z.low, z.high = append(z.low, slices.Clone(l.pressure)), append(z.high, slices.Clone(l.pressure))
	}
	add := func(a, b int, plain bool) {
		if plain {
			z.joints = append(z.joints, [2]int{a, b})
		} else {
			z.apart[a], z.apart[b] = append(z.apart[a], b), append(z.apart[b], a)
		}
	}
	for i, pipe := range network.Pipes {
		add(pipe.From, pipe.To, !pipe.OneWay && !kept[i])
	}
	for _, unit := range network.Compressors {
		add(unit.From, unit.To, false)
	}
	for i, valve := range network.Valves {
		if valve.Kind != physics.ClosedValve {
			plain := valve.Kind == physics.OpenValve || valve.Kind == physics.Resistor && valve.Drag > 0
			add(valve.From, valve.To, plain && !kept[len(network.Pipes)+i])
		}
	}
	slices.SortStableFunc(z.joints, func(a, b [2]int) int { return cmp.Compare(z.spreadOf(a[0], a[1]), z.spreadOf(b[0], b[1])) })
	return z
}

// spreadOf is the share by which the pressures of two zones differ in the worst loading.
func (z *zoning) spreadOf(a, b int) (worst float64) {
	for k := range z.loadings {
		worst = max(worst, 1-min(z.low[k][a], z.low[k][b])/max(z.high[k][a], z.high[k][b]))
	}
	return worst
}

// coarsen merges all zones within a spread, and then within a wider one until there are at most so many.
func (z *zoning) coarsen(spread, widest float64, most int) *model.Grid {
	const growth = 1.25
	for ; z.spread <= widest && (z.spread <= spread || z.zones > most); z.spread *= growth {
		for _, joint := range z.joints {
			a, b := z.sets.find(joint[0]), z.sets.find(joint[1])
			if a == b || z.spread > spread && z.zones <= most || z.spreadOf(a, b) > z.spread ||
				slices.ContainsFunc(z.apart[a], func(node int) bool { return z.sets.find(node) == b }) {
				continue
			}
			z.sets[b], z.apart[a] = a, append(z.apart[a], z.apart[b]...)
			for k := range z.loadings {
				z.low[k][a], z.high[k][a] = min(z.low[k][a], z.low[k][b]), max(z.high[k][a], z.high[k][b])
			}
			z.zones--
		}
	}
	if z.zones == len(z.sets) {
		return z.real
	}
	return z.grid()
}

// grid is the network of the zones. A zone's pressure is the mean of its nodes' by volume.
func (z *zoning) grid() *model.Grid {
	real, zoneOf := z.real.Network, z.sets.numbers()
	network := physics.Network{Gas: real.Gas, Friction: real.Friction, Linepack: real.Linepack, Nodes: make([]physics.Node, z.zones)}
	share, total := slices.Clone(z.real.Capacity), make([]float64, z.zones)
	for i, zone := range zoneOf {
		share[i] += 1e-9
		total[zone] += share[i]
	}
	mean := make([][]float64, len(z.loadings))
	for k := range mean {
		mean[k] = make([]float64, z.zones)
	}
	for i, zone := range zoneOf {
		share[i] /= total[zone]
		for k, l := range z.loadings {
			mean[k][zone] += share[i] * l.pressure[i]
		}
		network.Nodes[zone].Elevation += share[i] * real.Nodes[i].Elevation
		network.Nodes[zone].Loss += real.Nodes[i].Loss
	}
	z.boundZones(network.Nodes, zoneOf, mean)
	for i, pipe := range real.Pipes {
		if a, b := zoneOf[pipe.From], zoneOf[pipe.To]; a != b {
			stretch := z.stretch(i, mean, a, b)
			pipe.From, pipe.To, pipe.Length, pipe.LossCoefficient = a, b, stretch*pipe.Length, stretch*pipe.LossCoefficient
			network.Pipes = append(network.Pipes, pipe)
		}
	}
	for _, unit := range real.Compressors {
		unit.From, unit.To = zoneOf[unit.From], zoneOf[unit.To]
		network.Compressors = append(network.Compressors, unit)
	}
	for _, valve := range real.Valves {
		if valve.From, valve.To = zoneOf[valve.From], zoneOf[valve.To]; valve.From != valve.To {
			network.Valves = append(network.Valves, valve)
		}
	}
	return model.NewCoarseGrid(z.real.Case, &network, zoneOf, z.real.FlowScale)
}

// boundZones keeps each zone's pressure where all its nodes are within their bounds, at the worst offsets from it
// that the loadings show. Every loading's own pressure stays allowed.
func (z *zoning) boundZones(zones []physics.Node, zoneOf []int, mean [][]float64) {
	for zone := range zones {
		zones[zone].PMax = math.Inf(1)
	}
	for i, node := range z.real.Network.Nodes {
		zone := &zones[zoneOf[i]]
		for k, l := range z.loadings {
			offset := mean[k][zoneOf[i]] - l.pressure[i]
			zone.PMin, zone.PMax = max(zone.PMin, node.PMin+offset), min(zone.PMax, node.PMax+offset)
		}
	}
	for zone := range zones {
		for k := range mean {
			zones[zone].PMin, zones[zone].PMax = min(zones[zone].PMin, mean[k][zone]), max(zones[zone].PMax, mean[k][zone])
		}
	}
}

// stretch is the factor on a pipe's length that makes it lose what is lost between the middles of its two zones,
// with the loadings weighted by its flow. The pipes that vanished thus still resist.
func (z *zoning) stretch(i int, mean [][]float64, a, b int) float64 {
	const most = 100
	pipe := &z.real.Network.Pipes[i]
	var own, between float64
	for k, l := range z.loadings {
		own += l.flow[i] * (l.pressure[pipe.From] - l.pressure[pipe.To])
		between += l.flow[i] * (mean[k][a] - mean[k][b])
	}
	if own <= 0 || between <= own {
		return 1
	}
	return min(between/own, most)
}

// disjointSets is a union-find forest: each entry is its parent.
type disjointSets []int

func newDisjointSets(n int) disjointSets {
	sets := make(disjointSets, n)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

func (s disjointSets) find(i int) int {
	for s[i] != i {
		s[i], i = s[s[i]], s[s[i]]
	}
	return i
}

// numbers gives each entry the number of its set, counting the sets in the order of their first entries.
func (s disjointSets) numbers() []int {
	numbers, ofRoot, count := make([]int, len(s)), make([]int, len(s)), 0
	for i := range s {
		root := s.find(i)
		if ofRoot[root] == 0 {
			count++
			ofRoot[root] = count
		}
		numbers[i] = ofRoot[root] - 1
	}
	return numbers
}

// islandsOf numbers the parts of a network that gas cannot leave while some links are out.
func islandsOf(n *physics.Network, out []bool) []int {
	sets := newDisjointSets(len(n.Nodes))
	join := func(a, b int) { sets[sets.find(a)] = sets.find(b) }
	for i, pipe := range n.Pipes {
		if !out[i] {
			join(pipe.From, pipe.To)
		}
	}
	for _, unit := range n.Compressors {
		join(unit.From, unit.To)
	}
	for i, valve := range n.Valves {
		if valve.Kind != physics.ClosedValve && !out[len(n.Pipes)+i] {
			join(valve.From, valve.To)
		}
	}
	return sets.numbers()
}
