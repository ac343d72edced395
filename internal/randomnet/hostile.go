package randomnet

import (
	"fmt"
	"math"
	"time"

	"h2flow/physics"
	"h2flow/scenario"
)

// hostile is a case being drawn. Its elements scatter around a few sizes, so that they act on each other.
type hostile struct {
	dice
	c              *scenario.Case
	flow, pressure float64 // kg/s, Pa
	// spread is how many orders of magnitude an element may be from the usual size, either way.
	spread float64
	// oddity is the chance of each thing that makes life hard: a leak, an outage, a bound that cannot be kept.
	oddity float64
}

// Hostile draws a small valid case that may have every kind of element, loops, parts with no supply,
// overloads and outages, with flows from 1 g/s to 1 t/s and pressures from 1.02 to 200 bar.
func Hostile(seed uint64) *scenario.Case {
	h := drawBare(seed)
	h.drawAssets()
	h.fixSome()
	return h.c
}

// Bare is Hostile without what assets.go adds. Tests name its hard networks by seed, so it must not change.
func Bare(seed uint64) *scenario.Case { return drawBare(seed).c }

func drawBare(seed uint64) *hostile {
	d := newDice(seed)
	h := &hostile{
		dice: d, flow: d.decades(1e-3, 1e3), pressure: pick(d, d.decades(1.05, 150), d.between(30, 80)) * bar,
		spread: pick(d, 0.2, 0.5, 1, 3), oddity: pick(d, 0.02, 0.1, 0.3),
		c: &scenario.Case{
			Name: fmt.Sprint("hostile-", seed), Currency: "EUR", Start: newYear, Steps: 4 + d.IntN(21),
			Step:     pick(d, 30*time.Second, 5*time.Minute, 15*time.Minute, time.Hour, time.Hour, time.Hour, 24*time.Hour),
			GasValue: d.between(1, 7),
		},
	}
	h.drawPhysics()
	h.drawNodes(1 + d.IntN(pick(d, 4, 12, 12, 30)))
	h.drawLinks()
	h.drawExchanges()
	return h
}

func (h *hostile) odd() bool { return h.chance(h.oddity) }

func (h *hostile) someFlow() float64 {
	return min(max(h.flow*math.Pow(10, h.between(-h.spread, h.spread)), 1e-4), 2e3)
}

func (h *hostile) someNode() int { return h.IntN(len(h.c.Network.Nodes)) }

func (h *hostile) density() float64 {
	rho, _ := h.c.Network.Gas.Density(h.pressure)
	return rho
}

func (h *hostile) drawPhysics() {
	network, temperature := &h.c.Network, h.between(263, 313)
	network.Gas = physics.Hydrogen(temperature)
	if h.chance(0.25) {
		network.Gas = physics.LinearGas(temperature, h.between(0.9, 1), h.sometimes(0.5, h.between(-2e-3, 1e-3)/bar, 0))
		network.Gas.MolarMass, network.Gas.HeatCapacityRatio = h.between(16e-3, 19e-3), 1.3
		network.Gas.LHV, network.Gas.Viscosity = 48e6, 1.1e-5
	}
	network.Linepack = h.chance(0.7)
	if h.chance(0.5) {
		network.Friction = pick(h.dice, physics.Colebrook, physics.Weymouth, physics.PanhandleA, physics.PanhandleB, physics.Power)
	}
}

func (h *hostile) drawNodes(count int) {
	given, hilly := h.chance(0.6), h.chance(0.3)
	// The band narrows towards the atmosphere, as that of a distribution grid does.
	band := min(0.35, 0.6*(1-bar/h.pressure))
	for i := range count {
		middle, width := h.pressure, band
		if h.odd() {
			middle, width = middle*(1+band*h.between(-1, 1)), band*h.between(0.05, 1)
		}
		node := physics.Node{ID: fmt.Sprint("n", i), PMin: max(1.02*bar, middle*(1-width)), PMax: middle * (1 + width)}
		node.PMax = max(node.PMax, node.PMin)
		if h.chance(h.oddity/3) || i == 0 && h.chance(0.3) {
			node.PMin = node.PMax
		}
		switch {
		case !given:
		case node.PMin == node.PMax:
			node.PInitial = node.PMin
		case h.odd():
			node.PInitial = max(1.01*bar, h.pressure*(1+2*band*h.between(-1, 1)))
		default:
			node.PInitial = h.pressure
		}
		if hilly {
			node.Elevation = h.between(-50, 800)
		}
		if h.chance(h.oddity / 2) {
			node.Loss = h.someFlow() * h.decades(1e-3, 1)
		}
		h.c.Network.Nodes = append(h.c.Network.Nodes, node)
	}
}

// drawLinks joins the nodes by a tree, now and then with a branch missing, and adds links that close loops.
func (h *hostile) drawLinks() {
	count := len(h.c.Network.Nodes)
	compressors, valves := pick(h.dice, 0, 0.1, 0.25), pick(h.dice, 0, 0.1, 0.3)
	link := func(from, to int) {
		if h.chance(0.1 + h.oddity) {
			from, to = to, from
		}
		switch kind := h.Float64(); {
		case kind < compressors:
			h.addCompressor(from, to)
		case kind < compressors+valves:
			h.addValve(from, to)
		default:
			h.addPipe(from, to)
		}
	}
	for node := 1; node < count; node++ {
		if !h.chance(h.oddity / 5) {
			link(pick(h.dice, node-1, h.IntN(node)), node)
		}
	}
	for range h.IntN(count/2 + 2) {
		if a, b := h.someNode(), h.someNode(); a != b {
			link(min(a, b), max(a, b))
		}
	}
}

func (h *hostile) addPipe(from, to int) {
	network, velocity := &h.c.Network, h.decades(2, 40)
	id := fmt.Sprint("p", len(network.Pipes))
	pipe := physics.Pipe{
		ID: id, Parent: id, From: from, To: to, Roughness: h.decades(5e-6, 2e-4),
		Diameter:        min(max(diameterFor(h.someFlow(), h.density(), velocity), 5e-3), 2),
		LossCoefficient: h.sometimes(0.15, h.decades(0.1, 100), 0), OneWay: h.odd(),
	}
	// Darcy-Weisbach gives the length over which the usual flow loses a share of the pressure.
	drop := h.decades(1e-3, 0.3) * (h.pressure - bar)
	pipe.Length = min(max(2*drop*pipe.Diameter/(0.015*h.density()*velocity*velocity), 5), 500e3)
	if h.odd() {
		pipe.Length = h.decades(5, 500e3)
	}
	if network.Friction == physics.Power {
		pipe.FrictionFactor, pipe.Exponent = h.between(0.008, 0.03), pick(h.dice, 1.75, 1.852, 2)
	} else if h.chance(0.1) {
		pipe.FrictionFactor = h.between(0.008, 0.03)
	}
	network.Pipes = append(network.Pipes, pipe)
}

func (h *hostile) addCompressor(from, to int) {
	network, flow, dt := &h.c.Network, h.someFlow(), h.c.Step.Seconds()
	someSteps := func() time.Duration { return time.Duration(pick(h.dice, 0, 0, 2, 3, 6, 100)) * h.c.Step / 2 }
	someMoney := func() float64 { return h.sometimes(0.6, flow*dt*h.decades(1e-3, 1), 0) }
	unit := physics.Compressor{
		ID: fmt.Sprint("c", len(network.Compressors)), From: from, To: to, RatioMax: 1 + h.decades(0.05, 2),
		PowerMax: h.sometimes(0.6, flow*network.Gas.RT()*h.decades(0.02, 1), unlimited),
		FlowMin:  h.sometimes(0.3, flow*h.between(0.05, 0.5), 0), FlowMax: h.sometimes(0.5, flow*h.between(0.5, 3), unlimited),
		Efficiency: h.between(0.6, 0.9), GasDriven: h.chance(0.25), DriveEfficiency: 0.35,
		LossFraction: h.sometimes(0.3, h.decades(1e-3, 0.03), 0),
		StartCost:    someMoney(), StopCost: someMoney() / 4, RunningCost: someMoney() / dt / 4,
		MinUp: someSteps(), MinDown: someSteps(), ClosedWhenOff: h.chance(0.4), InitiallyOn: h.chance(0.4),
	}
	if h.chance(0.2) {
		shutOff, runOut := h.pressure*h.between(0.05, 1), flow*h.between(1, 4)
		unit.HeadCurve = &physics.HeadCurve{A: -shutOff / (runOut * runOut), B: h.sometimes(0.5, h.between(-0.3, 0.3)*shutOff/runOut, 0), C: shutOff}
	}
	available := scenario.Profile{Scale: 1}
	if h.odd() {
		available.Series = h.outages()
	}
	network.Compressors = append(network.Compressors, unit)
	h.c.CompressorAvailable = append(h.c.CompressorAvailable, available)
}

func (h *hostile) addValve(from, to int) {
	network := &h.c.Network
	valve := physics.Valve{
		ID: fmt.Sprint("v", len(network.Valves)), From: from, To: to, DropMax: unlimited,
		Kind: pick(h.dice, physics.OpenValve, physics.ClosedValve, physics.CheckValve, physics.Regulator, physics.Regulator, physics.Resistor),
	}
	drop := (h.pressure - bar) * h.decades(1e-3, 0.2)
	switch {
	case valve.Kind == physics.Regulator:
		valve.DropMin, valve.DropMax = h.sometimes(0.3, drop, 0), h.sometimes(0.3, drop*h.between(1, 4), unlimited)
	case valve.Kind == physics.Resistor && h.chance(0.5):
		valve.DropMin = drop
	case valve.Kind == physics.Resistor:
		valve.Drag, valve.Diameter = h.decades(0.1, 1e3), max(diameterFor(h.someFlow(), h.density(), 15), 5e-3)
	}
	network.Valves = append(network.Valves, valve)
}
