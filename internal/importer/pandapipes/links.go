package pandapipes

import (
	"cmp"
	"math"

	"h2flow/internal/importer/draft"
)

func (n *network) readLinks() {
	var pipes []*draft.Record
	n.eachLink("pipe", func(r *draft.Record, link draft.Link) { n.pipes[r.ID], pipes = n.readPipe(r, link), append(pipes, r) })
	for _, r := range n.rows("valve") {
		n.readValve(r)
	}
	for _, r := range pipes { // now that valves have moved their ends
		if pipe := n.pipes[r.ID]; pipe.Length == 0 {
			n.Assumed.About(pipe.ID, "Pipes of no length became valves")
			n.addFitting(pipe.Link, pipe.LossCoefficient, pipe.Diameter)
		} else {
			n.AddPipe(r, pipe)
		}
	}
	n.eachLink("compressor", n.readCompressor)
	n.eachLink("press_control", n.readPressureControl)
	n.eachLink("flow_control", n.readFlowControl)
	n.eachLink("heat_exchanger", func(r *draft.Record, link draft.Link) {
		n.readFitting(r, link)
		n.Assumed.About(link.ID, "Heat exchangers keep their pressure loss only")
	})
	n.eachLink("pump", func(_ *draft.Record, link draft.Link) {
		n.addFitting(link, 0, 0)
		n.Dropped.About(link.ID, "The lift of pumps, which are open valves; put compressors in their place")
	})
}

func (n *network) eachLink(table string, read func(*draft.Record, draft.Link)) {
	for _, r := range n.rows(table) {
		if !n.inService(r) {
			continue
		}
		if link, ok := r.Ends(n.Case, id(r), "from_junction", "to_junction"); ok {
			read(r, link)
		}
	}
}

// diameter reads the column of either old or new versions.
func diameter(r *draft.Record) float64 {
	if r.Has("inner_diameter_mm") || !r.Has("diameter_m") {
		return r.Positive("inner_diameter_mm", r.Number("inner_diameter_mm")) / 1e3
	}
	return r.Positive("diameter_m", r.Number("diameter_m"))
}

// usualDiameter is that of a link which has no column for one, as in pandapipes.
const usualDiameter = 0.1 // m

func (n *network) readFitting(r *draft.Record, link draft.Link) {
	loss, bore := r.NumberOr("loss_coefficient", 0), 0.0
	if loss > 0 && (r.Has("inner_diameter_mm") || r.Has("diameter_m")) {
		bore = diameter(r)
	}
	n.addFitting(link, loss, bore)
}

func (n *network) addFitting(link draft.Link, loss, diameter float64) {
	n.Valves = append(n.Valves, &draft.Valve{Link: n.withBody(link, loss, diameter), Kind: draft.Open})
}

// withBody gives a link's loss and its change of height to a pipe behind it, and returns the link that is left.
// pandapipes applies the pipe law to every link. A resistor has neither its mean density nor its weight of gas.
func (n *network) withBody(link draft.Link, loss, diameter float64) draft.Link {
	const length, frictionless = 1, 1e-6
	if loss <= 0 && link.From.Elevation == link.To.Elevation {
		return link
	}
	outlet := &draft.Node{ID: link.ID + "-out", Elevation: link.From.Elevation}
	n.Nodes = append(n.Nodes, outlet)
	n.Pipes = append(n.Pipes, &draft.Pipe{
		Link: draft.Link{ID: link.ID + "-body", From: outlet, To: link.To}, Length: max(length, math.Abs(link.To.Elevation-outlet.Elevation)),
		Diameter: cmp.Or(diameter, usualDiameter), FrictionFactor: frictionless, LossCoefficient: max(loss, 0),
	})
	n.Assumed.About(link.ID, "The loss and the change of height of a link that is no pipe are those of a frictionless pipe, ID-body, behind it")
	return draft.Link{ID: link.ID, From: link.From, To: outlet}
}

func (n *network) readPipe(r *draft.Record, link draft.Link) *draft.Pipe {
	const smoothest = 1e-9 // m; Nikuradse's law has no value at zero
	pipe := &draft.Pipe{
		Link: link, Length: r.Number("length_km") * 1e3, Diameter: diameter(r),
		Roughness: r.Number("k_mm") / 1e3, LossCoefficient: r.NumberOr("loss_coefficient", 0),
	}
	if sections := r.NumberOr("sections", 1); sections > 1 && pipe.LossCoefficient > 0 {
		pipe.LossCoefficient *= sections
		n.Assumed.About(link.ID, "A pipe's loss coefficient counts once for each of its sections, as in pandapipes")
	}
	if pipe.Roughness < smoothest {
		pipe.Roughness = smoothest
		n.Assumed.About(link.ID, "Pipes with no roughness have one of a nanometre")
	}
	return pipe
}

func (n *network) readValve(r *draft.Record) {
	if !n.inService(r) {
		return
	}
	var link draft.Link
	var ok bool
	switch r.Text("et") {
	case "":
		link, ok = r.Ends(n.Case, id(r), "from_junction", "to_junction")
	case "pi":
		link, ok = n.cutPipe(r)
	default:
		link, ok = r.Ends(n.Case, id(r), "junction", "element")
	}
	switch {
	case ok && isTrue(r, "opened"):
		n.readFitting(r, link)
	case ok:
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Closed})
	}
}

// pipeEnd is where a pipe met a junction before valves came between them.
type pipeEnd struct {
	pipe     *draft.Pipe
	junction *draft.Node
}

// cutPipe makes room for a valve between a junction and a pipe. Several valves there are parallel.
func (n *network) cutPipe(r *draft.Record) (draft.Link, bool) {
	junction, pipe := r.Node("junction"), n.pipes[r.Text("element")]
	if end := n.cuts[pipeEnd{pipe, junction}]; end != nil {
		return draft.Link{ID: id(r), From: junction, To: end}, true
	}
	if junction == nil || pipe == nil || pipe.From != junction && pipe.To != junction {
		n.Dropped.About(id(r), "Valves whose pipe is out of service or does not end at their junction")
		return draft.Link{}, false
	}
	end := &draft.Node{ID: id(r) + "-end", Elevation: junction.Elevation}
	n.Nodes, n.cuts[pipeEnd{pipe, junction}] = append(n.Nodes, end), end
	if pipe.From == junction {
		pipe.From = end
	} else {
		pipe.To = end
	}
	n.Assumed.About(end.ID, "Nodes were added between a valve and its pipe")
	return draft.Link{ID: id(r), From: junction, To: end}, true
}

func (n *network) readCompressor(r *draft.Record, link draft.Link) {
	ratio := r.Number("pressure_ratio")
	if ratio < 1 {
		n.Dropped.About(link.ID, "Ratios below 1, in whose place compressors have a ratio of 1")
	}
	n.Compressors = append(n.Compressors, &draft.Compressor{Link: n.withBody(link, 0, 0), RatioMax: max(ratio, 1), FixedRatio: true})
	n.Assumed.Add("Compressors have the default efficiency")
}

func (n *network) readPressureControl(r *draft.Record, link draft.Link) {
	if !isTrue(r, "control_active") {
		n.readFitting(r, link)
		return
	}
	valve := &draft.Valve{Link: link, Kind: draft.Regulator}
	n.Valves = append(n.Valves, valve)
	if node := r.Node("controlled_junction"); node != nil {
		n.setPoints = append(n.setPoints, setPoint{node, absolute(r, node, r.Number("controlled_p_bar")), valve})
	}
	n.Assumed.About(link.ID, "Pressure controllers are regulators, which only lower pressure, and hold their junction at a fixed pressure")
}

func (n *network) readFlowControl(r *draft.Record, link draft.Link) {
	if !isTrue(r, "control_active") {
		n.readFitting(r, link)
		return
	}
	flow := r.Number("controlled_mdot_kg_per_s")
	if flow < 0 {
		link.From, link.To = link.To, link.From
		n.Assumed.About(link.ID, "Flow controllers with a negative flow were turned round")
	}
	n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.FlowControl, Flow: math.Abs(flow)})
}
