// Package casefile is the format of a case as text: its table of keys, and the ways to rewrite one.
// What the keys mean is package scenario's business.
package casefile

import (
	"h2flow/internal/input/schema"
	"h2flow/internal/input/units"
)

// Format is the newest format of case that this program reads.
const Format = 1

// Limits, far above real use, that keep any case within 1 GB of memory.
const (
	// MaxElements bounds the elements of all sections together, after long pipes are cut.
	MaxElements = 200_000
	MaxSteps    = 10_000_000

	mostSeriesFiles = 10_000
)

// Sections are the lists of elements.
var Sections = []string{"nodes", "pipes", "compressors", "valves", "supplies", "demands", "storages"}

//go:generate go test -run TestKeyReferenceIsCurrent -update

// Keys is the table of every key of a case. A number that is added to it has no default, or is Certain: a target
// that ends in * would otherwise draw other factors for a case written before it.
var Keys = schema.Group("", "A pipeline network and what acts on it through time.",
	schema.Integer("format", "the version of the case format").Default(Format).AtLeast(1).AtMost(Format),
	schema.Text("name", "a label for the case; the file's name if left out"),
	schema.Text("currency", "a label for all money; nothing is converted").Default("EUR"),
	decimal(), encoding(),
	schema.Group("time", "the steps of a run, such as {start: 2024-01-01T00:00:00Z, step: 1h, steps: 8760}",
		schema.Text("start", "when the first step begins, such as 2024-01-01T00:00:00Z").Required(),
		schema.Text("step", "the length of a step, such as 1d, 1h, 15m or 30s").Required(),
		schema.Integer("steps", "the number of steps").Required().AtLeast(1).AtMost(MaxSteps),
		zone(), dateOrder(),
	).Required(),
	gas,
	schema.Group("physics", "how pipes are modelled",
		schema.Flag("linepack", "whether pipes hold gas; false makes a run a series of steady states").Default(true),
		schema.Choice("friction", "the law for pipes without a friction_factor",
			"nikuradse", "colebrook", "weymouth", "panhandle-a", "panhandle-b", "power", "nikuradse-laminar", "swamee-jain").Default("nikuradse"),
		schema.Quantity("max_segment", units.Length, "km", "longer pipes are cut into equal segments").Above(0),
	).Certain(),
	schema.List("series", "tables with a time column and named value columns",
		schema.Text("file", "a CSV, xlsx or Parquet file, relative to the case").Required(),
		schema.Text("time_column", "the column of the time stamps; found by itself if left out"),
		zone(), dateOrder(), decimal(), encoding(),
	).OrShorthand().AtMostItems(mostSeriesFiles).Certain(),
	schema.Quantity("electricity_price", units.PerEnergy, "per_mwh", "the price of electricity; may be negative").OrSeries().Default(0),
	schema.Quantity("gas_value", units.PerMass, "per_kg", "the worth of gas in storage and linepack; if left out, the mean price of all available supply, with its electricity and CO2"),
	electricityCO2("the CO2 of electricity"),
	schema.Quantity("co2_price", units.PerCO2, "per_t", "the price of CO2, which the dispatch pays").OrSeries().AtLeast(0),
	schema.Number("discount_rate", "the yearly rate of the annuities; 0.07 is 7%").AtLeast(0).AtMost(1),
	nodes, pipes, compressors, valves, supplies, demands, storages,
	schema.List("uncertainty", "random factors on the numbers of the case",
		schema.Text("target", "a number of the gas or of an element, or a top-level price or CO2 figure, such as `demands.*.flow_kg_s`").Required(),
		schema.Number("normal", "the standard deviation of a normal factor; 0.1 is 10%").AtLeast(0).AtMost(10),
		schema.Number("uniform", "the half width of a uniform factor, in place of normal").AtLeast(0).AtMost(1),
		hours("correlation", "makes the factor wander with this correlation time; only for a key that takes a series").AtLeast(0),
		schema.Flag("together", "whether all targets share one factor").Default(false),
		schema.Flag("within_range", "whether draws are kept within the range of the series itself").Default(false),
	).Certain(),
	schema.List("failures", "random outages",
		outageTarget(),
		hours("mtbf", "the mean time between failures").Required().Above(0),
		hours("mttr", "the mean time to repair").Required().Above(0),
	).Certain(),
	schema.List("outages", "planned outages, which forecasts know",
		outageTarget(),
		schema.Text("from", "when it begins, such as 2024-06-03T06:00:00Z").Required(),
		schema.Text("until", "the first moment back in service").Required(),
	).OrTable(MaxElements).Certain(),
)

var gas = schema.Group("gas", "the gas; hydrogen unless its properties are given",
	schema.Quantity("temperature", units.Temperature, "c", "the temperature of the whole network").Default(10).AtLeast(100).AtMost(1000),
	schema.Quantity("molar_mass", units.MolarMass, "g_mol", "2.01588 if left out; another gas needs it, and z").AtLeast(1e-3).AtMost(0.5),
	schema.Number("z", "the compressibility at zero pressure; real hydrogen's if left out").AtLeast(0.1).AtMost(10),
	schema.Quantity("z_slope", units.PerPressure, "per_bar", "the change of z with pressure").Default(0).AtLeast(-1e-6).AtMost(1e-6),
	schema.Number("heat_capacity_ratio", "cp / cv; 1.41 if left out").AtLeast(1.001).AtMost(3),
	schema.Quantity("lhv", units.EnergyPerMass, "mj_kg", "the lower heating value; 119.96 MJ/kg if left out").Above(0),
	schema.Quantity("hhv", units.EnergyPerMass, "mj_kg", "the higher heating value, for units that end in _hhv; 141.79 MJ/kg if left out").Above(0).Certain(),
	schema.Quantity("viscosity", units.Viscosity, "pa_s", "the dynamic viscosity; hydrogen's if left out").Above(0).AtMost(1),
)

var nodes = section("nodes", "the junctions, such as [{id: hub, p_min_bar: 30, p_max_bar: 70}]",
	pressure("p_min", "the least pressure (_bar is absolute, _barg gauge)").Required(),
	pressure("p_max", "the greatest pressure; equal to p_min for a fixed pressure").Required(),
	pressure("p_initial", "the pressure before the first step; for all nodes that are not fixed, or for none"),
	schema.Quantity("elevation", units.Length, "m", "the height").Default(0).AtLeast(-1e4).AtMost(1e4),
	flow("loss", "a leak").Default(0),
	schema.Number("lat", "the latitude in degrees, for maps").AtLeast(-90).AtMost(90),
	schema.Number("lon", "the longitude in degrees, for maps").AtLeast(-360).AtMost(360),
).Required()

var pipes = section("pipes", "the pipes",
	from(), to(),
	schema.Quantity("length", units.Length, "km", "the length").Required().Above(0).AtMost(1e8).
		IfTooLow("a link of no length is a valve with kind: open"),
	diameter("the inner diameter").Required(),
	schema.Quantity("roughness", units.Length, "mm", "the roughness of the wall").Default(0.05).AtLeast(0),
	schema.Number("friction_factor", "the Darcy factor, in place of the case's law; the power law needs it").Above(0),
	schema.Number("exponent", "the exponent of flow under the power law; 2 if left out, 1.852 for Hazen-Williams").AtLeast(1).AtMost(3),
	schema.Number("loss_coefficient", "the drag of bends and fittings, added to lambda L / D").Default(0).AtLeast(0),
	schema.Flag("one_way", "whether a check valve stops reverse flow").Default(false),
	available().Certain(),
	capitalPer(units.Length, "km", "length"),
)

var compressors = section("compressors", "the compressors",
	from(), to(),
	schema.Number("ratio_max", "the greatest ratio of outlet to inlet pressure").Required().AtLeast(1).AtMost(1e4),
	schema.Number("ratio_fixed", "the ratio at which it runs whenever it is available").InsteadOf("ratio_max").AtLeast(1).AtMost(1e4),
	schema.Quantity("power_max", units.Power, "mw", "the greatest shaft power").AtLeast(0),
	flow("flow_min", "the least flow while running").Default(0),
	flow("flow_max", "the greatest flow while running"),
	efficiency("efficiency", "the isentropic efficiency").Default(0.8),
	schema.Choice("drive", "whether the unit buys electricity or burns gas", "electric", "gas").Default("electric"),
	efficiency("drive_efficiency", "the efficiency of a gas drive").Default(0.35),
	schema.Number("loss_fraction", "the share of the flow that leaks").Default(0).AtLeast(0).AtMost(1),
	schema.Group("head_curve", "caps the boost at a q² + b q + c, in bar with q in kg/s; also written [a, b, c]",
		schema.Number("a", "bar per (kg/s)²").Default(0),
		schema.Number("b", "bar per kg/s").Default(0),
		schema.Number("c", "the boost at no flow, in bar").Required(),
	).OrShorthand(),
	schema.Number("start_cost", "the cost of a start").Default(0).AtLeast(0),
	schema.Number("stop_cost", "the cost of a stop").Default(0).AtLeast(0),
	schema.Quantity("running_cost", units.PerTime, "per_h", "the cost of running").Default(0).AtLeast(0),
	minimumTime("min_up", "how long it must run once started").Default(0),
	minimumTime("min_down", "how long it must rest once stopped").Default(0),
	schema.Choice("when_off", "whether gas passes while it is off", "bypass", "closed").Default("bypass"),
	schema.Flag("initially_on", "whether it runs before the first step").Default(false),
	available(),
	capitalPer(units.Power, "mw", "power_max"),
)

var valves = section("valves", "the links that hold no gas",
	from(), to(),
	schema.Choice("kind", "open, closed, check, regulator, resistor or flow_control",
		"open", "closed", "check", "regulator", "resistor", "flow_control").Required(),
	drop("drop_min", "a regulator's least drop, or a resistor's fixed one"),
	drop("drop_max", "a regulator's greatest drop"),
	schema.Number("drag", "a resistor's drag factor").AtLeast(0),
	diameter("a resistor's inner diameter"),
	flow("flow", "what a flow_control passes, at any difference of pressure").IfTooLow("swap from and to"),
	available().Certain(),
)

var supplies = section("supplies", "imports, reformers, electrolysers and tanks",
	node(),
	flow("flow_max", "the most that it can deliver").OrSeries().Required().Unless("electric_power_max"),
	flow("flow_min", "the least that it must deliver, unless less is available").OrSeries().Default(0),
	schema.Flag("must_flow", "whether it must deliver all that is available").Default(false),
	schema.Quantity("price", units.PerMass, "per_kg", "the price without electricity").OrSeries().Default(0),
	electricity("electricity", "the electricity that it takes to make the gas"),
	schema.Quantity("ramp", units.Ramp, "kg_s_h", "the fastest change of flow").AtLeast(0),
	mass("stock", "all that it can deliver over the run"),
	schema.Quantity("electric_power_max", units.Power, "mw", "the most electricity that it can draw; needs electricity_kwh_kg").OrSeries().AtLeast(0),
	schema.Quantity("electricity_price", units.PerEnergy, "per_mwh", "its own price of electricity, in place of the case's").OrSeries(),
	electricityCO2("the CO2 of its own electricity, in place of the case's"),
	schema.Quantity("co2", units.CO2PerMass, "kg_kg", "the CO2 that it emits, besides that of its electricity"),
	flow("flow_min_running", "its minimum load: it is either off, or delivers at least this"),
	schema.Number("start_cost", "the cost of a start").AtLeast(0),
	schema.Number("stop_cost", "the cost of a stop").AtLeast(0),
	schema.Quantity("running_cost", units.PerTime, "per_h", "the cost of running").AtLeast(0),
	minimumTime("min_up", "how long it must run once started"),
	minimumTime("min_down", "how long it must rest once stopped"),
	schema.Flag("initially_on", "whether it runs before the first step").Default(false),
	capitalPer(units.Power, "mw", "peak electric power"),
)

var demands = section("demands", "the offtakes",
	node(),
	flow("flow", "the flow that it asks for").OrSeries().Required().IfTooLow("gas that enters the network is a supply"),
	schema.Quantity("lost_load", units.PerMass, "per_kg", "the cost of what is not served").Default(30).AtLeast(0),
)

var storages = section("storages", "tanks and caverns",
	node(),
	mass("capacity", "the greatest stock").Required(),
	mass("min", "the least stock: cushion gas").Default(0),
	mass("initial", "the stock before the first step").Required(),
	schema.Number("initial_share", "that stock as a share of the capacity").InsteadOf("initial").AtLeast(0).AtMost(1),
	flow("inject_max", "the fastest injection").Required(),
	flow("withdraw_max", "the fastest withdrawal").Required(),
	schema.Quantity("flow_fixed", units.Flow, "kg_s", "what it must take until full or, if negative, give until empty"),
	electricity("inject", "the electricity that it takes to inject"),
	schema.Quantity("cost", units.PerMass, "per_kg", "the cost on gas in and on gas out").Default(0).AtLeast(0),
	schema.Quantity("loss", units.PerTime, "per_day", "the share of the stock that is lost").Share().Default(0).AtLeast(0).AtMost(1.0/86400),
	schema.Quantity("volume", units.Volume, "m3", "makes it a cavern, whose pressure follows from its stock").Above(0),
	capitalPer(units.Mass, "kg", "capacity"),
)

func section(name, doc string, keys ...*schema.Key) *schema.Key {
	id := schema.Text("id", "a name that is unique within the section").Required()
	keys = append(keys,
		schema.Number("capital_cost", "what it costs to build").AtLeast(0),
		schema.Quantity("lifetime", units.Duration, "yr", "the time over which its capital is repaid; needed with capital").Above(0),
		schema.Quantity("fixed_cost", units.PerTime, "per_yr", "what it costs whether it is used or not").AtLeast(0),
	)
	return schema.List(name, doc, append([]*schema.Key{id}, keys...)...).IdentifiedBy("id").OrTable(MaxElements)
}

func from() *schema.Key { return schema.Text("from", "the node where positive flow enters").Required() }
func to() *schema.Key   { return schema.Text("to", "the node where positive flow leaves").Required() }
func node() *schema.Key { return schema.Text("node", "the node that it is at").Required() }

func capitalPer(size *units.Kind, suffix, of string) *schema.Key {
	return schema.Quantity("capital_cost_per", units.Per(size), suffix, "the capital cost, by its "+of).InsteadOf("capital_cost").AtLeast(0)
}

func electricityCO2(doc string) *schema.Key {
	return schema.Quantity("electricity_co2", units.CO2PerEnergy, "kg_mwh", doc).OrSeries().AtLeast(0)
}

func available() *schema.Key {
	return schema.Number("available", "1, or 0 while it is out of service").Switch().Default(1)
}

func outageTarget() *schema.Key {
	return schema.Text("target", "pipes, valves, compressors, supplies or storages, such as `compressors.*` or `pipes.north`").Required()
}

func zone() *schema.Key {
	return schema.Text("zone", "the time zone of stamps without an offset, such as Europe/Berlin; UTC if left out")
}

func dateOrder() *schema.Key {
	return schema.Choice("date_order", "for ambiguous dates such as 03/04/2024", "dmy", "mdy")
}

func decimal() *schema.Key {
	return schema.Choice("decimal", "the decimal mark, for ambiguous numbers such as 1.234", ".", ",")
}

func encoding() *schema.Key {
	return schema.Text("encoding", "the encoding of text files, such as windows-1250; found by itself if left out")
}

func pressure(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Pressure, "bar", doc).Above(0).AtMost(1e9).
		IfTooLow("it is absolute, so for atmospheric pressure, write " + stem + "_barg: 0")
}

func drop(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.PressureDifference, "bar", doc).AtLeast(0)
}

func diameter(doc string) *schema.Key {
	return schema.Quantity("diameter", units.Length, "mm", doc).AtLeast(1e-5).AtMost(1e4)
}

func flow(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Flow, "kg_s", doc).AtLeast(0)
}
func mass(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.Mass, "kg", doc).AtLeast(0)
}
func hours(stem, doc string) *schema.Key { return schema.Quantity(stem, units.Duration, "h", doc) }

func minimumTime(stem, doc string) *schema.Key {
	return hours(stem, doc).AtLeast(0).AtMost(2e6 * 3600) // within a time.Duration
}

func efficiency(name, doc string) *schema.Key { return schema.Number(name, doc).Above(0).AtMost(1) }

func electricity(stem, doc string) *schema.Key {
	return schema.Quantity(stem, units.EnergyPerMass, "kwh_kg", doc).Default(0).AtLeast(0)
}

// Schema is the JSON Schema of a case.
func Schema() ([]byte, error) { return Keys.Schema("h2flow case") }
