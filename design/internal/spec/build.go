package spec

import (
	"cmp"
	"math"
	"slices"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/units"
	"h2flow/physics"
)

// What a file that is silent gets.
const (
	narrowestPipe    = 0.025 // m
	widestPipe       = 2.0   // m
	defaultRoughness = 5e-5  // m, as in a case
	// The paper's pipe constant is that of a gas of gravity 0.6. Its formulas need no molar mass; kg/s do.
	fieldMolarMass = 17.38e-3 // kg/mol
	hydrogenHHV    = 141.79e6 // J/kg
)

// MMSCFD is a million standard cubic feet a day of the problem's gas, in kg/s.
func (p *Problem) MMSCFD() float64 { return p.mmscfd }

// builder turns the records of a file into a Problem, with some numbers multiplied by factors.
type builder struct {
	factors map[number]factor
	gas     units.Gas
}

type number struct {
	record *schema.Record
	stem   string
}

type factor struct {
	value float64
	key   *schema.Key
}

// si is a number in SI. One that is drawn past a limit of its key is moved back to that limit.
func (b *builder) si(record *schema.Record, stem string) float64 {
	value := record.SI(stem, b.gas)
	if f, drawn := b.factors[number{record, stem}]; drawn {
		low, high := f.key.Limits()
		return min(max(value*f.value, low), high)
	}
	return value
}

// first is a number from the first record that gives it, or else a fallback. Records may be nil.
func (b *builder) first(stem string, fallback float64, records ...*schema.Record) float64 {
	for _, record := range records {
		if record != nil && record.Has(stem) {
			return b.si(record, stem)
		}
	}
	return fallback
}

func (f *File) build(factors map[number]factor) *Problem {
	b, file := &builder{factors: factors}, f.record
	p := &Problem{Name: cmp.Or(file.Text("name"), f.name), Currency: file.Text("currency")}
	b.readGas(file, p)

	costs, station, source := file.Group("costs"), file.Group("station"), file.Group("source")
	p.Costs = Costs{
		Pipe: b.si(costs, "pipe"), Capital: b.si(costs, "capital"), Station: b.si(costs, "station_per_yr"),
		Operation: b.si(costs, "operation") + Year*b.si(costs, "electricity"),
		Start:     b.si(costs, "start"), Stop: b.si(costs, "stop"), Running: b.si(costs, "running"), LostGas: b.si(costs, "gas"),
	}
	p.Station = Station{
		RatioMax: b.si(station, "ratio_max"), LossFraction: b.si(station, "loss_fraction"),
		Efficiency: b.si(station, "efficiency"), PowerMax: b.first("power_max", math.Inf(1), station),
	}
	p.SourcePressure, p.SourceFlow = b.si(source, "pressure"), b.first("flow", math.Inf(1), source)
	p.Nodes = b.nodes(file, f.tree)
	for _, period := range file.List("periods") {
		p.Periods = append(p.Periods, Period{period.Text("id"), b.si(period, "duration"), b.si(period, "demand"), b.si(period, "price")})
	}
	if storage := file.Group("storage"); file.Has("storage") {
		p.Storage = &Storage{
			Node:     slices.IndexFunc(p.Nodes, func(n Node) bool { return n.ID == storage.Text("node") }),
			Capacity: b.si(storage, "capacity"), Share: b.si(storage, "share_of_demand"),
			MinShare: b.si(storage, "min_share"), LossPerDay: b.si(storage, "loss_per_day"), FullPressure: b.si(storage, "p_full"),
			CapacityPrice: b.si(storage, "capital"), ThroughputPrice: b.si(storage, "cost"),
		}
	}
	return p
}

func (b *builder) readGas(file *schema.Record, p *Problem) {
	gas := file.Group("gas")
	hydrogen := physics.Hydrogen(b.si(gas, "temperature"))
	p.Gas, p.OtherGas = hydrogen, gas.Has("z")
	if p.OtherGas {
		p.Gas = physics.LinearGas(hydrogen.Temperature(), b.si(gas, "z"), b.si(gas, "z_slope"))
		if file.Has("field_units") {
			p.Gas.MolarMass = fieldMolarMass
		}
	}
	p.Gas.MolarMass = b.first("molar_mass", p.Gas.MolarMass, gas)
	if b.gas.MolarMass = p.Gas.MolarMass; isHydrogen(&p.Gas) {
		b.gas.Z = func(temperature float64) float64 {
			reference := physics.Hydrogen(temperature)
			z, _ := reference.Z(units.Atmosphere)
			return z
		}
	}
	p.Gas.HeatCapacityRatio = b.first("heat_capacity_ratio", p.Gas.HeatCapacityRatio, gas)
	p.Gas.LHV, p.Gas.Viscosity = b.first("lhv", p.Gas.LHV, gas), b.first("viscosity", p.Gas.Viscosity, gas)
	b.gas.LHV, b.gas.HHV = p.Gas.LHV, b.first("hhv", hydrogenHHV, gas)
	p.mmscfd = units.Flow.Unit("mmcfd").ToSI(1, b.gas)
	p.Friction = physics.FrictionLaw(slices.Index(frictionNames(), file.Group("physics").Text("friction")))
	if field := file.Group("field_units"); file.Has("field_units") {
		p.Field = &FieldUnits{b.si(field, "weymouth_constant"), b.si(field, "work_constant"), b.first("z", 1, gas)}
	}
}

// isHydrogen says whether a gas has hydrogen's molar mass, however it was rounded.
func isHydrogen(gas *physics.Gas) bool { return math.Abs(gas.MolarMass-2e-3) <= 0.05e-3 }

func (b *builder) nodes(file *schema.Record, tree []treeNode) []Node {
	limits := file.Group("limits")
	var sizes []Size
	for _, size := range file.List("catalogue") {
		sizes = append(sizes, Size{b.si(size, "diameter"), b.si(size, "cost")})
	}
	slices.SortFunc(sizes, func(a, b Size) int { return cmp.Compare(a.Diameter, b.Diameter) })

	nodes := make([]Node, len(tree))
	for i, at := range tree {
		node := Node{ID: at.id, Parent: at.parent, Spur: true, Elevation: b.first("elevation", 0, at.node)}
		node.PMin, node.PMax = b.ordered(b.first("p_min", b.si(limits, "p_min"), at.node), b.first("p_max", 0, at.node, limits))
		if at.node != nil && at.node.Has("lat") {
			node.Lat, node.Lon, node.Located = at.node.Number("lat"), at.node.Number("lon"), true
		}
		if d := at.delivery; d != nil {
			node.Delivery = Delivery{
				Exists: true, Free: !d.Has("flow"), Flow: b.si(d, "flow"), Pressure: b.si(d, "pressure"), Distance: b.si(d, "distance"),
			}
		}
		if i > 0 {
			node.Inlet = b.pipe(at.inlet, limits, sizes)
		}
		nodes[i] = node
	}
	for i := len(nodes) - 1; i >= 0; i-- {
		node := &nodes[i]
		if node.Spur = node.Spur && !node.Delivery.Exists; i > 0 && !node.Spur {
			sited := tree[node.Parent].node
			nodes[node.Parent].Spur, nodes[node.Parent].MayCompress = false, sited == nil || sited.Flag("station")
		}
	}
	return nodes
}

func (b *builder) pipe(record, limits *schema.Record, sizes []Size) Pipe {
	limit := func(stem string, fallback float64) float64 { return b.first(stem, fallback, record, limits) }
	pipe := Pipe{
		ID: idOf(record), Existing: record.Flag("existing"), Sizes: sizes, FrictionFactor: b.si(record, "friction_factor"),
		VelocityMax: limit("velocity_max", math.Inf(1)), Roughness: limit("roughness", defaultRoughness),
	}
	pipe.FlowMin, pipe.FlowMax = b.ordered(limit("flow_min", 0), limit("flow_max", math.Inf(1)))
	pipe.LengthMin, pipe.LengthMax = b.ordered(limit("length_min", 0), limit("length_max", math.Inf(1)))
	narrowest, widest := narrowestPipe, widestPipe
	if len(sizes) > 0 {
		narrowest, widest = sizes[0].Diameter, sizes[len(sizes)-1].Diameter
	}
	least, most := limit("diameter_min", 0), limit("diameter_max", math.Inf(1))
	pipe.DiameterMin, pipe.DiameterMax = b.ordered(limit("diameter_min", min(narrowest, most)), limit("diameter_max", max(widest, least)))
	if record.Has("length") {
		pipe.LengthMin, pipe.LengthMax = b.si(record, "length"), b.si(record, "length")
	}
	if record.Has("diameter") {
		pipe.DiameterMin, pipe.DiameterMax = b.si(record, "diameter"), b.si(record, "diameter")
		if !slices.ContainsFunc(sizes, func(s Size) bool { return s.Diameter == pipe.DiameterMin }) {
			pipe.Sizes = nil
		}
	}
	return pipe
}

// ordered moves a minimum that a draw has put above its maximum back to it. As written, that is a mistake.
func (b *builder) ordered(least, most float64) (float64, float64) {
	if b.factors != nil {
		return min(least, most), most
	}
	return least, most
}
