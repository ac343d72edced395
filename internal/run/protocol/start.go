package protocol

import (
	"math"

	"h2flow/control"
	"h2flow/physics"
	"h2flow/scenario"
)

// seedMask leaves 31 bits, which every language reads exactly and every generator takes as a seed.
const seedMask = 1<<31 - 1

// Start is the message that describes the network before a scenario.
func (k *Codec) Start(setup control.Setup) []byte {
	w, c := &k.out, k.c
	w.begin("start")
	w.key("protocol").integer(Version)
	w.key("name").raw(quote(c.Name))
	w.key("currency").raw(quote(c.Currency))
	w.key("scenario").integer(setup.Scenario)
	w.key("seed").integer(int(setup.Seed & seedMask))
	w.key("start").time(c.Start)
	w.key("step_s").number(c.Step.Seconds())
	w.key("steps").integer(c.Steps)
	w.key("gas_value_per_kg").number(c.GasValue)
	w.key("gas").object(k.describeGas)
	w.key("nodes").object(k.describeNodes)
	w.key("pipes").object(k.describePipes)
	w.key("compressors").object(k.describeCompressors)
	w.key("valves").object(k.describeValves)
	w.key("supplies").object(k.describeSupplies)
	w.key("demands").object(k.describeDemands)
	w.key("storages").object(k.describeStorages)
	w.key("outages").list(len(c.Outages), func(i int) { w.object(func() { k.describeOutage(c.Outages[i]) }) })
	return w.line()
}

func (k *Codec) describeOutage(o scenario.Outage) {
	s := map[string]*section{"pipes": &k.pipes, "valves": &k.valves, "compressors": &k.compressors, "supplies": &k.supplies, "storages": &k.storages}
	k.out.key("target").raw(quote(o.Section + "." + s[o.Section].ids[o.Element]))
	k.out.key("from").time(k.c.TimeAt(o.From))
	k.out.key("until").time(k.c.TimeAt(o.Until))
	k.out.key("from_step").integer(o.From)
	k.out.key("until_step").integer(o.Until)
}

func (k *Codec) nodeColumn(name string, s *section, node func(i int) int) {
	k.out.column(name, s, func(i int) { k.out.raw(k.nodes.quoted[node(i)]) })
}

func (k *Codec) describeGas() {
	const zeroCelsius = 273.15
	w, gas := &k.out, &k.c.Network.Gas
	w.key("temperature_c").number(gas.Temperature() - zeroCelsius)
	w.key("molar_mass_g_mol").number(gas.MolarMass * 1e3)
	w.key("heat_capacity_ratio").number(gas.HeatCapacityRatio)
	w.key("lhv_mj_kg").number(gas.LHV / 1e6)
}

func (k *Codec) describeNodes() {
	w, s, nodes := &k.out, &k.nodes, k.c.Network.Nodes
	volumes := k.c.Network.NodeVolumes()
	w.numbers("p_min_bar", s, func(i int) float64 { return nodes[i].PMin / pascalsPerBar })
	w.numbers("p_max_bar", s, func(i int) float64 { return nodes[i].PMax / pascalsPerBar })
	w.numbers("elevation_m", s, func(i int) float64 { return nodes[i].Elevation })
	w.numbers("loss_kg_s", s, func(i int) float64 { return nodes[i].Loss })
	w.numbers("volume_m3", s, func(i int) float64 { return volumes[i] })
	w.numbers("linepack_min_kg", s, func(i int) float64 { return volumes[i] * k.density(nodes[i].PMin) })
	w.numbers("linepack_max_kg", s, func(i int) float64 { return volumes[i] * k.density(nodes[i].PMax) })
}

func (k *Codec) density(pressure float64) float64 {
	density, _ := k.c.Network.Gas.Density(pressure)
	return density
}

func (k *Codec) describePipes() {
	w, s, pipes := &k.out, &k.pipes, k.c.Network.Pipes
	k.nodeColumn("from", s, func(i int) int { return pipes[i].From })
	k.nodeColumn("to", s, func(i int) int { return pipes[i].To })
	w.numbers("length_km", s, func(i int) float64 { return pipes[i].Length / 1e3 })
	w.numbers("diameter_mm", s, func(i int) float64 { return pipes[i].Diameter * 1e3 })
	w.numbers("roughness_mm", s, func(i int) float64 { return pipes[i].Roughness * 1e3 })
	w.numbers("friction_factor", s, func(i int) float64 { return orNone(pipes[i].FrictionFactor) })
	w.numbers("loss_coefficient", s, func(i int) float64 { return pipes[i].LossCoefficient })
	w.flags("one_way", s, func(i int) bool { return pipes[i].OneWay })
}

func (k *Codec) describeCompressors() {
	w, s, units := &k.out, &k.compressors, k.c.Network.Compressors
	k.nodeColumn("from", s, func(i int) int { return units[i].From })
	k.nodeColumn("to", s, func(i int) int { return units[i].To })
	w.numbers("ratio_max", s, func(i int) float64 { return units[i].RatioMax })
	w.numbers("ratio_fixed", s, func(i int) float64 { return orNone(units[i].RatioFixed) })
	w.numbers("power_max_mw", s, func(i int) float64 { return units[i].PowerMax / 1e6 })
	w.numbers("flow_min_kg_s", s, func(i int) float64 { return units[i].FlowMin })
	w.numbers("flow_max_kg_s", s, func(i int) float64 { return units[i].FlowMax })
	w.numbers("efficiency", s, func(i int) float64 { return units[i].Efficiency })
	w.column("drive", s, func(i int) { w.word(either(units[i].GasDriven, "gas", "electric")) })
	w.numbers("drive_efficiency", s, func(i int) float64 { return units[i].DriveEfficiency })
	w.numbers("loss_fraction", s, func(i int) float64 { return units[i].LossFraction })
	k.describeCommitment(s, func(i int) physics.Commitment { return units[i].Commitment() })
	w.column("when_off", s, func(i int) { w.word(either(units[i].ClosedWhenOff, "closed", "bypass")) })
}

func (k *Codec) describeCommitment(s *section, of func(i int) physics.Commitment) {
	w := &k.out
	w.numbers("start_cost", s, func(i int) float64 { return of(i).StartCost })
	w.numbers("stop_cost", s, func(i int) float64 { return of(i).StopCost })
	w.numbers("running_cost_per_h", s, func(i int) float64 { return of(i).RunningCost * secondsPerHour })
	w.numbers("min_up_h", s, func(i int) float64 { return of(i).MinUp.Hours() })
	w.numbers("min_down_h", s, func(i int) float64 { return of(i).MinDown.Hours() })
}

func (k *Codec) describeValves() {
	w, s, valves := &k.out, &k.valves, k.c.Network.Valves
	k.nodeColumn("from", s, func(i int) int { return valves[i].From })
	k.nodeColumn("to", s, func(i int) int { return valves[i].To })
	w.column("kind", s, func(i int) { w.word(valves[i].Kind.String()) })
	w.numbers("drop_min_bar", s, func(i int) float64 { return valves[i].DropMin / pascalsPerBar })
	w.numbers("drop_max_bar", s, func(i int) float64 { return valves[i].DropMax / pascalsPerBar })
	w.numbers("drag", s, func(i int) float64 { return orNone(valves[i].Drag) })
	w.numbers("diameter_mm", s, func(i int) float64 { return orNone(valves[i].Diameter * 1e3) })
	w.numbers("flow_kg_s", s, func(i int) float64 { return onlyIf(valves[i].Kind == physics.FlowControl, valves[i].Flow) })
}

func (k *Codec) describeSupplies() {
	w, s, supplies := &k.out, &k.supplies, k.c.Supplies
	k.nodeColumn("node", s, func(i int) int { return supplies[i].Node })
	w.numbers("flow_max_kg_s", s, func(i int) float64 { return peak(&supplies[i], k.c.Steps) })
	w.numbers("electricity_kwh_kg", s, func(i int) float64 { return supplies[i].Electricity / joulesPerKWh })
	w.numbers("ramp_kg_s_h", s, func(i int) float64 { return supplies[i].Ramp * secondsPerHour })
	w.numbers("stock_kg", s, func(i int) float64 { return supplies[i].Stock })
	w.flags("must_flow", s, func(i int) bool { return supplies[i].MustFlow })
	w.flags("switched", s, func(i int) bool { return supplies[i].Switched })
	w.numbers("flow_min_running_kg_s", s, func(i int) float64 { return supplies[i].FlowMinRunning })
	k.describeCommitment(s, func(i int) physics.Commitment { return supplies[i].Commitment })
}

func (k *Codec) describeDemands() {
	s, demands := &k.demands, k.c.Demands
	k.nodeColumn("node", s, func(i int) int { return demands[i].Node })
	k.out.numbers("flow_kg_s", s, func(i int) (highest float64) {
		for step := range k.c.Steps {
			highest = max(highest, demands[i].Flow.At(step))
		}
		return highest
	})
	k.out.numbers("lost_load_per_kg", s, func(i int) float64 { return demands[i].LostLoad })
}

func (k *Codec) describeStorages() {
	w, s, storages := &k.out, &k.storages, k.c.Storages
	k.nodeColumn("node", s, func(i int) int { return storages[i].Node })
	w.numbers("capacity_kg", s, func(i int) float64 { return storages[i].Capacity })
	w.numbers("min_kg", s, func(i int) float64 { return storages[i].Min })
	w.numbers("initial_kg", s, func(i int) float64 { return storages[i].Initial })
	w.numbers("inject_max_kg_s", s, func(i int) float64 { return storages[i].InjectMax })
	w.numbers("withdraw_max_kg_s", s, func(i int) float64 { return storages[i].WithdrawMax })
	w.numbers("inject_kwh_kg", s, func(i int) float64 { return storages[i].InjectEnergy / joulesPerKWh })
	w.numbers("cost_per_kg", s, func(i int) float64 { return storages[i].CostPerKg })
	w.numbers("loss_per_day", s, func(i int) float64 { return storages[i].LossPerDay })
	w.numbers("volume_m3", s, func(i int) float64 { return orNone(storages[i].Volume) })
	w.numbers("flow_fixed_kg_s", s, func(i int) float64 { return onlyIf(storages[i].HasFlowFixed, storages[i].FlowFixed) })
}

func peak(supply *scenario.Supply, steps int) float64 {
	highest := 0.0
	for step := range steps {
		most := supply.FlowMax.At(step)
		if supply.PowerMax != nil {
			most = min(most, supply.PowerMax.At(step)/supply.Electricity)
		}
		highest = max(highest, most)
	}
	return highest
}

// orNone turns the zero that stands for "not given" into what is written as null.
func orNone(value float64) float64 { return onlyIf(value != 0, value) }

func onlyIf(exists bool, value float64) float64 {
	if !exists {
		return math.Inf(1)
	}
	return value
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
