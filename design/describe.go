package design

import (
	"math"
	"strconv"

	"h2flow/design/internal/sizing"
	"h2flow/design/internal/spec"
)

// The units of a Result in SI.
const (
	bar        = 1e5
	kilometre  = 1e3
	millimetre = 1e-3
	megawatt   = 1e6
)

// describe gives a design in the units and the names of a Result.
func describe(method Method, d *sizing.Design) Design {
	out := Design{
		Method: method, AnnualCost: d.Cost(), Stations: []Station{},
		Search: Search{Nodes: d.Nodes, Iterations: d.Iterations, Gap: d.Gap},
	}
	for part, cost := range d.Parts {
		if cost != 0 || sizing.Part(part) <= sizing.StationCost {
			out.Costs = append(out.Costs, CostPart{sizing.Part(part).String(), cost})
		}
	}
	for i, node := range d.Problem.Nodes {
		if d.Built[i] {
			ratio := 1.0
			for _, operation := range d.Operations {
				ratio = max(ratio, operation.Ratio[i])
			}
			out.Stations = append(out.Stations, station(node.ID, ratio, d.Installed[i]))
		}
	}
	out.States = states(method, d)
	shown := d.Peak()
	out.Shown = out.States[shown].ID
	out.Nodes, out.Pipes = route(d, &d.Operations[shown])
	return out
}

func station(node string, ratio, power float64) Station {
	return Station{Node: node, Ratio: ratio, PowerHP: power / spec.Horsepower, PowerMW: power / megawatt}
}

func states(method Method, d *sizing.Design) (all []State) {
	duration, _ := d.Problem.Cycle()
	for k, o := range d.Operations {
		state := State{
			ID: o.Period.ID, Weight: o.Period.Duration / duration, Running: []Station{},
			SourceKgS: o.Inflow[0], InjectionKgS: o.Injection, LevelKg: o.Level,
		}
		if method == Stochastic {
			state.ID, state.Weight = "scenario "+strconv.Itoa(k+1), 1/float64(len(d.Operations))
		}
		for i, node := range d.Problem.Nodes {
			if o.Running[i] {
				state.Running = append(state.Running, station(node.ID, o.Ratio[i], o.Power[i]))
			}
		}
		all = append(all, state)
	}
	return all
}

func route(d *sizing.Design, o *sizing.Operation) (nodes []Node, pipes []Pipe) {
	p := o.Problem
	for i, node := range p.Nodes {
		out := Node{
			ID: node.ID, SuctionBar: o.Suction[i] / bar, DischargeBar: o.Suction[i] * o.Ratio[i] / bar,
			PMinBar: max(node.PMin, node.Delivery.Pressure) / bar, PMaxBar: node.PMax / bar,
			Delivery: node.Delivery.Exists, DeliveredKgS: o.Delivered[i],
		}
		if node.Located {
			out.Lat, out.Lon = &node.Lat, &node.Lon
		}
		if i > 0 {
			from, length, diameter := nodes[node.Parent], d.Length[i], d.Diameter[i]
			out.DistanceKm = from.DistanceKm + length/kilometre
			density, _ := p.Gas.Density(bar * min(from.DischargeBar, out.SuctionBar))
			pipes = append(pipes, Pipe{
				ID: node.Inlet.ID, From: from.ID, To: node.ID, Existing: node.Inlet.Existing,
				LengthKm: length / kilometre, LengthMi: length / spec.Mile,
				DiameterMm: diameter / millimetre, DiameterIn: diameter / spec.Inch,
				FlowKgS: o.Inflow[i], FlowMMSCFD: o.Inflow[i] / p.MMSCFD(),
				InletBar: from.DischargeBar, OutletBar: out.SuctionBar,
				VelocityMS: math.Abs(o.Inflow[i]) / (density * math.Pi / 4 * diameter * diameter),
			})
		}
		nodes = append(nodes, out)
	}
	return nodes, pipes
}
