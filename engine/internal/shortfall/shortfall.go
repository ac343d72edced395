// Package shortfall says why a demand went short in a step, from what binds and from the step's duals.
//
// The dual of a node's balance is the price of gas there, and is high only where gas is scarce. A link's rent, the
// rise of the price along it times its flow, is the objective's fall if it carried twice as much at the same pressures.
// Friction makes a rent in every pipe that leads to a node at its lower bound, but while linepack drains it does so
// even where no wider pipe could help for long. So the mass balance is asked first (region.go):
//
//   - Where gas is to spare within reach, transport is the limit: the link with the highest rent on the way down the
//     prices from the demand (transport.go).
//   - Where none is, the limit is a link that keeps spare gas out, or else a storage or a supply (sources.go).
//
// In both, an element that is out or stopped comes first if it could make up a good part of the shortfall.
package shortfall

import (
	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/scenario"
)

// The causes.
const (
	Supply     = "supply"
	Storage    = "storage"
	Pipe       = "pipe"
	Compressor = "compressor"
	Valve      = "valve"
	Outage     = "outage"
	Price      = "price"
	Policy     = "policy"
	Pressure   = "pressure"
	Solver     = "solver"
)

const (
	// scarcePrice lies between the weight of a set point and that of the cheapest demand.
	scarcePrice = 0.3
	// An element matters if it could make up telling of the shortfall.
	telling = 0.1
	// A link parts two prices when the higher is this many times the lower.
	priceGap = 2
	// A compressor at a limit is named unless a pipe's rent is this many times its gain: behind a limit of power the
	// pipes have a rent of the same order, though they are at no limit of their own.
	compressorPreference = 4
	// rounding is the share of a flow or a price that means nothing.
	rounding = 1e-6
)

// Reason is a cause with the element that it comes from, by its section of the case and its id, and the limit of
// that element which binds.
type Reason struct{ Cause, Section, Element, Limit string }

// candidate is a reason, and the flow that easing it could bring, in kg/s.
type candidate struct {
	Reason
	relief float64
}

func (c *candidate) offer(relief float64, reason Reason) {
	if relief > c.relief {
		*c = candidate{reason, relief}
	}
}

// Finder explains the steps of one scenario.
type Finder struct {
	c *scenario.Case
	// links are the pipes, the valves and the compressors, and touching lists those at each node.
	links    []link
	touching [][]int

	d        *dispatch.Dispatcher
	result   *dispatch.Result
	inputs   *scenario.Inputs
	price    []float64
	decision *control.Decision
	step     int
	// spare is the gas to spare in the whole network, in kg/s.
	spare float64
	all   nodeSet

	// region is that of the demand last explained, and descent the nodes down the prices from it.
	region  region
	descent nodeSet
}

// New makes a finder for the steps that a dispatcher settles.
func New(c *scenario.Case, d *dispatch.Dispatcher) *Finder {
	f := &Finder{c: c, d: d, descent: newNodeSet(len(c.Network.Nodes))}
	f.region.nodeSet, f.region.mutual = newNodeSet(len(c.Network.Nodes)), newNodeSet(len(c.Network.Nodes))
	f.all = newNodeSet(len(c.Network.Nodes))
	for node := range c.Network.Nodes {
		f.all.add(node)
	}
	f.listLinks()
	return f
}

// Begin turns to the step that the dispatcher has just settled. Its request must still have the stocks before it.
func (f *Finder) Begin(step int, decision *control.Decision) {
	f.step, f.decision, f.result, f.inputs = step, decision, f.d.Result(), f.d.Request.Inputs
	f.price = f.result.Scarcity.Price
	f.spare = f.spareGas(&f.all)
	f.region.mutual.clear()
}

// Explain gives the reason for the larger part of a demand's shortfall.
func (f *Finder) Explain(demand int) Reason {
	short, node := f.inputs.Demand[demand]-f.result.Served[demand], f.c.Demands[demand].Node
	withheld := f.inputs.Demand[demand] - f.d.Request.Demand[demand]
	switch {
	case f.result.Fallback:
		return Reason{Cause: Solver}
	case withheld > short/2 && f.result.Scarcity.Shed[demand] < short/2:
		return Reason{Policy, "demands", f.c.Demands[demand].ID, "withheld"}
	}
	f.survey(node)
	if f.d.Forgone(demand) > 0 && f.result.Scarcity.Shed[demand] < short/2 {
		if dear := f.dearSupply(f.c.Demands[demand].LostLoad); dear.Cause != "" {
			return dear
		}
	}
	r := &f.region
	enough := telling * r.shed
	stopped, carrier := f.transport(node)
	if r.spare >= enough {
		if stopped = f.withSourcesOut(stopped, f.price[node]); stopped.relief >= max(enough, min(r.shed/2, carrier.relief)) {
			return stopped.Reason
		} else if carrier.relief > rounding*r.shed {
			return carrier.Reason
		}
	}
	out := f.withSourcesOut(r.out, 0)
	store, supply := f.sources()
	for _, c := range [...]*candidate{&out, &r.barrier, &store} {
		if c.relief >= enough {
			return c.Reason
		}
	}
	for _, c := range [...]*candidate{&supply, &out, &r.barrier, &store, &stopped, &carrier, &r.shut} {
		if c.Cause != "" {
			return c.Reason
		}
	}
	if r.spare > 0 {
		return Reason{Pressure, "nodes", f.c.Network.Nodes[f.dearestNode()].ID, "p_min"}
	}
	return Reason{Cause: Supply, Limit: "none"}
}

// dearestNode is where a lower bound makes the region's prices.
func (f *Finder) dearestNode() int {
	dearest := f.region.nodes[0]
	for _, node := range f.region.nodes {
		if f.price[node] > f.price[dearest] {
			dearest = node
		}
	}
	return dearest
}
