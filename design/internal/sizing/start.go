package sizing

import (
	"math"
	"math/rand/v2"

	"h2flow/design/internal/spec"
)

// startingPoint builds the kth starting point: a plant with a station wherever one may stand, and a state that it carries.
// The cost is concave in the split of the flow, so the starts take turns to favour each free delivery.
func startingPoint(p *spec.Problem, k int) (Plant, Operation) {
	random := rand.New(rand.NewPCG(uint64(k), 0))
	plant, operation := newPlant(len(p.Nodes)), newOperation(len(p.Nodes))
	startingFlows(p, k, &operation)
	startingLengths(p, random, &plant)

	laws, ratio := p.Laws(), min(1.1, p.Station.RatioMax)
	level := p.SourcePressure + random.Float64()*(p.Nodes[0].PMax/ratio-p.SourcePressure)
	for i := range p.Nodes {
		node := &p.Nodes[i]
		operation.Suction[i], operation.Ratio[i] = p.SourcePressure, 1
		if i > 0 {
			const drop = 0.95
			start := operation.Suction[node.Parent] * operation.Ratio[node.Parent]
			operation.Suction[i] = drop * start
			plant.Diameter[i] = diameterFor(p, laws, i, start, drop*start, operation.Inflow[i], plant.Length[i])
		}
		if node.MayCompress {
			plant.Built[i], operation.Running[i] = true, true
			operation.Ratio[i] = min(max(level*ratio/operation.Suction[i], 1), p.Station.RatioMax)
			work, _, _ := laws.Work(operation.Suction[i], operation.Suction[i]*operation.Ratio[i])
			plant.Installed[i] = work * operation.Inflow[i]
		}
	}
	return plant, operation
}

func freeDeliveries(p *spec.Problem) (free []int) {
	for i := range p.Nodes {
		if p.Nodes[i].Delivery.Free {
			free = append(free, i)
		}
	}
	return free
}

// startingFlows gives each free delivery the least that its inlet must carry, and one of them most of the rest.
func startingFlows(p *spec.Problem, k int, o *Operation) {
	free, left := freeDeliveries(p), p.SourceFlow
	for i := range p.Nodes {
		o.Delivered[i] = p.Nodes[i].Delivery.Flow
		if p.Nodes[i].Delivery.Free {
			o.Delivered[i] = p.Nodes[i].Inlet.FlowMin
		}
		left -= o.Delivered[i]
	}
	for turn, i := range free {
		const favour = 0.95
		o.Delivered[i] += max(left, 0) * (favour*oneIf(turn == k%len(free)) + (1-favour)/float64(len(free)))
	}
	for i := len(p.Nodes) - 1; i >= 0; i-- {
		o.Inflow[i] += o.Delivered[i]
		if i > 0 {
			o.Inflow[p.Nodes[i].Parent] += o.Inflow[i]
		}
	}
}

// startingLengths gives each pipe a random share of the distance that is still to be covered.
func startingLengths(p *spec.Problem, random *rand.Rand, plant *Plant) {
	// reach is the farthest that each node may lie from the source, and pipesLeft counts on to the delivery that says so.
	reach, pipesLeft := make([]float64, len(p.Nodes)), make([]float64, len(p.Nodes))
	for i := range reach {
		reach[i] = math.Inf(1)
	}
	for i := len(p.Nodes) - 1; i > 0; i-- {
		node := &p.Nodes[i]
		if node.Delivery.Distance > 0 {
			reach[i], pipesLeft[i] = node.Delivery.Distance, 0
		}
		if before := reach[i] - node.Inlet.LengthMin; before < reach[node.Parent] {
			reach[node.Parent], pipesLeft[node.Parent] = before, pipesLeft[i]+1
		}
	}
	covered := make([]float64, len(p.Nodes))
	for i := 1; i < len(p.Nodes); i++ {
		pipe, from := &p.Nodes[i].Inlet, covered[p.Nodes[i].Parent]
		plant.Length[i] = pipe.LengthMin
		if spare := reach[i] - from - pipe.LengthMin; spare > 0 && !math.IsInf(spare, 1) {
			share := 1 - math.Pow(random.Float64(), 3/pipesLeft[i]) // all of it on the last pipe
			if pipesLeft[i] > 0 && random.IntN(2) == 0 {            // stations often stand as close together as they may
				share = 0
			}
			plant.Length[i] = min(pipe.LengthMin+share*spare, pipe.LengthMax)
		}
		covered[i] = from + plant.Length[i]
	}
}

// diameterFor is roughly the diameter that carries a flow between two pressures, within the pipe's limits.
func diameterFor(p *spec.Problem, laws spec.Laws, node int, pa, pb, flow, length float64) float64 {
	const trial, exponent = 0.5, 5.25
	drive, _, _ := laws.Drive(node, pa, pb)
	loss, _, _ := laws.Loss(node, max(flow, p.Load()/20), trial)
	pipe := &p.Nodes[node].Inlet
	if drive <= 0 {
		return pipe.DiameterMax
	}
	return min(max(trial*math.Pow(loss*length/drive, 1/exponent), pipe.DiameterMin), pipe.DiameterMax)
}
