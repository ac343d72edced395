package protocol

import (
	"h2flow/control"
	"h2flow/engine"
	"h2flow/scenario"
)

// Step is the message that asks for a decision.
func (k *Codec) Step(seen *control.Observation) []byte {
	k.out.begin("step")
	k.observation(seen)
	return k.out.line()
}

// Outcome is a step message with the account so far, for a program that drives the engine. Once there is no
// step left, its type is "end". The saving may be nil.
func (k *Codec) Outcome(seen *control.Observation, account *engine.Summary, saving *float64) []byte {
	w := &k.out
	w.begin(either(seen.Step < k.c.Steps, "step", "end"))
	k.observation(seen)
	w.key("summary").object(func() {
		w.key("total_cost").number(account.TotalCost)
		w.key("cost").number(account.Costs.Sum())
		w.key("demand_kg").number(account.Demand)
		w.key("unserved_kg").number(account.Unserved)
		w.key("violation_bar_h").number(account.Violation / pascalsPerBar / secondsPerHour)
		w.key("starts").integer(account.Starts)
		w.key("compressor_mwh").number(account.CompressorEnergy / joulesPerMWh)
		w.key("cost_fixed").number(account.FixedCost)
		w.key("co2_kg").number(account.CO2)
		w.key("supply_cut_kg").number(account.SupplyCut)
		if saving != nil {
			w.key("saving").number(*saving)
		}
	})
	return w.line()
}

func (k *Codec) observation(seen *control.Observation) {
	w, state, inputs := &k.out, seen.State, seen.Inputs
	stored := 0.0
	for _, level := range state.StorageLevel {
		stored += level
	}
	w.key("step").integer(seen.Step)
	w.key("time").time(k.c.TimeAt(seen.Step))
	w.key("electricity_price_per_mwh").number(inputs.ElectricityPrice * joulesPerMWh)
	w.key("electricity_co2_kg_mwh").number(inputs.ElectricityCO2 * joulesPerMWh)
	w.key("linepack_kg").number(state.Linepack)
	w.key("storage_kg").number(stored)
	w.key("nodes").object(func() {
		w.numbers("pressure_bar", &k.nodes, func(i int) float64 { return state.Pressure[i] / pascalsPerBar })
	})
	w.key("pipes").object(func() { k.links(&k.pipes, state.PipeFlow, inputs.PipeOut) })
	w.key("compressors").object(func() {
		w.flags("running", &k.compressors, func(i int) bool { return state.Units[i].Running })
		w.numbers("held_h", &k.compressors, func(i int) float64 { return state.Units[i].Held.Hours() })
		w.flags("available", &k.compressors, at(inputs.CompressorAvailable))
		w.numbers("flow_kg_s", &k.compressors, at(state.CompressorFlow))
	})
	w.key("valves").object(func() { k.links(&k.valves, state.ValveFlow, inputs.ValveOut) })
	w.key("supplies").object(func() {
		w.numbers("available_kg_s", &k.supplies, func(i int) float64 {
			return min(inputs.SupplyMax[i], state.SupplyStock[i]/k.c.Step.Seconds())
		})
		w.numbers("flow_min_kg_s", &k.supplies, at(inputs.SupplyMin))
		w.numbers("price_per_kg", &k.supplies, at(inputs.SupplyPrice))
		w.numbers("co2_kg_kg", &k.supplies, atOrZero(inputs.SupplyCO2))
		w.numbers("flow_kg_s", &k.supplies, at(state.SupplyFlow))
		w.numbers("stock_kg", &k.supplies, at(state.SupplyStock))
		w.flags("running", &k.supplies, func(i int) bool { return atOrZero(state.SupplyUnits)(i).Running })
		w.numbers("held_h", &k.supplies, func(i int) float64 { return atOrZero(state.SupplyUnits)(i).Held.Hours() })
	})
	w.key("demands").object(func() { w.numbers("requested_kg_s", &k.demands, at(inputs.Demand)) })
	w.key("storages").object(func() {
		w.numbers("level_kg", &k.storages, at(state.StorageLevel))
		w.flags("available", &k.storages, at(inputs.StorageInService))
	})
	if k.ForecastSteps > 0 {
		w.key("forecast").object(func() { k.forecast(k.lookAhead(seen)) })
	}
}

func (k *Codec) links(s *section, flows []float64, out []bool) {
	k.out.numbers("flow_kg_s", s, at(flows))
	k.out.flags("available", s, func(i int) bool { return !atOrZero(out)(i) })
}

// lookAhead reads the expected inputs of the steps after this one, as far as the case goes.
func (k *Codec) lookAhead(seen *control.Observation) []*scenario.Inputs {
	steps := max(0, min(k.ForecastSteps, k.c.Steps-1-seen.Step))
	for len(k.ahead) < steps {
		k.ahead = append(k.ahead, k.c.NewInputs())
	}
	for t, inputs := range k.ahead[:steps] {
		seen.Forecast.Inputs(seen.Step+1+t, inputs)
	}
	return k.ahead[:steps]
}

func (k *Codec) forecast(ahead []*scenario.Inputs) {
	w := &k.out
	lists := func(name string, s *section, values func(*scenario.Inputs) []float64) {
		w.column(name, s, func(i int) { w.list(len(ahead), func(t int) { w.number(values(ahead[t])[i]) }) })
	}
	w.key("electricity_price_per_mwh").list(len(ahead), func(t int) { w.number(ahead[t].ElectricityPrice * joulesPerMWh) })
	w.key("electricity_co2_kg_mwh").list(len(ahead), func(t int) { w.number(ahead[t].ElectricityCO2 * joulesPerMWh) })
	available := func(name string, s *section, inService func(in *scenario.Inputs, i int) bool) {
		w.key(name).object(func() {
			w.column("available", s, func(i int) { w.list(len(ahead), func(t int) { w.flag(inService(ahead[t], i)) }) })
		})
	}
	available("compressors", &k.compressors, func(in *scenario.Inputs, i int) bool { return in.CompressorAvailable[i] })
	available("storages", &k.storages, func(in *scenario.Inputs, i int) bool { return in.StorageInService[i] })
	if k.linksCanBeOut { // or else these lists would be most of a large network's message
		available("pipes", &k.pipes, func(in *scenario.Inputs, i int) bool { return !in.PipeOut[i] })
		available("valves", &k.valves, func(in *scenario.Inputs, i int) bool { return !in.ValveOut[i] })
	}
	w.key("supplies").object(func() {
		lists("available_kg_s", &k.supplies, func(in *scenario.Inputs) []float64 { return in.SupplyMax })
		lists("flow_min_kg_s", &k.supplies, func(in *scenario.Inputs) []float64 { return in.SupplyMin })
		lists("price_per_kg", &k.supplies, func(in *scenario.Inputs) []float64 { return in.SupplyPrice })
		lists("co2_kg_kg", &k.supplies, func(in *scenario.Inputs) []float64 { return in.SupplyCO2 })
	})
	w.key("demands").object(func() {
		lists("requested_kg_s", &k.demands, func(in *scenario.Inputs) []float64 { return in.Demand })
	})
}

func at[T any](values []T) func(int) T { return func(i int) T { return values[i] } }

// atOrZero reads a slice that a program written for version 0.1.0 leaves nil.
func atOrZero[T any](values []T) func(int) T {
	return func(i int) (value T) {
		if values != nil {
			value = values[i]
		}
		return value
	}
}
