package scenario

import (
	"cmp"
	"slices"

	"h2flow/internal/input/schema"
	"h2flow/physics"
)

// Supply is an import, a reformer, an electrolyser or, with a finite Stock, a tank (Eq 15, 16).
type Supply struct {
	ID               string
	Node             int
	FlowMax, FlowMin Profile // kg/s
	Price            Profile // per kg, without electricity and carbon
	Electricity      float64 // J/kg
	Ramp             float64 // kg/s per second; +Inf for none
	Stock            float64 // kg; +Inf for none
	// MustFlow makes all that is available the supply's minimum.
	MustFlow bool
	// CO2 is emitted for each kg delivered, besides that of its electricity.
	CO2 float64
	// PowerMax limits the electricity that it draws, in W; nil for no limit. With LimitedByPower it is the only limit,
	// and FlowMax merely restates it.
	PowerMax       *Profile
	LimitedByPower bool
	// ElectricityPrice (per J) and ElectricityCO2 (kg/J) are nil where they are the case's.
	ElectricityPrice, ElectricityCO2 *Profile
	// A Switched supply is on or off by Eq 7, and while on delivers at least FlowMinRunning, in kg/s.
	Switched       bool
	FlowMinRunning float64
	Commitment     physics.Commitment
}

// CanRun says whether a switched supply can be on with so much available, in kg/s.
func (s *Supply) CanRun(available float64) bool {
	return available > 0 && available >= s.FlowMinRunning*(1-conversionError)
}

var switchingStems = []string{"flow_min_running", "start_cost", "stop_cost", "running_cost", "min_up", "min_down"}

// isSwitched goes by the numbers as written, so that every scenario has the same units.
func isSwitched(r *schema.Record) bool {
	return slices.ContainsFunc(switchingStems, func(stem string) bool { return r.Number(stem) > 0 })
}

// A supply's minimum is not ordered here: step by step, what is available overrides it.
func (b *assembler) supply(r *schema.Record) Supply {
	s := Supply{
		ID: r.Text("id"), Node: b.nodes[r.Text("node")],
		FlowMax: b.profile(r, "flow_max"), FlowMin: b.profile(r, "flow_min"), Price: b.profile(r, "price"),
		Electricity: b.number(r, "electricity"), Ramp: b.numberOr(r, "ramp", unlimited), Stock: b.numberOr(r, "stock", unlimited),
		CO2: b.number(r, "co2"), PowerMax: b.profileOrNil(r, "electric_power_max"), LimitedByPower: !r.Has("flow_max"),
		ElectricityPrice: b.profileOrNil(r, "electricity_price"), ElectricityCO2: b.profileOrNil(r, "electricity_co2"),
		MustFlow: r.Flag("must_flow"),
	}
	if s.Switched = isSwitched(r); s.Switched {
		s.FlowMinRunning, s.Commitment = b.number(r, "flow_min_running"), physics.Commitment{
			StartCost: b.number(r, "start_cost"), StopCost: b.number(r, "stop_cost"), RunningCost: b.number(r, "running_cost"),
			MinUp: b.duration(r, "min_up"), MinDown: b.duration(r, "min_down"), InitiallyOn: r.Flag("initially_on"),
		}
	}
	if s.LimitedByPower {
		s.FlowMax = Profile{Scale: s.PowerMax.Scale / s.Electricity, Series: s.PowerMax.Series}
	}
	return s
}

func (l *loader) checkSupply(r *schema.Record) {
	if r.Text("flow_min") == "" && r.Text("flow_max") == "" && r.Number("flow_max") > 0 { // 0 shuts a supply
		l.checkOrder(r, "flow_min", "flow_max")
	}
	if r.Has("electric_power_max") && r.Number("electricity") == 0 {
		l.Refuse(r.Place("electric_power_max"), "%s: %s needs electricity_kwh_kg, which turns it into a flow", r.Label(), r.Written("electric_power_max"))
	}
	if isSwitched(r) && slices.ContainsFunc(l.root.List("compressors"), func(unit *schema.Record) bool { return unit.Text("id") == r.Text("id") }) {
		l.Refuse(r.Place("id"), "%s: a compressor has this id too, and policies switch both by id; rename one", r.Label())
	}
}

func (l *loader) warnOfSuppliesThatCannotRun(c *Case) {
	for i, r := range l.root.List("supplies") {
		supply, peak := &c.Supplies[i], 0.0
		if !supply.Switched {
			continue
		}
		for step := range c.distinctSteps(supply) {
			most, _ := c.offerAsWritten(i, step)
			peak = max(peak, most)
		}
		if peak > 0 && !supply.CanRun(peak) {
			l.warn(r.Place("flow_min_running"), "%s can never run: it has at most %.4g kg/s, under its %s", r.Label(), peak, r.Written("flow_min_running"))
		}
	}
}

// market is what electricity and carbon cost in a step.
type market struct {
	electricityPrice, electricityCO2 float64 // per J
	co2Price                         float64 // per kg
}

// tariff is the price of electricity with that of its CO2.
func (m market) tariff() float64 { return m.electricityPrice + m.co2Price*m.electricityCO2 }

func (v *stepValues) market(c *Case) market {
	return market{
		electricityPrice: v.of(&c.ElectricityPrice, electricityPrice, 0),
		electricityCO2:   v.of(&c.ElectricityCO2, electricityCO2, 0),
		co2Price:         v.of(&c.CO2Price, co2Price, 0),
	}
}

// offer is the most that supply i can deliver, with the price and the CO2 of a kilogram.
func (v *stepValues) offer(s *Supply, i int, m market) (most, price, co2 float64) {
	most = v.of(&s.FlowMax, supplyMax, i)
	if s.PowerMax != nil {
		if byPower := v.of(s.PowerMax, supplyPower, i) / s.Electricity; byPower < most || s.LimitedByPower {
			most = byPower
		}
	}
	if s.ElectricityPrice != nil {
		m.electricityPrice = v.of(s.ElectricityPrice, supplyElectricityPrice, i)
	}
	if s.ElectricityCO2 != nil {
		m.electricityCO2 = v.of(s.ElectricityCO2, supplyElectricityCO2, i)
	}
	price = v.of(&s.Price, supplyPrice, i) + s.Electricity*m.tariff() + s.CO2*m.co2Price
	return most, price, s.CO2 + s.Electricity*m.electricityCO2
}

// distinctSteps is 1 for a supply whose offer never changes, and else all the case's steps.
func (c *Case) distinctSteps(s *Supply) int {
	profiles := []*Profile{&s.FlowMax, &s.Price, &c.CO2Price, s.PowerMax}
	if s.Electricity != 0 {
		profiles = append(profiles, cmp.Or(s.ElectricityPrice, &c.ElectricityPrice), cmp.Or(s.ElectricityCO2, &c.ElectricityCO2))
	}
	for _, p := range profiles {
		if p != nil && p.Series != nil {
			return c.Steps
		}
	}
	return 1
}

// offerAsWritten is the most that a supply can deliver in a step of scenario 0, outages apart, and its whole price.
func (c *Case) offerAsWritten(i, step int) (most, price float64) {
	v := stepValues{uncertainty: &certainty, step: step}
	most, price, _ = v.offer(&c.Supplies[i], i, v.market(c))
	return most, price
}

// meanSupplyPrice is the price of all supply, electricity and carbon included, weighted by what is available.
func meanSupplyPrice(c *Case) float64 {
	var mean, flow float64
	for i := range c.Supplies {
		steps := c.distinctSteps(&c.Supplies[i])
		for step := range steps {
			// A running mean is exact when all prices are one, and Algorithm 1 compares them with it.
			most, price := c.offerAsWritten(i, step)
			if available := float64(c.Steps/steps) * most; available > 0 {
				flow += available
				mean += available / flow * (price - mean)
			}
		}
	}
	return mean
}
