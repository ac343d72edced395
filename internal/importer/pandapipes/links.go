package pandapipes

import (
	"h2flow/internal/importer/draft"
)

func (n *network) readLinks() {
	n.eachLink("pipe", n.readPipe)
	for _, r := range n.rows("valve") {
		n.readValve(r)
	}
	n.eachLink("compressor", func(r *draft.Record, link draft.Link) {
		n.Compressors = append(n.Compressors, &draft.Compressor{Link: link, RatioMax: max(r.Number("pressure_ratio"), 1), FixedRatio: true})
		n.Assumed.Add("A compressor's pressure_ratio is its ratio_max, and its efficiency is the default")
	})
	n.eachLink("press_control", n.readPressureControl)
	n.eachLink("flow_control", func(r *draft.Record, link draft.Link) {
		valve := &draft.Valve{Link: link, Kind: draft.Open}
		if isTrue(r, "control_active") {
			valve.Kind = draft.Regulator
			n.Assumed.About(link.ID, "Flow controllers are regulators, whose flow the dispatch chooses")
		}
		n.Valves = append(n.Valves, valve)
	})
	n.eachLink("heat_exchanger", func(r *draft.Record, link draft.Link) {
		n.Valves = append(n.Valves, fitting(r, link))
		n.Assumed.About(link.ID, "Heat exchangers keep their pressure loss only")
	})
	n.eachLink("pump", func(_ *draft.Record, link draft.Link) {
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Open})
		n.Assumed.About(link.ID, "Pumps are open valves and lift nothing; put compressors in their place")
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

func fitting(r *draft.Record, link draft.Link) *draft.Valve {
	if drag := r.NumberOr("loss_coefficient", 0); drag > 0 {
		return draft.Fitting(link, drag, diameter(r))
	}
	return draft.Fitting(link, 0, 0)
}

func (n *network) readPipe(r *draft.Record, link draft.Link) {
	const smoothest = 1e-9 // m; Nikuradse's law has no value at zero
	pipe := &draft.Pipe{
		Link: link, Length: r.Number("length_km") * 1e3, Diameter: diameter(r),
		Roughness: r.Number("k_mm") / 1e3, LossCoefficient: r.NumberOr("loss_coefficient", 0),
	}
	if pipe.Roughness < smoothest {
		pipe.Roughness = smoothest
		n.Assumed.About(link.ID, "Pipes with no roughness have one of a nanometre")
	}
	n.pipes[r.ID] = pipe
	n.AddPipe(r, pipe)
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
		n.Valves = append(n.Valves, fitting(r, link))
	case ok:
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Closed})
	}
}

// cutPipe makes room for a valve between a junction and a pipe.
func (n *network) cutPipe(r *draft.Record) (draft.Link, bool) {
	junction, pipe := r.Node("junction"), n.pipes[r.Text("element")]
	if junction == nil || pipe == nil || pipe.Length == 0 || pipe.From != junction && pipe.To != junction {
		n.Dropped.About(id(r), "Valves whose pipe is out of service, has no length or does not end at their junction")
		return draft.Link{}, false
	}
	end := &draft.Node{ID: id(r) + "-end", Elevation: junction.Elevation}
	n.Nodes = append(n.Nodes, end)
	if pipe.From == junction {
		pipe.From = end
	} else {
		pipe.To = end
	}
	n.Assumed.About(end.ID, "Nodes were added between a valve and its pipe")
	return draft.Link{ID: id(r), From: junction, To: end}, true
}

func (n *network) readPressureControl(r *draft.Record, link draft.Link) {
	if !isTrue(r, "control_active") {
		n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Open})
		return
	}
	n.Valves = append(n.Valves, &draft.Valve{Link: link, Kind: draft.Regulator})
	if node := r.Node("controlled_junction"); node != nil {
		n.hold(r, node, r.Number("controlled_p_bar"))
	}
	n.Assumed.About(link.ID, "Pressure controllers are regulators, which only lower pressure, and hold their junction at a fixed pressure")
}
