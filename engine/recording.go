package engine

import (
	"math"
	"slices"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/internal/model"
	"h2flow/physics"
	"h2flow/scenario"
)

func newRecord(c *scenario.Case) Record {
	network := &c.Network
	return Record{
		Nodes: make([]NodeRecord, len(network.Nodes)), Pipes: make([]PipeRecord, len(network.Pipes)),
		Compressors: make([]CompressorRecord, len(network.Compressors)), ValveFlow: make([]float64, len(network.Valves)),
		Supplies: make([]SupplyRecord, len(c.Supplies)), Demands: make([]DemandRecord, len(c.Demands)),
		Storages: make([]StorageRecord, len(c.Storages)), Shortfalls: make([]Shortfall, 0, len(c.Demands)),
	}
}

func (s *Simulation) beginRecord(decision *control.Decision) {
	r := &s.record
	r.Step, r.Time, r.Asked = s.summary.Steps, s.c.TimeAt(s.summary.Steps), decision
	r.Costs, r.CO2, r.ElectricityPrice, r.Events = Costs{}, 0, s.inputs.ElectricityPrice, r.Events[:0]
	if residual := math.Abs(decision.Unsettled); residual != 0 {
		if !(residual <= math.MaxFloat64) {
			residual = math.MaxFloat64 // a table holds finite values only
		}
		s.summary.UnsettledPlans++
		s.announce(PlanUnsettled, "", residual, "the policy's plan did not converge; the value is its residual")
	}
}

// recordStep moves the state to the step's end, and writes the record, the account and the events.
func (s *Simulation) recordStep(result *dispatch.Result) {
	s.recordShortfalls(result)
	s.takeFlows(result)
	s.state.Linepack = s.dispatcher.Linepack()
	s.recordNodes(result)
	s.recordLinks()
	s.recordCompressors(result)
	s.recordExchanges(result)
	s.recordStorages(result)

	r, sum := &s.record, &s.summary
	r.Linepack, r.Solves, r.Pivots = s.state.Linepack, result.Solves, result.Pivots
	sum.Costs.Supply += r.Costs.Supply
	sum.Costs.Compression += r.Costs.Compression
	sum.Costs.Storage += r.Costs.Storage
	sum.Costs.Unserved += r.Costs.Unserved
	sum.CO2 += r.CO2
	sum.Solves, sum.Pivots = sum.Solves+r.Solves, sum.Pivots+r.Pivots
	if result.Fallback {
		sum.Fallbacks++
	}
	s.watchStep(result)
	if slices.Contains(s.watch.Short, true) {
		sum.LossOfLoad += s.dt
	}
	sum.Steps++
}

func (s *Simulation) takeFlows(result *dispatch.Result) {
	copy(s.state.Pressure, result.Pressure)
	pipes := copy(s.state.PipeFlow, result.Flow)
	copy(s.state.ValveFlow, result.Flow[pipes:])
	copy(s.state.CompressorFlow, result.CompressorFlow)
	copy(s.state.SupplyFlow, result.Supplied)
}

func (s *Simulation) recordNodes(result *dispatch.Result) {
	perFill := model.Bar / s.c.Network.Gas.RT()
	for i, pressure := range s.state.Pressure {
		node := &s.c.Network.Nodes[i]
		s.density[i] = result.Fill[i] * perFill
		s.record.Nodes[i] = NodeRecord{Pressure: pressure, Loss: node.Loss - result.LossCut[i], MarginalCost: result.MarginalCost[i]}
		s.summary.Violation += violation(node, pressure) * s.dt
	}
}

// violation is how far a pressure is outside its node's bounds, beyond what the solver's rounding explains.
func violation(node *physics.Node, pressure float64) float64 {
	const rounding = 1e-8
	if pressure < node.PMin*(1-rounding) {
		return node.PMin - pressure
	}
	if pressure > node.PMax*(1+rounding) {
		return pressure - node.PMax
	}
	return 0
}

func (s *Simulation) recordLinks() {
	network := &s.c.Network
	for i, flow := range s.state.PipeFlow {
		pipe := &network.Pipes[i]
		pa, pb, area := s.state.Pressure[pipe.From], s.state.Pressure[pipe.To], pipe.Area()
		density, _ := network.Gas.Density((pa + pb) / 2)
		recorded := PipeRecord{Flow: flow, DropPercent: physics.PressureDropPercent(pa, pb), Velocity: flow / (area * density)}
		if network.Linepack {
			recorded.Linepack = area * pipe.Length * (s.density[pipe.From] + s.density[pipe.To]) / 2
		}
		s.record.Pipes[i] = recorded
	}
	copy(s.record.ValveFlow, s.state.ValveFlow)
}

func (s *Simulation) recordCompressors(result *dispatch.Result) {
	gas, costs := &s.c.Network.Gas, &s.record.Costs
	for i, flow := range s.state.CompressorFlow {
		c := &s.c.Network.Compressors[i]
		pa, pb := s.state.Pressure[c.From], s.state.Pressure[c.To]
		r := CompressorRecord{Running: result.Running(i), Available: s.inputs.CompressorAvailable[i], Flow: flow, Ratio: pb / pa}
		costs.Compression += c.Commitment().Cost(s.state.Units[i].Running, r.Running, s.dt)
		s.state.Units[i], r.Started, r.Stopped = s.state.Units[i].Next(c, r.Running, s.c.Step)
		if r.Running {
			r.Power = max(0, c.Power(gas, flow, pa, pb))
			// The fuel is the program's own, which closes the mass balance exactly.
			r.Loss = c.LossFraction*flow + c.FuelPerEnergy(gas)*max(0, result.Power[i])
			s.summary.CompressorEnergy += r.Power * s.dt
			if !c.GasDriven {
				costs.Compression += s.buyElectricity(r.Power * s.dt)
			}
		}
		if r.Started {
			s.summary.Starts++
		}
		s.record.Compressors[i] = r
	}
}

// buyElectricity books the CO2 of some energy in J, and gives its cost.
func (s *Simulation) buyElectricity(energy float64) float64 {
	s.record.CO2 += energy * s.inputs.ElectricityCO2
	return energy * s.inputs.ElectricityPrice
}

func (s *Simulation) recordExchanges(result *dispatch.Result) {
	r := &s.record
	for i, flow := range result.Supplied {
		r.Supplies[i] = SupplyRecord{Flow: flow, Available: s.dispatcher.Request.Start.Available(s.inputs, i, s.dt), Price: s.inputs.SupplyPrice[i]}
		r.Costs.Supply += flow * s.dt * s.inputs.SupplyPrice[i]
		r.CO2 += flow * s.dt * s.inputs.SupplyCO2[i]
		s.state.SupplyStock[i] = max(0, s.state.SupplyStock[i]-flow*s.dt) // Eq 15
		if !s.c.Supplies[i].Switched {
			r.Supplies[i].Running, s.state.SupplyUnits[i].Running = flow > 0, flow > 0
		}
		if least := result.Least[i]; fallsShort(flow, least) {
			s.summary.SupplyCut += (least - flow) * s.dt
		}
	}
	for unit, i := range s.switchedSupplies {
		rules, state, recorded := s.c.Supplies[i].Commitment, &s.state.SupplyUnits[i], &r.Supplies[i]
		recorded.Running = result.Running(unit)
		r.Costs.Supply += rules.Cost(state.Running, recorded.Running, s.dt)
		if *state, recorded.Started, recorded.Stopped = state.After(rules, recorded.Running, s.c.Step); recorded.Started {
			s.summary.SupplyStarts++
		}
	}
	for i, served := range result.Served {
		requested := s.inputs.Demand[i]
		r.Demands[i] = DemandRecord{Requested: requested, Served: served}
		r.Costs.Unserved += (requested - served) * s.dt * s.c.Demands[i].LostLoad
		s.summary.Demand += requested * s.dt
		s.summary.Unserved += (requested - served) * s.dt
	}
}

func (s *Simulation) recordStorages(result *dispatch.Result) {
	r := &s.record
	r.Stored = 0
	for i, net := range result.Stored {
		store := &s.c.Storages[i]
		level := store.Next(s.state.StorageLevel[i], net, s.dt)
		inject, withdraw := max(0, net), max(0, -net)
		r.Storages[i], s.state.StorageLevel[i] = StorageRecord{Inject: inject, Withdraw: withdraw, Level: level}, level
		r.Stored += level
		r.Costs.Storage += (inject + withdraw) * s.dt * store.CostPerKg
		if inject > 0 {
			energy := store.InjectionEnergy(&s.c.Network.Gas, level, s.state.Pressure[store.Node])
			r.Costs.Storage += s.buyElectricity(inject * s.dt * energy)
		}
		s.summary.Injected += inject * s.dt
		s.summary.Withdrawn += withdraw * s.dt
	}
}
