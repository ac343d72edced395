// Package gaslib reads the XML files of GasLib (Schmidt et al., Data 2(4):40, 2017): a network (.net), its
// nominations (.scn) and its compressor stations (.cs).
package gaslib

import (
	"cmp"
	"math"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

// Recognises says whether a text may be one of GasLib's files.
func Recognises(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "<") }

// network is a conversion under way.
type network struct {
	*draft.Case
	reader draft.Reader
	// terminals are the sources and sinks, in the order of the file.
	terminals []*terminal
}

// Read converts one network with any number of nominations and station files.
func Read(files []draft.File) (*draft.Case, error) {
	var net *element
	var nominations, stations []*element
	budget := draft.MaxValues
	for _, file := range files {
		root, err := parse(file, &budget)
		switch {
		case err != nil:
			return nil, err
		case root.name == "network" && net != nil:
			return nil, diag.At(file.Name, 0, "this is a second network after %s; import one at a time", net.file)
		case root.name == "network":
			net = root
		case root.name == "boundaryValue":
			nominations = append(nominations, root.children...)
		case root.name == "compressorStations":
			stations = append(stations, root.children...)
		default:
			return nil, diag.At(file.Name, root.line,
				"<%s> is none of GasLib's <network>, <boundaryValue> and <compressorStations>; leave this file out", root.name)
		}
	}
	if net == nil {
		return nil, diag.At(files[0].Name, 0, "this file belongs to a GasLib network; name the .net file too")
	}
	n := &network{Case: draft.New("", "GasLib")}
	for _, item := range net.under("information") {
		if item.name == "title" {
			n.Name = item.text
		}
	}
	for _, e := range net.under("nodes") {
		n.readNode(n.record(e, e.name))
	}
	if err := n.reader.Err(); err != nil {
		return nil, err
	}
	if len(n.Nodes) == 0 {
		return nil, diag.At(net.file, net.line, "the network has no nodes")
	}
	n.readNominations(nominations)
	if !n.mixGas() {
		return nil, diag.At(net.file, net.line, "the network has no source, so its gas is unknown; add one")
	}
	n.addFlows()
	for _, e := range net.under("connections") {
		n.readConnection(n.record(e, e.name))
	}
	n.readStations(stations)
	n.AssumePrices()
	return n.reader.Finish(n.Case)
}

func (n *network) readNode(r *draft.Record) {
	if r.Kind != "source" && r.Kind != "sink" && r.Kind != "innode" {
		r.Refuse("is not a kind of node; use source, sink or innode")
	}
	node := &draft.Node{
		ID:        r.ID,
		PMin:      n.quantity(r, "pressureMin", pressure),
		PMax:      r.Positive("pressureMax", n.quantity(r, "pressureMax", pressure)),
		Elevation: n.quantityOr(r, "height", length, 0),
	}
	if node.PMin > node.PMax {
		r.Refuse("has its pressureMin above its pressureMax")
	}
	n.RaiseToAtmosphere(node)
	n.Locate(node, r.NumberOr("geoWGS84Lat", 0), r.NumberOr("geoWGS84Long", 0))
	r.Declare(node)
	n.Nodes = append(n.Nodes, node)
	if r.Kind != "innode" {
		n.terminals = append(n.terminals, &terminal{record: r, node: node})
	}
}

func (n *network) readConnection(r *draft.Record) {
	link, ok := r.Ends(n.Case, r.ID, "from", "to")
	if !ok {
		return
	}
	switch r.Kind {
	case "pipe":
		n.readPipe(r, link)
	case "shortPipe":
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Open})
	case "valve":
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Open, AlternativeKind: draft.Closed})
	case "resistor":
		n.readResistor(r, link)
	case "controlValve":
		n.readControlValve(r, link)
	case "compressorStation":
		n.readCompressor(r, link)
	default:
		r.Refuse("is no kind of connection%s", diag.Suggest(r.Kind,
			[]string{"pipe", "shortPipe", "valve", "resistor", "controlValve", "compressorStation"}))
	}
}

func (n *network) readPipe(r *draft.Record, link draft.Link) {
	pipe := &draft.Pipe{
		Link:      link,
		Length:    n.quantity(r, "length", length),
		Diameter:  r.Positive("diameter", n.quantity(r, "diameter", length)),
		Roughness: r.Positive("roughness", n.quantity(r, "roughness", length)),
	}
	rating := n.quantityOr(r, "pressureMax", pressure, math.Inf(1))
	n.Bound(r.ID, link.From, 0, rating)
	n.Bound(r.ID, link.To, 0, rating)
	n.AddPipe(r, pipe)
}

func (n *network) readResistor(r *draft.Record, link draft.Link) {
	if r.Has("dragFactor") {
		diameter := r.Positive("diameter", n.quantity(r, "diameter", length))
		n.Valves = append(n.Valves, draft.Fitting(link, r.Number("dragFactor"), diameter))
		return
	}
	n.Valves = append(n.Valves, draft.FixedLoss(link, n.quantity(r, "pressureLoss", pressureDrop)))
}

func (n *network) readControlValve(r *draft.Record, link draft.Link) {
	losses := n.quantityOr(r, "pressureLossIn", pressureDrop, 0) + n.quantityOr(r, "pressureLossOut", pressureDrop, 0)
	if losses > 0 {
		n.Assumed.About("", "A control valve's inlet and outlet losses add to the bounds on its drop")
	}
	valve := &draft.Valve{Link: link, Kind: draft.Regulator, DropMin: losses + n.quantityOr(r, "pressureDifferentialMin", pressureDrop, 0)}
	if r.Has("pressureDifferentialMax") {
		valve.DropMax = losses + n.quantity(r, "pressureDifferentialMax", pressureDrop)
	}
	if hasBypass(r) {
		valve.AlternativeKind = draft.Open
	}
	n.Valves = append(n.Valves, valve)
}

// hasBypass is true unless the file says otherwise, as in GasLib's schema.
func hasBypass(r *draft.Record) bool {
	stated := r.Text("internalBypassRequired")
	return stated != "0" && stated != "false"
}

func (n *network) readCompressor(r *draft.Record, link draft.Link) {
	const highestRatio = 3.0
	inlet := max(link.From.PMin, n.quantityOr(r, "pressureInMin", pressure, 0))
	outlet := min(link.To.PMax, n.quantityOr(r, "pressureOutMax", pressure, math.Inf(1)))
	n.Compressors = append(n.Compressors, &draft.Compressor{
		Link:          link,
		RatioMax:      min(max(math.Ceil(outlet/inlet*1000)/1000, 1.001), highestRatio),
		FlowMin:       max(n.quantityOr(r, "flowMin", volumeFlow, 0), 0) * n.Gas.NormalDensity,
		FlowMax:       max(n.quantityOr(r, "flowMax", volumeFlow, 0), 0) * n.Gas.NormalDensity,
		ClosedWhenOff: !hasBypass(r),
	})
	n.Assumed.Add("GasLib gives no top ratio: ratio_max is a station's highest outlet pressure over its lowest inlet pressure, "+
		"and at most %v", highestRatio)
	n.Assumed.Add("Compressors are electric, because a nomination has no gas for fuel")
	if inlet > link.From.PMin || outlet < link.To.PMax {
		n.Dropped.About(r.ID, "Limits on the inlet and outlet pressure of a running station, except through ratio_max")
	}
}

// mixGas blends the sources' gases by their nominated volumes, and says whether there is a source.
func (n *network) mixGas() bool {
	var sources []*terminal
	total := 0.0
	for _, t := range n.terminals {
		if t.record.Kind == "source" {
			sources, total = append(sources, t), total+t.volume()
		}
	}
	mean := func(read func(*draft.Record) float64) float64 {
		first, excess := read(sources[0].record), 0.0
		for _, source := range sources[1:] {
			share := 1 / float64(len(sources))
			if total > 0 {
				share = source.volume() / total
			}
			excess += share * (read(source.record) - first)
		}
		if excess != 0 {
			n.Assumed.Add("The sources' gases differ; one blend, weighted by their flows, fills the whole network")
		}
		return first + excess
	}
	quantity := func(field string, kind dimension) float64 {
		return mean(func(r *draft.Record) float64 { return r.Positive(field, n.quantity(r, field, kind)) })
	}
	if len(sources) == 0 {
		return false
	}
	t := quantity("gasTemperature", temperature)
	n.Temperature = t
	n.Gas = &draft.Gas{MolarMass: quantity("molarMass", molarMass), NormalDensity: quantity("normDensity", density), Z: 1}
	// GasLib-582 has over 51 MJ/kg, which no natural gas has as its lower value: pure methane has 50.0.
	n.Gas.HHV = quantity("calorificValue", energyDensity) / n.Gas.NormalDensity
	n.Gas.LHV = draft.NaturalGasLHVPerHHV * n.Gas.HHV
	n.Gas.ZSlope = (0.257 - 0.533*quantity("pseudocriticalTemperature", temperature)/t) / quantity("pseudocriticalPressure", pressure)
	heatCapacity := mean(func(r *draft.Record) float64 {
		coefficient := func(letter string) float64 { return r.NumberOr("coefficient-"+letter+"-heatCapacity", 0) }
		return coefficient("A") + t*(coefficient("B")+t*coefficient("C"))
	})
	if heatCapacity > 2*draft.GasConstant {
		n.Gas.HeatCapacityRatio = heatCapacity / (heatCapacity - draft.GasConstant)
	}
	n.Gas.HeatCapacityRatio = cmp.Or(n.Gas.HeatCapacityRatio, draft.NaturalGasHeatCapacityRatio)
	n.Gas.Viscosity = draft.NaturalGasViscosity
	n.Assumed.Add("GasLib gives no Z: it follows the AGA formula from the pseudocritical point, which is linear in pressure")
	n.Assumed.Add("The gas keeps the sources' temperature, and its viscosity is %v Pa s", n.Gas.Viscosity)
	n.Assumed.Add("calorificValue is the higher heating value, and the lower one is %v times it", draft.NaturalGasLHVPerHHV)
	return true
}
