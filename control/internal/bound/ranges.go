package bound

import (
	"math"

	"h2flow/physics"
	"h2flow/scenario"
)

const (
	// Each round carries a bound at least one link further; what is left after these is worth little.
	narrowingRounds = 12
	// A narrowed pressure is given back this share of itself, which covers the tolerance of a step's pipe law.
	narrowingMargin = 1e-4
	bisections      = 24
)

type interval struct{ lo, hi float64 }

var anyFlow = interval{math.Inf(-1), math.Inf(1)}

func (i *interval) narrow(lo, hi float64) { i.lo, i.hi = max(i.lo, lo), min(i.hi, hi) }

// ranges holds what every step that keeps the pressure bounds must also keep: a town that needs 50 bar at the
// end of a line holds the whole line near 50 bar or above, whatever the line's own bounds say.
type ranges struct {
	c        *scenario.Case
	pressure []interval
	links    []linkRange // pipes, then compressors, then valves
	ends     [][]linkEnd // by node
	// gain is what a node's supplies and storages can add to it, less its demands and losses.
	gain    []interval
	initial []float64
	volumes []float64
}

type linkRange struct {
	from, to int
	flow     interval
}

// linkEnd has sign 1 where the link's flow enters the node, and -1 where it leaves.
type linkEnd struct {
	link int
	sign float64
}

// narrowRanges narrows the nodes' bounds by carrying intervals through the laws. peak holds each supply's
// and demand's largest flow. It reports false where the bounds cannot all be kept.
func narrowRanges(c *scenario.Case, peak *scenario.Inputs, initial []float64) (*ranges, bool) {
	r := newRanges(c, peak, initial)
	canBeOut := c.LinksThatCanBeOut() // and then ties no pressures together
	for range narrowingRounds {
		for node := range r.pressure {
			r.balance(node)
		}
		for i := range c.Network.Pipes {
			if !canBeOut[i] {
				r.pipe(i)
			}
		}
		r.joints(canBeOut[len(c.Network.Pipes):])
	}
	for _, p := range r.pressure {
		if !(p.lo <= p.hi) {
			return nil, false
		}
	}
	return r, true
}

func newRanges(c *scenario.Case, peak *scenario.Inputs, initial []float64) *ranges {
	n := &c.Network
	r := &ranges{
		c: c, initial: initial, volumes: n.NodeVolumes(), pressure: boundsOf(n),
		ends: make([][]linkEnd, len(n.Nodes)), gain: make([]interval, len(n.Nodes)),
	}
	for i := range n.Nodes {
		r.gain[i].lo = -n.Nodes[i].Loss
	}
	for i := range c.Supplies {
		r.gain[c.Supplies[i].Node].hi += peak.SupplyMax[i]
	}
	for i := range c.Demands {
		r.gain[c.Demands[i].Node].lo -= peak.Demand[i]
	}
	for i := range c.Storages {
		store := &c.Storages[i]
		r.gain[store.Node].lo -= store.InjectMax
		r.gain[store.Node].hi += store.WithdrawMax
	}
	for i := range n.Pipes {
		r.addLink(n.Pipes[i].From, n.Pipes[i].To, n.Pipes[i].OneWay)
	}
	for i := range n.Compressors {
		unit := &n.Compressors[i]
		r.addLink(unit.From, unit.To, unit.ClosedWhenOff)
		if unit.GasDriven || unit.LossFraction > 0 {
			r.gain[unit.From].lo = math.Inf(-1)
		}
	}
	for i := range n.Valves {
		if valve := &n.Valves[i]; valve.Kind != physics.ClosedValve {
			r.addLink(valve.From, valve.To, valve.Kind == physics.CheckValve || valve.Kind == physics.Regulator)
		}
	}
	return r
}

func boundsOf(n *physics.Network) []interval {
	bounds := make([]interval, len(n.Nodes))
	for i := range n.Nodes {
		bounds[i] = interval{n.Nodes[i].PMin, n.Nodes[i].PMax}
	}
	return bounds
}

func (r *ranges) addLink(from, to int, oneWay bool) {
	link := linkRange{from, to, anyFlow}
	if oneWay {
		link.flow.lo = 0
	}
	r.ends[from] = append(r.ends[from], linkEnd{len(r.links), -1})
	r.ends[to] = append(r.ends[to], linkEnd{len(r.links), 1})
	r.links = append(r.links, link)
}

// balance narrows each flow at a node to what the node and its other links can make up (Eq 6).
func (r *ranges) balance(node int) {
	gas, p := &r.c.Network.Gas, r.pressure[node]
	least, _ := gas.Density(min(p.lo, r.initial[node]))
	most, _ := gas.Density(max(p.hi, r.initial[node]))
	swing := r.volumes[node] * (most - least) / r.c.Step.Seconds()
	for i, end := range r.ends[node] {
		leaving := interval{r.gain[node].lo - swing, r.gain[node].hi + swing}
		for j, other := range r.ends[node] {
			if flow := r.links[other.link].flow; j != i {
				leaving.lo += min(other.sign*flow.lo, other.sign*flow.hi)
				leaving.hi += max(other.sign*flow.lo, other.sign*flow.hi)
			}
		}
		if end.sign > 0 {
			leaving = interval{-leaving.hi, -leaving.lo}
		}
		r.links[end.link].flow.narrow(leaving.lo, leaving.hi)
	}
}

// pipe narrows a pipe's flow and pressures by its law, whose drive rises with pa and falls with pb.
func (r *ranges) pipe(i int) {
	pipe := &r.c.Network.Pipes[i]
	law := r.c.Network.PipeLaw(pipe)
	a, b, flow := &r.pressure[pipe.From], &r.pressure[pipe.To], &r.links[i].flow
	drive := func(pa, pb float64) float64 {
		drive, _, _ := law.Drive(pa*(1+narrowingMargin), pb)
		return drive
	}
	leastDrive := func(pa, pb float64) float64 { return drive(pa*(1-2*narrowingMargin), pb) }
	most := law.Flow(drive(a.hi, b.lo))
	if pipe.OneWay {
		most = max(most, 0)
	}
	flow.narrow(law.Flow(leastDrive(a.lo, b.hi)), most)

	highest, _ := law.Loss(flow.hi)
	a.hi = edge(a.hi, a.lo, func(pa float64) bool { return leastDrive(pa, b.hi) > highest })
	b.lo = edge(b.lo, b.hi, func(pb float64) bool { return leastDrive(a.lo, pb) > highest })
	if pipe.OneWay { // its check valve holds any pressure back
		return
	}
	lowest, _ := law.Loss(flow.lo)
	a.lo = edge(a.lo, a.hi, func(pa float64) bool { return drive(pa, b.lo) < lowest })
	b.hi = edge(b.hi, b.lo, func(pb float64) bool { return drive(a.hi, pb) < lowest })
}

// edge moves one end of an interval towards the other for as long as the pressure there is impossible.
func edge(from, towards float64, impossible func(float64) bool) float64 {
	if !impossible(from) {
		return from
	}
	for range bisections {
		if middle := (from + towards) / 2; impossible(middle) {
			from = middle
		} else {
			towards = middle
		}
	}
	return from
}

// joints narrows the pressures at the ends of bypassed compressors and open valves.
func (r *ranges) joints(valveCanBeOut []bool) {
	n := &r.c.Network
	for i := range n.Compressors {
		if unit := &n.Compressors[i]; !unit.ClosedWhenOff {
			r.lift(unit.From, unit.To, unit.RatioMax)
		}
	}
	for i := range n.Valves {
		if valve := &n.Valves[i]; valve.Kind == physics.OpenValve && !valveCanBeOut[i] {
			r.lift(valve.From, valve.To, 1)
		}
	}
}

// lift applies pa <= pb <= ratio pa.
func (r *ranges) lift(from, to int, ratio float64) {
	const wider = 1 + narrowingMargin
	a, b := &r.pressure[from], &r.pressure[to]
	a.narrow(b.lo/ratio/wider, b.hi*wider)
	b.narrow(a.lo/wider, a.hi*ratio*wider)
}

// compressorLimits is the most flow and shaft power that a running compressor can have.
func (r *ranges) compressorLimits(i int) (flow, power float64) {
	n := &r.c.Network
	unit := &n.Compressors[i]
	flow = max(0, min(unit.FlowMax, r.links[len(n.Pipes)+i].flow.hi))
	inlet := r.pressure[unit.From]
	ratio := min(unit.RatioMax, r.pressure[unit.To].hi/inlet.lo)
	if ratio <= 1 {
		return flow, 0
	}
	// At one ratio the work follows Z, which is largest at one end of the inlet's range.
	power = max(unit.Power(&n.Gas, flow, inlet.lo, ratio*inlet.lo), unit.Power(&n.Gas, flow, inlet.hi, ratio*inlet.hi))
	return flow, min(power, unit.PowerMax)
}
