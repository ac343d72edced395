package invariants

import (
	"cmp"
	"math"
	"slices"

	"h2flow/engine"
	"h2flow/physics"
	"h2flow/scenario"
)

const wholeRun = -1

// Checker checks the records of one policy in one scenario.
type Checker struct {
	future  *scenario.Future
	c       *scenario.Case
	gas     *physics.Gas
	dt      float64
	missing Tables
	report  Report

	volumes             []float64
	pipeLaws, valveLaws []physics.Conduit

	// The step being checked.
	step    int
	record  *engine.Record
	inputs  *scenario.Inputs
	idle    float64 // kg/s, the size of a flow of zero
	largest float64 // kg/s
	// inflow is the net flow into each node, and throughput the sum of its flows' sizes.
	inflow, throughput []float64
	costs, gross       engine.Costs
	co2                signedSum // kg

	// What earlier steps left. A mass is NaN until it is known.
	mass, level, stock, supplied []float64
	units, supplyUnits           []unit
	log                          eventLog
	account                      account
}

// New starts checking a scenario. Laws that need a missing table are left unchecked; a table for which the
// case has no elements is never missed.
func New(future *scenario.Future, missing Tables) *Checker {
	c := future.Case
	network := &c.Network
	nodes := len(network.Nodes)
	k := &Checker{
		future: future, c: c, gas: &network.Gas, dt: c.Step.Seconds(), missing: missing &^ EmptyTables(c),
		volumes: network.NodeVolumes(), inputs: c.NewInputs(),
		inflow: make([]float64, nodes), throughput: make([]float64, nodes), mass: make([]float64, nodes),
		supplied: make([]float64, len(c.Supplies)),
		log:      newEventLog(c),
	}
	for law := range lawCount {
		k.report[law].Law = law
	}
	// A steady start may have to break a fixed pressure too, so then no node's first mass is known.
	steadyStart := slices.ContainsFunc(network.Nodes, func(n physics.Node) bool { return n.PInitial == 0 && n.PMin != n.PMax })
	for i, node := range network.Nodes {
		k.mass[i] = k.volumes[i] * k.density(cmp.Or(node.PInitial, node.PMin))
		if steadyStart && k.volumes[i] > 0 {
			k.mass[i] = math.NaN()
		}
	}
	for i := range network.Pipes {
		k.pipeLaws = append(k.pipeLaws, network.PipeLaw(&network.Pipes[i]))
	}
	for i := range network.Valves {
		k.valveLaws = append(k.valveLaws, network.ResistorLaw(&network.Valves[i]))
	}
	for i := range network.Compressors {
		k.units = append(k.units, unit{running: network.Compressors[i].InitiallyOn, switchedAt: never})
	}
	for i := range c.Supplies {
		k.stock = append(k.stock, c.Supplies[i].Stock)
		k.supplyUnits = append(k.supplyUnits, unit{running: c.Supplies[i].Commitment.InitiallyOn, switchedAt: never})
	}
	for i := range c.Storages {
		k.level = append(k.level, c.Storages[i].Initial)
		k.account.inventoryInitial += c.Storages[i].Initial
	}
	return k
}

// EmptyTables is the tables for which a case has no elements.
func EmptyTables(c *scenario.Case) Tables {
	var empty Tables
	for table, count := range map[Tables]int{
		PipesTable: len(c.Network.Pipes), CompressorsTable: len(c.Network.Compressors), ValvesTable: len(c.Network.Valves),
		SuppliesTable: len(c.Supplies), DemandsTable: len(c.Demands), StoragesTable: len(c.Storages),
	} {
		if count == 0 {
			empty |= table
		}
	}
	return empty
}

// StartFrom gives the pressures before the first step, for a case that leaves them to a steady state.
// Otherwise they are inferred from the first step, and only their total mass is checked, against the summary.
func (k *Checker) StartFrom(pressures []float64) {
	for i, pressure := range pressures {
		if math.IsNaN(k.mass[i]) {
			k.mass[i] = k.volumes[i] * k.density(pressure)
		}
	}
}

// Step checks the next record. Its slices must have the case's lengths, missing tables included.
func (k *Checker) Step(record *engine.Record) {
	k.record = record
	k.future.Inputs(k.step, k.inputs)
	clear(k.inflow)
	clear(k.throughput)
	k.costs, k.gross, k.co2 = engine.Costs{}, engine.Costs{}, signedSum{}
	k.log.read(record.Events)

	k.checkFinite()
	k.measureFlows()
	k.checkPipes()
	k.checkValves()
	k.checkCompressors()
	k.checkSupplies()
	k.checkDemands()
	k.checkStorages()
	k.checkFixedFlows()
	k.checkNodes()
	k.checkStepTotals()
	k.checkEvents()
	k.step++
}

func (k *Checker) has(tables Tables) bool { return k.missing&tables == 0 }

func (k *Checker) note(law Law, err float64, element, what string) {
	if k.has(law.Needs()) {
		k.report[law].note(err, k.step, element, what)
	}
}

func (k *Checker) require(law Law, holds bool, element, otherwise string) {
	err := 1.0
	if holds {
		err = 0
	}
	k.note(law, err, element, otherwise)
}

// agree notes the difference between a recorded value and its right one, as a share of their size plus a floor.
func (k *Checker) agree(law Law, recorded, right, floor float64, element, what string) {
	err := 0.0
	if recorded != right {
		err = (recorded - right) / (max(math.Abs(recorded), math.Abs(right)) + floor)
	}
	k.note(law, err, element, what)
}

// flowExcess is how far a flow is outside its limits, as a share of its size.
func (k *Checker) flowExcess(flow, low, high float64) float64 {
	limit := min(max(flow, low), high)
	return math.Abs(flow-limit) / min(math.Abs(limit)+k.idle, largestFlow)
}

func (k *Checker) flowWithin(law Law, flow, low, high float64, element, what string) {
	k.note(law, k.flowExcess(flow, low, high), element, what)
}

// flows says whether a flow is positive beyond rounding.
func (k *Checker) flows(flow float64) bool { return flow > limitTolerance*k.idle }

// dropWithin notes how far a difference in pressure is outside its limits, as a share of the higher pressure.
func (k *Checker) dropWithin(law Law, pa, pb, low, high float64, element, what string) {
	drop := pa - pb
	k.note(law, max(0, low-drop, drop-high)/min(max(pa, pb), largestPressure), element, what)
}

func (k *Checker) density(pressure float64) float64 {
	rho, _ := k.gas.Density(pressure)
	return rho
}

func (k *Checker) pressure(node int) float64 { return k.record.Nodes[node].Pressure }

func (k *Checker) feed(node int, flow float64) {
	k.inflow[node] += flow
	k.throughput[node] += math.Abs(flow)
}

// carry books a link's flow at its ends, and gives their pressures.
func (k *Checker) carry(from, to int, flow float64) (pa, pb float64) {
	k.feed(from, -flow)
	k.feed(to, flow)
	return k.pressure(from), k.pressure(to)
}

func (k *Checker) measureFlows() {
	r, largest := k.record, 0.0
	for i := range r.Pipes {
		largest = max(largest, math.Abs(r.Pipes[i].Flow))
	}
	for i := range r.Supplies {
		largest = max(largest, r.Supplies[i].Flow)
	}
	for _, demand := range k.inputs.Demand {
		largest = max(largest, demand)
	}
	const mostIdle = 1e-2 // kg/s: a flow of 1 mg/s is a flow in any network
	k.largest, k.idle = largest, min(idleShare*largest+idleFlow, mostIdle)
}

func (k *Checker) checkFinite() {
	r, network := k.record, &k.c.Network
	finite := func(element string, sum float64) {
		k.require(Finite, !math.IsNaN(sum) && !math.IsInf(sum, 0), element, "a value is not a finite number")
	}
	finite("", r.Costs.Sum()+r.CO2+r.ElectricityPrice+r.Linepack+r.Stored)
	for i, node := range r.Nodes {
		finite(network.Nodes[i].ID, node.Pressure+node.Loss+node.MarginalCost)
		k.require(Finite, node.Pressure > 0 || !k.has(NodesTable), network.Nodes[i].ID, "the pressure is not positive")
	}
	for i, pipe := range r.Pipes {
		finite(network.Pipes[i].ID, pipe.Flow+pipe.Linepack+pipe.DropPercent+pipe.Velocity)
	}
	for i, compressor := range r.Compressors {
		finite(network.Compressors[i].ID, compressor.Flow+compressor.Ratio+compressor.Power+compressor.Loss)
	}
	for i, flow := range r.ValveFlow {
		finite(network.Valves[i].ID, flow)
	}
	for i, supply := range r.Supplies {
		finite(k.c.Supplies[i].ID, supply.Flow+supply.Available+supply.Price)
	}
	for i, demand := range r.Demands {
		finite(k.c.Demands[i].ID, demand.Requested+demand.Served)
	}
	for i, store := range r.Storages {
		finite(k.c.Storages[i].ID, store.Inject+store.Withdraw+store.Level)
	}
	for i := range r.Events {
		finite(r.Events[i].Element, r.Events[i].Value)
	}
}
