package bound

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"h2flow/control"
	"h2flow/physics"
	"h2flow/scenario"
)

// A plan's programs count flows in kg/s and time in hours. Mass and money are therefore both divided by this.
const hour = 3600.0

// layout is what all periods of a case have in common.
type layout struct {
	c       *scenario.Case
	volumes []float64
	// An island is a part of the network that gas cannot leave.
	islandOf   []int
	islands    int
	storagesOn [][]int // by island
	// tanks lists the supplies that can run empty, and ramped those with a ramp.
	tanks, ramped []int
	// dear is a price per kg above all that the case pays. It is put on breaking a rule.
	dear float64
}

func newLayout(c *scenario.Case) *layout {
	l := &layout{c: c, volumes: c.Network.NodeVolumes(), dear: max(1, math.Abs(c.GasValue))}
	l.islandOf, l.islands = findIslands(&c.Network)
	l.storagesOn = make([][]int, l.islands)
	for i := range c.Storages {
		island := l.islandOf[c.Storages[i].Node]
		l.storagesOn[island] = append(l.storagesOn[island], i)
	}
	for i := range c.Supplies {
		if !math.IsInf(c.Supplies[i].Stock, 1) {
			l.tanks = append(l.tanks, i)
		}
		if !math.IsInf(c.Supplies[i].Ramp, 1) && !c.Supplies[i].Switched {
			l.ramped = append(l.ramped, i)
		}
	}
	for i := range c.Demands {
		l.dear = max(l.dear, c.Demands[i].LostLoad)
	}
	l.dear *= 10
	return l
}

// findIslands numbers the islands in the order of their first nodes.
func findIslands(n *physics.Network) (islandOf []int, count int) {
	graph := simple.NewUndirectedGraph()
	for i := range n.Nodes {
		graph.AddNode(simple.Node(i))
	}
	join := func(a, b int) {
		if a != b {
			graph.SetEdge(simple.Edge{F: simple.Node(a), T: simple.Node(b)})
		}
	}
	for i := range n.Pipes {
		join(n.Pipes[i].From, n.Pipes[i].To)
	}
	for i := range n.Compressors {
		join(n.Compressors[i].From, n.Compressors[i].To)
	}
	for i := range n.Valves {
		if n.Valves[i].Kind != physics.ClosedValve {
			join(n.Valves[i].From, n.Valves[i].To)
		}
	}
	islandOf = make([]int, len(n.Nodes))
	for part, nodes := range topo.ConnectedComponents(graph) {
		for _, node := range nodes {
			islandOf[node.ID()] = part
		}
	}
	numbers := map[int]int{}
	for node, part := range islandOf {
		if _, seen := numbers[part]; !seen {
			numbers[part] = len(numbers)
		}
		islandOf[node] = numbers[part]
	}
	return islandOf, len(numbers)
}

// linepack is the gas in each island's pipes, in kg, at the given pressures (Eq 5).
func (l *layout) linepack(pressure func(node int) float64) []float64 {
	packed := make([]float64, l.islands)
	for node, volume := range l.volumes {
		density, _ := l.c.Network.Gas.Density(pressure(node))
		packed[l.islandOf[node]] += volume * density
	}
	return packed
}

// linepackRange is the least and the most that each island holds within ranges of pressure.
func (l *layout) linepackRange(pressure []interval) []interval {
	least := l.linepack(func(node int) float64 { return pressure[node].lo })
	most := l.linepack(func(node int) float64 { return pressure[node].hi })
	ranges := make([]interval, l.islands)
	for i := range ranges {
		ranges[i] = interval{least[i], most[i]}
	}
	return ranges
}

// stocksOf lists a state's stocks in kg: the storages, the tanks and the islands.
func (l *layout) stocksOf(state *control.State) []float64 {
	stocks := slices.Clone(state.StorageLevel)
	for _, i := range l.tanks {
		stocks = append(stocks, state.SupplyStock[i])
	}
	return append(stocks, l.linepack(func(node int) float64 { return state.Pressure[node] })...)
}

// finalValue is what a kilogram of a stock counts for when the run ends. What is left in a tank was never bought.
func (l *layout) finalValue(stock int) float64 {
	if tank := stock - len(l.c.Storages); tank >= 0 && tank < len(l.tanks) {
		return 0
	}
	return l.c.GasValue
}
