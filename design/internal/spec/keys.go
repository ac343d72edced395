package spec

import (
	"slices"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/units"
	"h2flow/physics"
)

const (
	mostNodes   = 2000
	mostPeriods = 100
	mostSizes   = 100
)

var (
	speed        = units.NewKind("speed", map[string]float64{"m_s": 1, "km_h": 1 / 3.6, "ft_s": 12 * Inch})
	perPowerYear = units.NewKind("yearly price of power", map[string]float64{
		"per_w_yr": 1, "per_kw_yr": 1e-3, "per_mw_yr": 1e-6, "per_hp_yr": 1 / Horsepower,
	})
	perLengthYear = units.NewKind("yearly price of a length", map[string]float64{
		"per_m_yr": 1, "per_km_yr": 1e-3, "per_ft_yr": 1 / (12 * Inch), "per_mi_yr": 1 / Mile,
	})
	perBoreYear = units.NewKind("yearly price of a diameter and a length", map[string]float64{
		"per_m_m_yr": 1, "per_m_km_yr": 1e-3, "per_mm_m_yr": 1e3, "per_mm_km_yr": 1,
		"per_in_m_yr": 1 / Inch, "per_in_km_yr": 1e-3 / Inch, "per_in_ft_yr": 1 / (12 * Inch * Inch), "per_in_mi_yr": 1 / (Inch * Mile),
	})
	perMassYear = units.NewKind("yearly price of a capacity", map[string]float64{"per_kg_yr": 1, "per_t_yr": 1e-3})
)

func pressureKey(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Pressure, "bar", doc).Above(0).AtMost(1e8)
}

func flowKey(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Flow, "kg_s", doc).AtLeast(0)
}

func lengthKey(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Length, "km", doc).AtLeast(0).AtMost(1e8)
}

func diameterKey(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Length, "mm", doc).AtLeast(0.01).AtMost(10)
}

// pipeLimits can be given for all pipes, and for each.
func pipeLimits() []*schema.Key {
	return []*schema.Key{
		flowKey("flow_min", "the least flow in a pipe"),
		flowKey("flow_max", "the greatest flow in a pipe"),
		lengthKey("length_min", "the least length of a pipe whose length is free"),
		lengthKey("length_max", "the greatest length of a pipe whose length is free"),
		diameterKey("diameter_min", "the least diameter of a new pipe"),
		diameterKey("diameter_max", "the greatest diameter of a new pipe"),
		schema.Quantity("velocity_max", speed, "m_s", "the greatest speed of the gas in a pipe").Above(0),
		schema.Quantity("roughness", units.Length, "mm", "the roughness of the wall").Above(0).AtMost(0.005),
	}
}

// caseKey is a key that is written as in a case.
func caseKey(stem string) *schema.Key {
	return casefile.Keys.Keys[slices.IndexFunc(casefile.Keys.Keys, func(key *schema.Key) bool { return key.Stem == stem })]
}

func frictionNames() (names []string) {
	for law := physics.Nikuradse; law < physics.Power; law++ {
		names = append(names, law.String())
	}
	return names
}

var keys = schema.Group("", "a network to be sized",
	schema.Integer("format", "the version of the file format").Default(1).AtLeast(1).AtMost(1),
	schema.Text("name", "the name of the problem"),
	schema.Text("currency", "a label for money").Default("EUR"),
	caseKey("decimal"), caseKey("encoding"), caseKey("gas"),
	schema.Group("field_units", "the paper's formulas, in place of the simulator's physics",
		schema.Number("weymouth_constant", "C in Q = C D^(8/3) sqrt((pa² - pb²) / L)").Default(871e-6).Above(0),
		schema.Number("work_constant", "the constant of Eq 23, for hp from MMSCFD and °R").Default(0.08531).Above(0),
	),
	schema.Group("physics", "the simulator's physics",
		schema.Choice("friction", "the friction law", frictionNames()...).Default(physics.Nikuradse.String()),
	),
	schema.Group("costs", "prices",
		schema.Quantity("pipe", perBoreYear, "per_in_mi_yr", "the yearly price of pipe, by diameter and length").AtLeast(0),
		schema.Quantity("capital", perPowerYear, "per_hp_yr", "the yearly price of installed power").Required().AtLeast(0),
		schema.Quantity("operation", perPowerYear, "per_hp_yr", "the price of drawing power for a year").AtLeast(0),
		schema.Quantity("electricity", units.PerEnergy, "per_mwh", "the price of the energy that stations draw").AtLeast(0),
		schema.Number("station_per_yr", "the yearly price of a station, whatever its power").Required().AtLeast(0),
		schema.Number("start", "the price of starting a station").AtLeast(0),
		schema.Number("stop", "the price of stopping a station").AtLeast(0),
		schema.Quantity("running", units.PerTime, "per_h", "the price of keeping a station running").AtLeast(0),
		schema.Quantity("gas", units.PerMass, "per_kg", "the price of gas that is lost").AtLeast(0),
	).Required(),
	schema.Group("station", "the stations that may be built",
		schema.Number("ratio_max", "the greatest ratio of discharge to suction pressure").Required().AtLeast(1).AtMost(20),
		schema.Number("loss_fraction", "the share of its flow that a running station loses").Default(0).AtLeast(0).AtMost(0.5),
		schema.Number("efficiency", "the isentropic efficiency").Default(0.8).AtLeast(0.05).AtMost(1),
		schema.Quantity("power_max", units.Power, "mw", "the most power at one station").Above(0),
	).Required(),
	schema.Group("limits", "limits on every node and pipe", append([]*schema.Key{
		pressureKey("p_min", "the least pressure").Default(1.01325),
		pressureKey("p_max", "the greatest pressure").Required(),
	}, pipeLimits()...)...).Required(),
	schema.Group("source", "where the gas enters",
		schema.Text("node", "the node where the gas enters").Required(),
		pressureKey("pressure", "the pressure at which it enters").Required(),
		flowKey("flow", "the flow that enters; the most that can, when every delivery has a flow").Above(0),
	).Required(),
	schema.List("deliveries", "where the gas leaves",
		schema.Text("node", "the node where the gas leaves").Required(),
		pressureKey("pressure", "the pressure that it must be given"),
		flowKey("flow", "the flow that it takes; without one, whatever arrives"),
		lengthKey("distance", "the length of the route from the source").Above(0),
	).IdentifiedBy("node").OrTable(mostNodes).Required(),
	schema.List("pipes", "the tree of pipes", append([]*schema.Key{
		schema.Text("id", "the name of the pipe; FROM-TO without one"),
		schema.Text("from", "the node at one end").Required(),
		schema.Text("to", "the node at the other end").Required(),
		lengthKey("length", "a fixed length").Above(0),
		diameterKey("diameter", "a fixed diameter"),
		schema.Flag("existing", "the pipe is there already, and costs nothing").Default(false),
		schema.Number("friction_factor", "the Darcy factor, in place of the friction law").Above(0).AtMost(1),
	}, pipeLimits()...)...).IdentifiedBy("id").OrTable(mostNodes).Required(),
	schema.List("nodes", "more about some of the nodes",
		schema.Text("id", "a node that a pipe names").Required(),
		pressureKey("p_min", "the least pressure here"),
		pressureKey("p_max", "the greatest pressure here"),
		schema.Quantity("elevation", units.Length, "m", "the height above a common level").AtLeast(-11e3).AtMost(9e3),
		schema.Number("lat", "the latitude").AtLeast(-90).AtMost(90).Certain(),
		schema.Number("lon", "the longitude").AtLeast(-180).AtMost(360).Certain(),
		schema.Flag("station", "a station may be built here").Default(true),
	).IdentifiedBy("id").OrTable(mostNodes),
	schema.List("catalogue", "the diameters that new pipes can have",
		diameterKey("diameter", "an inner diameter").Required(),
		schema.Quantity("cost", perLengthYear, "per_km_yr", "its yearly price, in place of costs.pipe").Above(0),
	).OrTable(mostSizes),
	schema.List("periods", "a cycle of demands that repeats all year, for the dynamic method",
		schema.Text("id", "the name of the period").Required(),
		schema.Quantity("duration", units.Duration, "h", "how long it lasts").Required().AtLeast(60).AtMost(Year),
		schema.Number("demand", "its flows, as a multiple of those given").Required().AtLeast(0).AtMost(10),
		schema.Number("price", "its price of power, as a multiple of that given").Default(1).AtLeast(0),
	).IdentifiedBy("id").OrTable(mostPeriods),
	schema.Group("storage", "a storage, for the dynamic method; sized unless it has a capacity or a share",
		schema.Text("node", "the node that it stands at").Required(),
		schema.Quantity("capacity", units.Mass, "kg", "a fixed capacity").Above(0),
		schema.Number("share_of_demand", "a fixed capacity, as a share of what one cycle delivers").Above(0).AtMost(100),
		schema.Number("min_share", "the share of the capacity that must stay in it").Default(0).AtLeast(0).AtMost(0.99),
		schema.Number("loss_per_day", "the share of its stock that it loses in a day").Default(0).AtLeast(0).AtMost(1),
		pressureKey("p_full", "the pressure of a cavern when it is full"),
		schema.Quantity("capital", perMassYear, "per_kg_yr", "the yearly price of capacity").Required().AtLeast(0),
		schema.Quantity("cost", units.PerMass, "per_kg", "the price of gas in, and of gas out").Default(0).AtLeast(0),
	),
	schema.List("uncertainty", "numbers that are drawn anew in each scenario",
		schema.Text("target", "the path of a number, with * for any").Required(),
		schema.Number("normal", "the standard deviation of its factor").AtLeast(0).AtMost(10),
		schema.Number("uniform", "the half width of its factor").AtLeast(0).AtMost(1),
		schema.Flag("together", "all targets share one factor").Default(false),
	).Certain(),
)
