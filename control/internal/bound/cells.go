package bound

import (
	"context"
	"math"

	"h2flow/physics"
)

// Plain intervals let every pipe have the whole range of pressure to itself. Cutting each node's range into cells
// shows that a large flow into a pipe needs a low pressure at its inlet, and so cannot leave it. The method is arc
// consistency: a cell, or a flow, is dropped once no cell of a neighbour can go with it.

const (
	// All links together have about this many pairs of cells, within the limits for one node.
	cellPairs               = 1 << 20
	fewestCells, mostCells  = 4, 64
	cellRounds, settledGain = 16, 1e-2
)

var noFlow = interval{math.Inf(1), math.Inf(-1)}

// cellRanges has the flows that go with each cell of pressure.
type cellRanges struct {
	*ranges
	count int
	// lawful is the flow that each link's law allows, by the cell at its start and then the cell at its end.
	lawful [][]interval
	// carried is each link's flow by the cell at its start [0], and by the cell at its end [1], as far as the link and
	// all beyond it allow.
	carried [][2][]interval
	// own is what each node can add by itself, by cell.
	own [][]interval
}

// narrowByCells narrows the flows and pressures further. It reports false where the bounds cannot all be kept.
func (r *ranges) narrowByCells(ctx context.Context) bool {
	count := min(max(int(math.Sqrt(cellPairs/float64(len(r.links)+1))), fewestCells), mostCells)
	c := &cellRanges{ranges: r, count: count, carried: make([][2][]interval, len(r.links))}
	for node := range r.pressure {
		c.own = append(c.own, c.ownFlows(node))
	}
	for i, link := range r.links {
		c.lawful = append(c.lawful, c.lawfulFlows(i))
		for range count {
			c.carried[i][0], c.carried[i][1] = append(c.carried[i][0], link.flow), append(c.carried[i][1], link.flow)
		}
	}
	for round := 0; round < cellRounds && ctx.Err() == nil; round++ {
		gained := false
		for k := range r.links {
			if round%2 == 1 {
				k = len(r.links) - 1 - k
			}
			gained = c.revise(k) || gained
		}
		if !gained && round > 2 {
			break
		}
	}
	for node := range r.pressure {
		left := noFlow
		for k, flow := range c.spare(node, -1) {
			if flow.lo <= 0 && flow.hi >= 0 {
				left.include(c.cell(node, k))
			}
		}
		if r.pressure[node] = left; left.isEmpty() {
			return false
		}
	}
	return true
}

func (c *cellRanges) cell(node, k int) interval {
	p := c.pressure[node]
	return interval{p.at(float64(k) / float64(c.count)), p.at(float64(k+1) / float64(c.count))}
}

func (c *cellRanges) ownFlows(node int) []interval {
	flows := make([]interval, c.count)
	for k := range flows {
		flows[k] = c.ownFlow(node, c.cell(node, k))
	}
	return flows
}

func (c *cellRanges) lawfulFlows(i int) []interval {
	link := &c.links[i]
	flows := make([]interval, 0, c.count*c.count)
	for k := range c.count {
		a := c.cell(link.from, k).widened(lawTolerance)
		for j := range c.count {
			flows = append(flows, link.lawful(&c.c.Network.Gas, a, c.cell(link.to, j)))
		}
	}
	return flows
}

// lawful is the range of a link's flow while its ends are within two ranges of pressure.
func (l *link) lawful(gas *physics.Gas, a, b interval) interval {
	flow, drop := noFlow, interval{a.lo - b.hi, a.hi - b.lo}
	if l.everOut {
		flow = interval{}
	}
	if l.law != nil { // the drive rises with pa and falls with pb
		least, _, _ := l.law.Drive(a.lo, b.hi)
		most, _, _ := l.law.Drive(a.hi, b.lo)
		driven := interval{l.law.Flow(least), l.law.Flow(most)}
		if l.oneWay {
			driven = interval{max(driven.lo, 0), max(driven.hi, 0)}
		}
		flow.include(driven)
		return flow
	}
	for _, branch := range l.branches {
		if drop.meets(branch.drop) {
			flow.include(branch.flow)
		}
	}
	if unit := l.unit; unit != nil && drop.lo <= 0 && b.lo <= unit.RatioMax*a.hi {
		most := math.Inf(1)
		if work := leastWork(gas, a, b); work > 0 {
			most = unit.PowerMax * (1 + powerTolerance) * unit.Efficiency / work
		}
		flow.include(interval{0, min(most, unit.FlowMax)})
	}
	return flow
}

// spare is what a node can send out in each cell through one link, given all its others (Eq 6).
func (c *cellRanges) spare(node, through int) []interval {
	flows := append([]interval(nil), c.own[node]...)
	for _, end := range c.ends[node] {
		if end.link == through {
			continue
		}
		for k, flow := range c.carried[end.link][int(end.sign+1)/2] {
			if flow.isEmpty() || flows[k].isEmpty() {
				flows[k] = noFlow
			} else {
				flows[k] = flows[k].plus(flow.times(end.sign))
			}
		}
	}
	return flows
}

// revise passes what each end of a link knows to the other. It reports a notable gain.
func (c *cellRanges) revise(i int) bool {
	link, lawful := &c.links[i], c.lawful[i]
	sent, taken := c.spare(link.from, i), c.spare(link.to, i)
	atStart, atEnd := c.carried[i][0], c.carried[i][1]
	for k := range c.count {
		sent[k].narrow(link.flow.lo, link.flow.hi)
		taken[k] = taken[k].times(-1)
		taken[k].narrow(link.flow.lo, link.flow.hi)
		atStart[k], atEnd[k] = noFlow, noFlow
	}
	all := noFlow
	for k, sent := range sent {
		for j, flow := range lawful[k*c.count:][:c.count] {
			if flow.hi < sent.lo || flow.lo > sent.hi || flow.hi < taken[j].lo || flow.lo > taken[j].hi {
				continue
			}
			if flow = flow.within(sent).within(taken[j]); !flow.isEmpty() {
				atStart[k].include(flow)
				atEnd[j].include(flow)
			}
		}
		all.include(atStart[k])
	}
	gained := all.width() < (1-settledGain)*link.flow.width()
	link.flow = all
	return gained
}
