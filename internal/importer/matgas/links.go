package matgas

import (
	"math"
	"slices"

	"h2flow/internal/importer/draft"
)

// flowRange is the most that a link may carry each way, in kg/s.
type flowRange struct{ forwards, backwards float64 }

// flowRange combines the three ways in which a row can limit its flow: its bounds, is_bidirectional and flow_direction.
func (n *network) flowRange(r *draft.Record) flowRange {
	least, most := r.NumberOr("flow_min", math.Inf(-1))*n.si.flow, r.NumberOr("flow_max", math.Inf(1))*n.si.flow
	direction := r.NumberOr("flow_direction", 0)
	allowed := flowRange{max(most, 0), max(-least, 0)}
	if r.NumberOr("is_bidirectional", 1) == 0 || direction > 0 {
		allowed.backwards = 0
	}
	if direction < 0 {
		allowed.forwards = 0
	}
	if least > 0 || most < 0 {
		n.Dropped.About(r.Kind+" "+r.ID, "Limits that force gas through a link")
	}
	return allowed
}

// canBind says whether a limit on a link's flow is below all that the network can take.
func (n *network) canBind(limit float64) bool { return limit > 0 && limit < n.offtake }

func (n *network) readLinks() {
	for _, demand := range n.Demands {
		n.offtake += demand.Flow.Peak()
	}
	for _, store := range n.Storages {
		n.offtake += store.Inject
	}
	n.eachPassiveLink("pipe", n.readPipe)
	n.eachLink("compressor", n.readCompressor)
	valves := func(table string, read func(*draft.Record, draft.Link) *draft.Valve) {
		n.eachPassiveLink(table, func(r *draft.Record, link draft.Link, oneWay bool) { n.AddValve(read(r, link), oneWay) })
	}
	valves("short_pipe", func(_ *draft.Record, link draft.Link) *draft.Valve {
		return &draft.Valve{Link: link, Kind: draft.Open}
	})
	valves("valve", func(_ *draft.Record, link draft.Link) *draft.Valve {
		return &draft.Valve{Link: link, Kind: draft.Open, AlternativeKind: draft.Closed}
	})
	valves("resistor", func(r *draft.Record, link draft.Link) *draft.Valve {
		n.Assumed.About(link.ID, "A resistor's loss is taken at the density upstream of it. GasModels takes the density at one "+
			"atmosphere, so its loss is greater by the ratio of the two; multiply drag by that ratio to follow it")
		return draft.Fitting(link, r.Number("drag"), r.Positive("diameter", r.Number("diameter"))*n.si.diameter)
	})
	valves("loss_resistor", func(r *draft.Record, link draft.Link) *draft.Valve {
		return draft.FixedLoss(link, r.Number("p_loss")*n.si.pressure)
	})
	n.eachLink("regulator", n.readRegulator)
	n.eachLink("control_valve", n.readRegulator)
}

// eachLink reads the links that are in service and may carry gas. The others are left out or closed.
func (n *network) eachLink(table string, read func(*draft.Record, draft.Link, flowRange)) {
	for _, r := range n.rows(table) {
		if !n.inService(r) {
			continue
		}
		link, ok := r.Ends(n.Case, id(r), "fr_junction", "to_junction")
		if !ok {
			continue
		}
		allowed := n.flowRange(r)
		if table == "compressor" && r.NumberOr("directionality", liftsBothWays) == passesForwardsOnly {
			allowed.backwards = 0
		}
		if allowed == (flowRange{}) {
			r.SkipAll()
			n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Closed})
			n.Assumed.About(link.ID, "Links whose limits allow no flow are closed valves")
			continue
		}
		if table != "compressor" && (n.canBind(allowed.forwards) || n.canBind(allowed.backwards)) {
			n.Dropped.About(r.Kind+" "+r.ID, "Limits on the size of the flow, in links other than compressors")
		}
		read(r, link, allowed)
	}
}

// eachPassiveLink reads links whose law is the same both ways, so that one which flows only backwards can be turned round.
func (n *network) eachPassiveLink(table string, read func(r *draft.Record, link draft.Link, oneWay bool)) {
	n.eachLink(table, func(r *draft.Record, link draft.Link, allowed flowRange) {
		if allowed.forwards == 0 {
			link = n.turned(link)
		}
		read(r, link, allowed.forwards == 0 || allowed.backwards == 0)
	})
}

func (n *network) turned(link draft.Link) draft.Link {
	n.Assumed.About(link.ID, "Links that flow only backwards were turned round, so their flow is positive")
	return draft.Link{ID: link.ID, From: link.To, To: link.From}
}

// bound puts a link's limits on pressure onto one of its ends.
func (n *network) bound(r *draft.Record, prefix string, end *draft.Node) {
	n.Bound(r.Kind+" "+r.ID, end, r.NumberOr(prefix+"p_min", 0)*n.si.pressure, r.NumberOr(prefix+"p_max", math.Inf(1))*n.si.pressure)
}

func (n *network) readPipe(r *draft.Record, link draft.Link, oneWay bool) {
	n.bound(r, "", link.From)
	n.bound(r, "", link.To)
	n.AddPipe(r, &draft.Pipe{
		Link: link, Length: r.Number("length") * n.si.length, Diameter: r.Positive("diameter", r.Number("diameter")) * n.si.diameter,
		FrictionFactor: r.Positive("friction_factor", r.Number("friction_factor")), OneWay: oneWay,
	})
}

// readRegulator lets gas pass backwards only at level pressure, as GasModels does.
func (n *network) readRegulator(r *draft.Record, link draft.Link, allowed flowRange) {
	valve := &draft.Valve{Link: link, Kind: draft.Regulator}
	switch {
	case allowed.forwards == 0:
		valve = &draft.Valve{Link: n.turned(link), Kind: draft.Check, AlternativeKind: draft.Closed}
	case allowed.backwards > 0 && r.Has("flow_min"):
		valve.AlternativeKind = draft.Open
	}
	if r.NumberOr("reduction_factor_min", 0) > 0 || r.NumberOr("reduction_factor_max", 1) != 1 {
		n.Dropped.About(link.ID, "Limits on a regulator's ratio")
	}
	n.Valves = append(n.Valves, valve)
}

// A compressor's directionality. The third, 2, lifts forwards and passes gas backwards at level pressure.
const (
	liftsBothWays      = 0
	passesForwardsOnly = 1
)

// readCompressor makes a unit with a bypass where that loses no limit. A bypass passes any flow either way, so
// otherwise each direction gets a unit that is closed when off.
func (n *network) readCompressor(r *draft.Record, link draft.Link, allowed flowRange) {
	n.bound(r, "inlet_", link.From)
	n.bound(r, "outlet_", link.To)
	power, ratio := r.NumberOr("power_max", math.Inf(1))*n.si.power, max(r.Number("c_ratio_max"), 1)
	if power <= 0 {
		ratio = 1
		n.Assumed.About(link.ID, "Compressors with a power_max of 0 lift nothing")
	}
	if r.NumberOr("c_ratio_min", 1) != 1 {
		n.Dropped.About(link.ID, "Least ratios other than 1")
	}
	n.Assumed.Add("Compressors are electric and ideal (efficiency 1), as their power_max assumes")
	add := func(link draft.Link, ratio, flow float64, closedWhenOff bool) {
		n.Compressors = append(n.Compressors, &draft.Compressor{
			Link: link, RatioMax: ratio, PowerMax: limit(power), FlowMax: limit(flow), Efficiency: 1,
			ClosedWhenOff: closedWhenOff, InitiallyOn: closedWhenOff, // in GasModels a unit has no off state
		})
	}
	backwardsRatio := 1.0
	if r.NumberOr("directionality", liftsBothWays) == liftsBothWays {
		backwardsRatio = ratio
	}
	limits := []float64{allowed.forwards, allowed.backwards}
	switch {
	case allowed.backwards == 0:
		add(link, ratio, allowed.forwards, true)
		n.Compressors[len(n.Compressors)-1].FlowMin = limit(r.NumberOr("flow_min", 0) * n.si.flow)
	case allowed.forwards == 0:
		add(n.turned(link), backwardsRatio, allowed.backwards, true)
	case slices.ContainsFunc(limits, n.canBind):
		add(link, ratio, allowed.forwards, true)
		add(draft.Link{ID: link.ID + "-back", From: link.To, To: link.From}, backwardsRatio, allowed.backwards, true)
		n.Assumed.About(link.ID, "To keep their limits on flow both ways, compressors have a second unit, ID-back, for the way back")
	default:
		add(link, ratio, allowed.forwards, false)
		if backwardsRatio > 1 {
			n.Assumed.About(link.ID, "Compressors that may work both ways lift forwards only, and are bypassed backwards")
		}
	}
}

// limit is a limit as the draft has it: zero for none.
func limit(value float64) float64 {
	if value < 0 || value >= unlimited {
		return 0
	}
	return value
}
