package plan

import (
	"cmp"
	"slices"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/physics"
)

// findStations groups the units that stand side by side and are closed when off, so that each can take another's flow.
func findStations(n *physics.Network) (stations [][]int) {
	for i := range n.Compressors {
		c := &n.Compressors[i]
		if !c.ClosedWhenOff || c.RatioFixed > 0 {
			continue
		}
		at := slices.IndexFunc(stations, func(units []int) bool {
			return n.Compressors[units[0]].From == c.From && n.Compressors[units[0]].To == c.To
		})
		if at < 0 {
			at, stations = len(stations), append(stations, nil)
		}
		stations[at] = append(stations[at], i)
	}
	return slices.DeleteFunc(stations, func(units []int) bool { return len(units) == 1 })
}

// loadInMeritOrder hands the flow of each station's dearest units to its cheapest. An interior point shares a flow
// among all units that can take it, which would keep them all running.
func (p *Planner) loadInMeritOrder(units []control.Unit) {
	fixedCost := func(i int) float64 { // for each second of a typical run
		c := &p.c.Network.Compressors[i]
		if units[i].Running {
			return c.RunningCost
		}
		return c.RunningCost + (c.StartCost+c.StopCost)/typicalRun
	}
	for _, station := range p.stations {
		order := slices.SortedStableFunc(slices.Values(station), func(a, b int) int { return cmp.Compare(fixedCost(a), fixedCost(b)) })
		for _, block := range p.blocks {
			for _, t := range block[:p.near] {
				for n, i := range slices.Backward(order) {
					if t.Compressors[i].Mode == model.Either && !p.real.Commitment(i).MustRun {
						p.handOver(t, i, order[:n], fixedCost(i))
					}
				}
			}
		}
	}
}

// handOver moves a unit's whole flow to others, if they have room for it and their power costs less than is saved.
func (p *Planner) handOver(t *period, i int, others []int, saved float64) {
	x, network := p.m.X, t.Grid.Network
	pa, pb := t.Nodes[network.Compressors[i].From].Pressure, t.Nodes[network.Compressors[i].To].Pressure
	pb = max(pa, pb)
	costPerKg := func(c *physics.Compressor) float64 {
		price := t.ElectricityPrice
		if c.GasDriven {
			price = p.price * c.FuelPerEnergy(&network.Gas)
		}
		return price*c.Power(&network.Gas, 1, pa, pb) + p.price*c.LossFraction
	}
	left, taken := x[t.Compressors[i].Flow], make([]float64, len(others))
	saved += left * costPerKg(&network.Compressors[i])
	for n, other := range others {
		if c, u := &network.Compressors[other], &t.Compressors[other]; u.Mode != model.Off {
			taken[n] = max(0, mostFlow(c, &network.Gas, pa, pb, x[u.Flow]+left)-x[u.Flow])
			left, saved = left-taken[n], saved-taken[n]*costPerKg(c)
		}
	}
	if left > flowNoise*p.flowSize(i) || saved <= 0 {
		return
	}
	x[t.Compressors[i].Flow], x[t.Compressors[i].Power] = 0, 0
	for n, other := range others {
		u := &t.Compressors[other]
		x[u.Flow] += taken[n]
		x[u.Power] += network.Compressors[other].Power(&network.Gas, taken[n], pa, pb) / model.Megawatt
	}
}

// mostFlow is as much of a wanted flow as a unit can deliver between two pressures (Eq 17, 23-26), found by bisection.
func mostFlow(c *physics.Compressor, gas *physics.Gas, pa, pb, wanted float64) float64 {
	const overRatio = 1.01 // a relaxed solution keeps the ratio no closer than this
	delivers := func(flow float64) bool {
		if c.HeadCurve != nil {
			if boost, _ := c.HeadCurve.Boost(flow); boost < pb-pa {
				return false
			}
		}
		return flow <= c.FlowMax && c.Power(gas, flow, pa, pb) <= c.PowerMax && pb <= overRatio*c.RatioMax*pa
	}
	if delivers(wanted) {
		return wanted
	}
	low, high := 0.0, wanted
	for range 20 {
		if middle := (low + high) / 2; delivers(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
