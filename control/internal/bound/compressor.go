package bound

import (
	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
)

// unit is a compressor over one period, as a mixture of running and standing. All that a running unit has is in
// proportion to its share on, so that a run, where that is 0 or 1, keeps every row.
type unit struct{ on, flow, power nlp.Var }

// available is the most flow, and power in MW, that a unit can run at in the period.
func (t *period) available(i int, l *link) (flow, power float64) {
	if !t.CompressorAvailable[i] {
		return 0, 0
	}
	flow, power = t.running(l)
	return flow, power / model.Megawatt
}

// addPower adds a unit's power, and what it buys or burns for that.
func (t *period) addPower(l *link, most float64) nlp.Var {
	power := t.addVar(interval{0, most})
	if l.unit.GasDriven {
		t.m.AddEntry(t.balanceOf(l.from), power, -l.unit.FuelPerEnergy(&t.c.Network.Gas)*model.Megawatt)
	} else {
		t.m.Cost[power] = t.Weight * t.ElectricityPrice * model.Megawatt
	}
	return power
}

// addLawlessUnit lets a compressor take any power and leak any gas, up to its most. Either may pay at a negative price.
func (t *period) addLawlessUnit(i int, l *link) {
	flow, most := t.available(i, l)
	if power := t.addPower(l, most); most > 0 {
		t.m.Cost[power] += t.Weight * l.unit.RunningCost / most
	}
	if l.unit.LossFraction > 0 {
		t.m.AddEntry(t.balanceOf(l.from), t.addVar(interval{0, flow}), -l.unit.LossFraction)
	}
}

// addUnit adds a compressor's flows, power and running cost.
func (t *period) addUnit(i int, l *link) unit {
	m, c := t.m, l.unit
	flow, power := t.available(i, l)
	u := unit{flow: t.addFlow(l, interval{0, flow}), power: t.addPower(l, power)}
	m.AddEntry(t.balanceOf(l.from), u.flow, -c.LossFraction)
	if u.on = t.addVar(interval{0, 1}); !t.CompressorAvailable[i] {
		m.Upper[u.on] = 0
	}
	m.Cost[u.on] = t.Weight * c.RunningCost
	t.addRow(negative, flow, term{u.flow, 1}, term{u.on, -flow})
	t.addRow(negative, m.Scale[u.power], term{u.power, 1}, term{u.on, -power})
	if !c.ClosedWhenOff {
		passing := l.flow
		passing.include(interval{})
		bypass := t.addFlow(l, passing)
		t.addRow(interval{-unlimited, l.flow.hi}, passing.width(), term{bypass, 1}, term{u.on, l.flow.hi})
		t.addRow(interval{l.flow.lo, unlimited}, passing.width(), term{bypass, 1}, term{u.on, l.flow.lo})
	}
	return u
}

// addLift ties a compressor's power to its flow and its lift, by McCormick's planes round their product.
func (t *period) addLift(l *link, u unit) {
	c, gas, from, to := l.unit, &t.c.Network.Gas, t.potentials[l.from], t.potentials[l.to]
	inlet, outlet, bar := t.pressure[l.from], t.pressure[l.to], t.m.Scale[to]
	lifts := t.drops(l, interval{-min(inlet.hi*(c.RatioMax-1), outlet.hi*(1-1/c.RatioMax)) * (1 + lawTolerance), 0}).times(-1)
	if lifts.isEmpty() {
		lifts = interval{}
	}
	lift := t.addVar(interval{0, lifts.hi})
	t.addRow(negative, bar, term{lift, 1}, term{u.on, -lifts.hi})
	if standing := t.drops(l, anything).times(-1); c.ClosedWhenOff {
		t.addRow(interval{-unlimited, standing.hi}, bar, term{to, 1}, term{from, -1}, term{lift, -1}, term{u.on, standing.hi})
		t.addRow(interval{standing.lo, unlimited}, bar, term{to, 1}, term{from, -1}, term{lift, -1}, term{u.on, standing.lo})
	} else {
		t.addRow(interval{}, bar, term{to, 1}, term{from, -1}, term{lift, -1})
		ratio := c.RatioMax * outlet.image(t.potential.share).hi / inlet.image(t.potential.share).lo
		t.addRow(negative, bar, term{to, 1}, term{from, -ratio * (1 + lawTolerance)})
	}

	// Eq 23 is at least Z(pa) Rs T (pb - pa) / pb.
	both := inlet
	both.include(outlet)
	perLift := inlet.image(t.potential.z).lo * gas.RT() * model.Bar / (outlet.hi * t.potential.slope(both).hi)
	toPower := (1 - powerTolerance) / (c.Efficiency * model.Megawatt)
	most, _ := t.running(l)
	least, megawatts := max(0, l.flow.lo), t.m.Scale[u.power] // a unit may run under its minimum flow
	for _, corner := range [...]struct{ flow, lift float64 }{{least, lifts.lo}, {most, lifts.hi}} {
		k := perLift * toPower
		t.addRow(positive, megawatts, term{u.power, 1}, term{lift, -k * corner.flow}, term{u.flow, -k * corner.lift},
			term{u.on, k * corner.flow * corner.lift})
	}
	if t.ElectricityPrice < 0 || c.GasDriven {
		t.addRow(negative, megawatts, term{u.power, 1}, term{u.flow, -mostWork(gas, inlet, outlet, c.RatioMax) / (c.Efficiency * model.Megawatt)})
	}
}

// addStarts is Eq 7, without the minimum times.
func (t *period) addStarts(i int, l *link, before *period) {
	start, stop := t.addVar(interval{0, 1}), t.addVar(interval{0, 1})
	t.m.Cost[start], t.m.Cost[stop] = l.unit.StartCost/t.c.Step.Seconds(), l.unit.StopCost/t.c.Step.Seconds()
	terms, was := []term{{t.units[i].on, 1}, {start, -1}, {stop, 1}}, 0.0
	if before != nil {
		terms = append(terms, term{before.units[i].on, -1})
	} else if t.initial.Units[i].Running {
		was = 1
	}
	t.addRow(interval{was, was}, 1, terms...)
}
