package bound

import (
	"slices"

	"h2flow/physics"
	"h2flow/scenario"
)

const (
	// Each round carries a bound at least one link further; what is left after these is worth little.
	narrowingRounds = 12
	bisections      = 24
	// A step keeps a law to within these shares of a pressure and of a power, and a mass balance to this share of
	// the flows in it.
	lawTolerance, powerTolerance, flowTolerance = 2e-5, 1e-4, 1e-7
	// A node's loss is cut at this pressure, in Pa, or a little above.
	lossCutPressure = 1.02e5
)

// ranges holds what every step that keeps the pressure bounds must also keep: a town that needs 50 bar at the
// end of a line holds the whole line near 50 bar or above, whatever the line's own bounds say.
type ranges struct {
	c        *scenario.Case
	pressure []interval
	links    []link      // pipes, then compressors, then valves
	ends     [][]linkEnd // by node
	// gain is what a node's supplies and storages can add to it, less its demands and losses.
	gain    []interval
	initial []float64
	volumes []float64
	// valveOut says which valves are out in some step.
	valveOut []bool
}

// link is a pipe, a compressor or a valve.
type link struct {
	from, to int
	flow     interval
	// law is that of a pipe or of a resistor with drag. Any other link lies in one of its branches, or is a running unit.
	law      *physics.Conduit
	oneWay   bool
	branches []branch
	unit     *physics.Compressor
	// place is a pipe's or a valve's among the case's pipes and then its valves. everOut says that it is out in some step.
	place   int
	everOut bool
}

// branch bounds a flow and the drop of pressure along it, in Pa, together.
type branch struct{ flow, drop interval }

var (
	open = branch{flow: anything}
	shut = branch{drop: anything}
)

// linkEnd has sign 1 where the link's flow enters the node, and -1 where it leaves.
type linkEnd struct {
	link int
	sign float64
}

// narrow carries the intervals through the laws. It reports false where the bounds cannot all be kept.
func (r *ranges) narrow() bool {
	for range narrowingRounds {
		for node := range r.pressure {
			r.balance(node)
		}
		for i := range r.links {
			if r.links[i].law != nil && !r.links[i].everOut {
				r.pipe(&r.links[i])
			}
		}
		r.joints()
	}
	return !slices.ContainsFunc(r.pressure, interval.isEmpty) &&
		!slices.ContainsFunc(r.links, func(l link) bool { return l.flow.isEmpty() })
}

// newRanges starts from the case's own bounds. peak holds each supply's and demand's largest flow, and mostFlow each
// running compressor's.
func newRanges(c *scenario.Case, peak *scenario.Inputs, mostFlow, initial []float64) *ranges {
	n := &c.Network
	r := &ranges{
		c: c, initial: initial, valveOut: peak.ValveOut, volumes: n.NodeVolumes(), ends: make([][]linkEnd, len(n.Nodes)), gain: make([]interval, len(n.Nodes)),
	}
	for i := range n.Nodes {
		r.pressure, r.gain[i].lo = append(r.pressure, interval{n.Nodes[i].PMin, n.Nodes[i].PMax}), -n.Nodes[i].Loss
	}
	for i := range c.Supplies {
		r.gain[c.Supplies[i].Node].hi += peak.SupplyMax[i]
	}
	for i := range c.Demands {
		r.gain[c.Demands[i].Node].lo -= peak.Demand[i]
	}
	for i := range c.Storages {
		store := &c.Storages[i]
		r.gain[store.Node] = r.gain[store.Node].plus(interval{-store.InjectMax, store.WithdrawMax})
	}
	for i := range n.Pipes {
		pipe := &n.Pipes[i]
		law := n.PipeLaw(pipe)
		r.addLink(link{from: pipe.From, to: pipe.To, law: &law, oneWay: pipe.OneWay, place: i, everOut: peak.PipeOut[i]})
	}
	for i, unit := range n.Compressors {
		unit.FlowMax = mostFlow[i]
		l := link{from: unit.From, to: unit.To, unit: &unit, oneWay: unit.ClosedWhenOff, branches: []branch{open}}
		if unit.ClosedWhenOff {
			l.branches[0] = shut
		}
		r.addLink(l)
		_, power := r.running(&r.links[len(r.links)-1])
		r.gain[unit.From].lo -= unit.LossFraction*unit.FlowMax + unit.FuelPerEnergy(&n.Gas)*power
	}
	for i := range n.Valves {
		r.addValve(&n.Valves[i], len(n.Pipes)+i, peak.ValveOut[i])
	}
	r.limitFlows()
	return r
}

// addValve is Eq 18.
func (r *ranges) addValve(valve *physics.Valve, place int, everOut bool) {
	l, drop := link{from: valve.From, to: valve.To, branches: []branch{open}, place: place, everOut: everOut}, valve.DropMin
	switch {
	case valve.Kind == physics.ClosedValve:
		return
	case valve.Kind == physics.CheckValve:
		l.oneWay, l.branches = true, []branch{{flow: positive}, {drop: negative}}
	case valve.Kind == physics.Regulator:
		l.oneWay, l.branches = true, []branch{{positive, interval{drop, valve.DropMax}}, shut}
	case valve.Kind == physics.FlowControl:
		l.branches = []branch{{interval{min(0, valve.Flow), max(0, valve.Flow)}, anything}}
	case valve.Kind == physics.Resistor && valve.Drag > 0:
		law := r.c.Network.ResistorLaw(valve)
		l.law = &law
	case valve.Kind == physics.Resistor && drop > 0:
		l.branches = []branch{{positive, interval{drop, drop}}, {drop: interval{-drop, drop}}, {negative, interval{-drop, -drop}}}
	}
	r.addLink(l)
}

func (r *ranges) addLink(l link) {
	if l.flow = anything; l.oneWay {
		l.flow = positive
	}
	r.ends[l.from] = append(r.ends[l.from], linkEnd{len(r.links), -1})
	r.ends[l.to] = append(r.ends[l.to], linkEnd{len(r.links), 1})
	r.links = append(r.links, l)
}

// limitFlows makes every range finite. Gas that circles through valves and bypasses alone can be taken out of a run
// at no cost. All other gas in them comes from a node, a pipe or a running unit.
func (r *ranges) limitFlows() {
	total := 0.0
	for node, p := range r.pressure {
		total += r.ownFlow(node, p).width()
	}
	for i := range r.links {
		switch l := &r.links[i]; {
		case l.law != nil:
			l.flow = l.lawful(nil, r.pressure[l.from].widened(lawTolerance), r.pressure[l.to])
			total += max(-l.flow.lo, l.flow.hi)
		case l.unit != nil:
			total += l.unit.FlowMax
		}
	}
	for i := range r.links {
		r.links[i].flow.narrow(-total, total)
	}
}

// ownFlow is what a node can add to its links in a step that ends within some pressures (Eq 6).
func (r *ranges) ownFlow(node int, pressure interval) interval {
	density := func(p float64) float64 {
		rho, _ := r.c.Network.Gas.Density(p)
		return rho
	}
	before := r.pressure[node]
	before.include(interval{r.initial[node], r.initial[node]})
	released := before.image(density).minus(pressure.image(density)).times(r.volumes[node] / r.c.Step.Seconds())
	return r.gain[node].plus(released).widened(flowTolerance)
}

// balance narrows each flow at a node to what the node and its other links can make up (Eq 6).
func (r *ranges) balance(node int) {
	own := r.ownFlow(node, r.pressure[node])
	for i, end := range r.ends[node] {
		leaving := own
		for j, other := range r.ends[node] {
			if j != i {
				leaving = leaving.plus(r.links[other.link].flow.times(other.sign))
			}
		}
		flow := &r.links[end.link].flow
		*flow = flow.within(leaving.times(-end.sign))
	}
}

// pipe narrows a pipe's flow and pressures by its law, whose drive rises with pa and falls with pb.
func (r *ranges) pipe(l *link) {
	law, a, b, flow := l.law, &r.pressure[l.from], &r.pressure[l.to], &l.flow
	drive := func(pa, pb float64) float64 {
		drive, _, _ := law.Drive(pa*(1+lawTolerance), pb)
		return drive
	}
	leastDrive := func(pa, pb float64) float64 { return drive(pa*(1-2*lawTolerance), pb) }
	*flow = flow.within(l.lawful(nil, a.widened(lawTolerance), *b))

	highest, _ := law.Loss(flow.hi)
	a.hi = edge(a.hi, a.lo, func(pa float64) bool { return leastDrive(pa, b.hi) > highest })
	b.lo = edge(b.lo, b.hi, func(pb float64) bool { return leastDrive(a.lo, pb) > highest })
	if l.oneWay { // its check valve holds any pressure back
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
func (r *ranges) joints() {
	n := &r.c.Network
	for i := range n.Compressors {
		if unit := &n.Compressors[i]; !unit.ClosedWhenOff {
			r.lift(unit.From, unit.To, unit.RatioMax)
		}
	}
	for i := range n.Valves {
		if valve := &n.Valves[i]; valve.Kind == physics.OpenValve && !r.valveOut[i] {
			r.lift(valve.From, valve.To, 1)
		}
	}
}

// lift applies pa <= pb <= ratio pa.
func (r *ranges) lift(from, to int, ratio float64) {
	const wider = 1 + lawTolerance
	a, b := &r.pressure[from], &r.pressure[to]
	a.narrow(b.lo/ratio/wider, b.hi*wider)
	b.narrow(a.lo/wider, a.hi*ratio*wider)
}

// running is the most flow and shaft power that a unit can have while it runs.
func (r *ranges) running(l *link) (flow, power float64) {
	flow = max(0, min(l.unit.FlowMax, l.flow.hi))
	work := mostWork(&r.c.Network.Gas, r.pressure[l.from], r.pressure[l.to], l.unit.RatioMax)
	return flow, min(flow*work/l.unit.Efficiency, l.unit.PowerMax) * (1 + powerTolerance)
}

// leastWork and mostWork enclose Eq 23 from one range of pressure up to another, in J/kg. The work is Z(pa) times a
// rising function of the ratio, and Z is least and greatest at the ends of a range.
func leastWork(gas *physics.Gas, a, b interval) float64 { return workAt(gas, a, b.lo/a.hi).lo }

func mostWork(gas *physics.Gas, a, b interval, ratioMax float64) float64 {
	return workAt(gas, a, min(ratioMax, b.hi/a.lo)*(1+lawTolerance)).hi
}

func workAt(gas *physics.Gas, inlet interval, ratio float64) interval {
	return inlet.image(func(p float64) float64 {
		work, _, _ := gas.Work(p, max(1, ratio)*p)
		return work
	})
}
