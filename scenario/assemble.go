package scenario

import (
	"math"
	"slices"
	"time"

	"h2flow/internal/input/schema"
	"h2flow/physics"
	"h2flow/storage"
)

const pascalsPerBar = 1e5

var unlimited = math.Inf(1)

// assembler makes a Case from a definition and the factors that one scenario draws once.
type assembler struct {
	*definition
	draws []Draw // in the order of uncertainty.parameters; nil for the case as written
}

// assemble also corrects the factor of each draw whose value had to be clipped to a limit.
func (d *definition) assemble(draws []Draw) *Case {
	b := &assembler{d, draws}
	options := d.root.Group("physics")
	c := &Case{
		Name: d.name, Currency: d.root.Text("currency"), Start: d.start, Step: d.step, Steps: d.steps,
		Network: physics.Network{
			Gas:         b.assembleGas(),
			Friction:    named(options.Text("friction"), physics.SwameeJain),
			Linepack:    options.Flag("linepack"),
			Nodes:       b.assembleNodes(),
			Pipes:       each(d.root.List("pipes"), b.pipe),
			Compressors: each(d.root.List("compressors"), b.compressor),
			Valves:      each(d.root.List("valves"), b.valve),
		},
		Supplies:            each(d.root.List("supplies"), b.supply),
		Demands:             each(d.root.List("demands"), b.demand),
		Storages:            each(d.root.List("storages"), b.storage),
		ElectricityPrice:    b.profile(d.root, "electricity_price"),
		ElectricityCO2:      b.profile(d.root, "electricity_co2"),
		CO2Price:            b.profile(d.root, "co2_price"),
		FixedCost:           b.fixedCost(),
		CompressorAvailable: each(d.root.List("compressors"), func(r *schema.Record) Profile { return b.profile(r, "available") }),
		PipeAvailable:       b.linkAvailability("pipes", d.pieces),
		ValveAvailable:      b.linkAvailability("valves", func(*schema.Record) int { return 1 }),
		Outages:             slices.Clone(d.outages),
		GasValue:            b.numberOr(d.root, "gas_value", d.gasValue),
		source:              d,
	}
	d.cutPipes(&c.Network)
	c.fingerprint, c.drawn = c.currentFingerprint(), draws != nil
	return c
}

func each[T any](records []*schema.Record, build func(*schema.Record) T) []T {
	built := make([]T, len(records))
	for i, record := range records {
		built[i] = build(record)
	}
	return built
}

// named finds a value of an enumeration by its name.
func named[T interface {
	~uint8
	String() string
}](name string, last T) T {
	for last > 0 && last.String() != name {
		last--
	}
	return last
}

// drawn gives the position of a key among the draws.
func (b *assembler) drawn(r *schema.Record, stem string) (position int, ok bool) {
	if b.draws != nil {
		position, ok = b.uncertainty.parameterAt[parameterKey{r.Label(), stem}]
	}
	return position, ok
}

// number is a key's value in SI, with its factor.
func (b *assembler) number(r *schema.Record, stem string) float64 {
	x := r.SI(stem, b.gas)
	i, ok := b.drawn(r, stem)
	if !ok {
		return x
	}
	x *= b.draws[i].Factor
	if low, high := b.uncertainty.parameters[i].Key.Limits(); r.Text(stem) == "" && (x < low || x > high) {
		b.clip(r, stem, &x, min(max(x, low), high))
	}
	return x
}

func (b *assembler) numberOr(r *schema.Record, stem string, otherwise float64) float64 {
	if !r.Has(stem) {
		return otherwise
	}
	return b.number(r, stem)
}

// clip sets a value to a limit if it was drawn, and says whether it was.
func (b *assembler) clip(r *schema.Record, stem string, x *float64, limit float64) bool {
	i, ok := b.drawn(r, stem)
	if ok = ok && *x != 0; ok {
		*x, b.draws[i].Factor = limit, limit/r.SI(stem, b.gas)
	}
	return ok
}

// order keeps one value at or below another, by moving the one that was drawn.
func (b *assembler) order(r *schema.Record, lowStem string, low *float64, highStem string, high *float64) {
	if *low > *high && !b.clip(r, lowStem, low, *high) && !b.clip(r, highStem, high, *low) {
		*low = *high // they differ by the rounding of their units
	}
}

func (b *assembler) profile(r *schema.Record, stem string) Profile {
	return Profile{Scale: b.number(r, stem), Series: b.columns[r.Text(stem)]}
}

func (b *assembler) profileOrNil(r *schema.Record, stem string) *Profile {
	if !r.Has(stem) {
		return nil
	}
	return new(b.profile(r, stem))
}

func (b *assembler) duration(r *schema.Record, stem string) time.Duration {
	return time.Duration(b.number(r, stem) * float64(time.Second)).Round(time.Microsecond)
}

func (b *assembler) assembleNodes() []physics.Node {
	records := b.root.List("nodes")
	someGiven := slices.ContainsFunc(records, func(r *schema.Record) bool { return r.Has("p_initial") })
	noneLacking := !slices.ContainsFunc(records, func(r *schema.Record) bool { return !r.Has("p_initial") && !b.isFixed(r) })
	return each(records, func(r *schema.Record) physics.Node {
		node := physics.Node{
			ID: r.Text("id"), PMin: b.number(r, "p_min"), PMax: b.number(r, "p_max"),
			Elevation: b.number(r, "elevation"), Loss: b.number(r, "loss"),
			Lat: b.number(r, "lat"), Lon: b.number(r, "lon"), Located: r.Has("lat"),
		}
		if math.Abs(node.PMax-node.PMin) <= conversionError*node.PMax {
			node.PMin = node.PMax
		}
		b.order(r, "p_min", &node.PMin, "p_max", &node.PMax)
		if someGiven && noneLacking {
			node.PInitial = b.numberOr(r, "p_initial", min(max(r.SI("p_max", b.gas), node.PMin), node.PMax))
		}
		return node
	})
}

func (b *assembler) pipe(r *schema.Record) physics.Pipe {
	pipe := physics.Pipe{
		ID: r.Text("id"), Parent: r.Text("id"), From: b.nodes[r.Text("from")], To: b.nodes[r.Text("to")],
		Length: b.number(r, "length"), Diameter: b.number(r, "diameter"), Roughness: b.number(r, "roughness"),
		FrictionFactor: b.number(r, "friction_factor"), Exponent: b.number(r, "exponent"),
		LossCoefficient: b.number(r, "loss_coefficient"), OneWay: r.Flag("one_way"),
	}
	if pipe.FrictionFactor == 0 {
		b.order(r, "roughness", &pipe.Roughness, "diameter", &pipe.Diameter)
	}
	return pipe
}

func (b *assembler) compressor(r *schema.Record) physics.Compressor {
	unit := physics.Compressor{
		ID: r.Text("id"), From: b.nodes[r.Text("from")], To: b.nodes[r.Text("to")],
		RatioMax: b.number(r, "ratio_max"), PowerMax: b.numberOr(r, "power_max", unlimited),
		FlowMin: b.number(r, "flow_min"), FlowMax: b.numberOr(r, "flow_max", unlimited),
		Efficiency: b.number(r, "efficiency"), LossFraction: b.number(r, "loss_fraction"),
		GasDriven: r.Text("drive") == "gas", DriveEfficiency: b.number(r, "drive_efficiency"),
		StartCost: b.number(r, "start_cost"), StopCost: b.number(r, "stop_cost"), RunningCost: b.number(r, "running_cost"),
		MinUp: b.duration(r, "min_up"), MinDown: b.duration(r, "min_down"),
		ClosedWhenOff: r.Text("when_off") == "closed", InitiallyOn: r.Flag("initially_on"),
	}
	if r.Has("ratio_fixed") {
		unit.RatioFixed = b.number(r, "ratio_fixed")
		unit.RatioMax = unit.RatioFixed
	}
	b.order(r, "flow_min", &unit.FlowMin, "flow_max", &unit.FlowMax)
	if r.Has("head_curve") {
		curve := r.Group("head_curve")
		unit.HeadCurve = &physics.HeadCurve{
			A: b.number(curve, "a") * pascalsPerBar, B: b.number(curve, "b") * pascalsPerBar, C: b.number(curve, "c") * pascalsPerBar,
		}
	}
	return unit
}

func (b *assembler) valve(r *schema.Record) physics.Valve {
	valve := physics.Valve{
		ID: r.Text("id"), From: b.nodes[r.Text("from")], To: b.nodes[r.Text("to")], Kind: named(r.Text("kind"), physics.FlowControl),
		DropMin: b.number(r, "drop_min"), DropMax: b.numberOr(r, "drop_max", unlimited),
		Drag: b.number(r, "drag"), Diameter: b.number(r, "diameter"), Flow: b.number(r, "flow"),
	}
	b.order(r, "drop_min", &valve.DropMin, "drop_max", &valve.DropMax)
	return valve
}

func (b *assembler) demand(r *schema.Record) Demand {
	return Demand{ID: r.Text("id"), Node: b.nodes[r.Text("node")], Flow: b.profile(r, "flow"), LostLoad: b.number(r, "lost_load")}
}

func (b *assembler) storage(r *schema.Record) storage.Storage {
	store := storage.Storage{
		ID: r.Text("id"), Node: b.nodes[r.Text("node")],
		Capacity: b.number(r, "capacity"), Min: b.number(r, "min"), Initial: b.number(r, "initial"),
		InjectMax: b.number(r, "inject_max"), WithdrawMax: b.number(r, "withdraw_max"), InjectEnergy: b.number(r, "inject"),
		CostPerKg: b.number(r, "cost"), LossPerDay: b.number(r, "loss") * day.Seconds(), Volume: b.number(r, "volume"),
		FlowFixed: b.number(r, "flow_fixed"), HasFlowFixed: r.Has("flow_fixed"),
	}
	b.order(r, "min", &store.Min, "capacity", &store.Capacity)
	if r.Has("initial_share") {
		store.Initial = max(store.Min, b.number(r, "initial_share")*store.Capacity)
	}
	b.order(r, "initial", &store.Initial, "capacity", &store.Capacity)
	b.order(r, "min", &store.Min, "initial", &store.Initial)
	return store
}
