package report

import (
	"cmp"
	"html/template"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"h2flow/design"
	"h2flow/internal/report/chart"
	"h2flow/internal/report/netmap"
)

func (r *designReport) routeSection() (*section, error) {
	s := &section{ID: "route", Tab: "Route", Title: "The route, its stations and its diameters"}
	for i := range r.designs {
		d := &r.designs[i]
		m := r.routeMap(d, numbered("route", i))
		drawn, err := m.Draw()
		if err != nil {
			return nil, err
		}
		caption := "Colour is the pressure at which gas leaves a node."
		if !m.Geographic {
			caption += " Lengths are not to scale."
		}
		s.add(block{ID: m.ID, Title: "The " + string(d.Method) + " design", Caption: caption, Map: &drawnMap{template.HTML(drawn.SVG), mapData{Data: drawn.Data, Route: true}}})
	}
	return s, nil
}

func nodeIndex(d *design.Design, id string) int {
	return max(0, slices.IndexFunc(d.Nodes, func(n design.Node) bool { return n.ID == id }))
}

func (r *designReport) routeMap(d *design.Design, id string) *netmap.Map {
	m := &netmap.Map{
		ID: id, Geographic: !slices.ContainsFunc(d.Nodes, func(n design.Node) bool { return n.Lat == nil || n.Lon == nil }),
		Colour: netmap.Quantity{Name: "Pressure", Unit: r.pressure, Frames: [][]float64{nil}},
		Width:  netmap.Quantity{Name: "Diameter", Unit: r.diameter, Frames: [][]float64{nil}},
	}
	for i, node := range d.Nodes {
		drawn := netmap.Node{ID: node.ID, At: &r2.Vec{}, Detail: number(r.inLength(node.DistanceKm)) + " " + r.length + " from the source"}
		if m.Geographic {
			drawn.At = netmap.Project(*node.Lat, *node.Lon, *d.Nodes[0].Lat, *d.Nodes[0].Lon)
		}
		if i == 0 {
			drawn.Role = netmap.Supply
		} else if d.Storage != nil && d.Storage.Node == node.ID {
			drawn.Role = netmap.Storage
		} else if node.Delivery {
			drawn.Role = netmap.Demand
		}
		m.Nodes, m.Colour.Frames[0] = append(m.Nodes, drawn), append(m.Colour.Frames[0], r.inPressure(node.DischargeBar))
	}
	for _, station := range d.Stations {
		node := &m.Nodes[nodeIndex(d, station.Node)]
		node.Role = netmap.Station
		node.Detail += ", station of ratio " + significant(station.Ratio, 4) + " and " + number(r.either(station.PowerMW, station.PowerHP)) + " " + r.power
	}
	// Pipes come depth first, so one that does not go on from the last begins a branch.
	lane := 0.0
	for i, pipe := range d.Pipes {
		from, to, diameter := nodeIndex(d, pipe.From), nodeIndex(d, pipe.To), r.either(pipe.DiameterMm, pipe.DiameterIn)
		if i > 0 && pipe.From != d.Pipes[i-1].To {
			lane--
		}
		if !m.Geographic {
			m.Nodes[to].At = &r2.Vec{X: m.Nodes[from].At.X + 1, Y: 0.8 * lane}
		}
		m.Links = append(m.Links, netmap.Link{ID: pipe.ID, Kind: pipeKind, From: from, To: to, Label: number(diameter) + " " + r.diameter})
		m.Width.Frames[0] = append(m.Width.Frames[0], diameter)
	}
	return m
}

func (r *designReport) partsSection() *section {
	s := &section{ID: "parts", Tab: "Stations and pipes", Title: "Every station and pipe"}
	for i := range r.designs {
		r.listParts(s, &r.designs[i], i)
	}
	return s
}

func (r *designReport) listParts(s *section, d *design.Design, i int) {
	in := func(label, unit string) string { return label + " (" + unit + ")" }
	if len(d.Stations) > 0 {
		t := &table{Head: []string{"Station", in("Distance", r.length), "Highest ratio", in("Power", r.power)}}
		for _, station := range d.Stations {
			t.add("", station.Node, number(r.inLength(d.Nodes[nodeIndex(d, station.Node)].DistanceKm)), significant(station.Ratio, 4), number(r.either(station.PowerMW, station.PowerHP)))
		}
		s.add(block{ID: numbered("stations", i), Title: "Stations of the " + string(d.Method) + " design", Table: t})
	}
	t := &table{Head: []string{"Pipe", in("Length", r.length), in("Diameter", r.diameter), in("Flow", r.flow), in("Inlet", r.pressure), in("Outlet", r.pressure), "Speed (m/s)"}}
	for _, pipe := range d.Pipes {
		if pipe.Existing {
			pipe.ID += " (existing)"
		}
		t.add("", pipe.ID, chart.Fixed(r.either(pipe.LengthKm, pipe.LengthMi), 1), chart.Fixed(r.either(pipe.DiameterMm, pipe.DiameterIn), 1),
			number(r.either(pipe.FlowKgS, pipe.FlowMMSCFD)), chart.Fixed(r.inPressure(pipe.InletBar), 1), chart.Fixed(r.inPressure(pipe.OutletBar), 1), chart.Fixed(pipe.VelocityMS, 1))
	}
	b := block{ID: numbered("pipes", i), Title: "Pipes of the " + string(d.Method) + " design", Table: t}
	if len(d.States) > 1 {
		b.Caption = "Flows and pressures are those of the state that draws most power: " + short(d.Shown) + "."
	}
	s.add(b)
}

func (r *designReport) pressureSection() *section {
	s := &section{ID: "pressure", Tab: "Pressure", Title: "Pressure along the route"}
	c := &chart.Chart{X: chart.Axis{Label: "Distance from the source", Unit: r.length}, Y: chart.Axis{Label: "Pressure", Unit: r.pressure}, Height: 340}
	stations := chart.Series{Shape: chart.Dots, Name: "station", Colour: chart.Ink, Size: 3.5}
	for i := range r.designs {
		d := &r.designs[i]
		line := chart.Series{Name: string(d.Method)}
		line.Colour, line.Dash = style(i)
		for at, pipe := range d.Pipes {
			from := d.Nodes[nodeIndex(d, pipe.From)]
			if at > 0 && pipe.From != d.Pipes[at-1].To {
				line.Gap()
			}
			line.Point(r.inLength(from.DistanceKm), r.inPressure(from.SuctionBar))
			// In steady flow the square of the pressure falls evenly along a pipe.
			const pieces = 12.0
			for piece := 0.0; piece <= pieces; piece++ {
				square := pipe.InletBar*pipe.InletBar*(1-piece/pieces) + pipe.OutletBar*pipe.OutletBar*piece/pieces
				line.Point(r.inLength(from.DistanceKm+pipe.LengthKm*piece/pieces), r.inPressure(math.Sqrt(square)))
			}
		}
		for _, station := range d.Stations {
			node := d.Nodes[nodeIndex(d, station.Node)]
			stations.Point(r.inLength(node.DistanceKm), r.inPressure(node.DischargeBar))
		}
		c.Add(line)
	}
	limits := chart.Series{Shape: chart.Strokes, Name: "limit", Colour: chart.Vermillion, Stretch: 1}
	half := slices.MaxFunc(r.Nodes, func(a, b design.Node) int { return cmp.Compare(a.DistanceKm, b.DistanceKm) }).DistanceKm / 100
	for _, node := range r.Nodes {
		for _, limit := range []float64{node.PMinBar, node.PMaxBar} {
			limits.Span(r.inLength(max(0, node.DistanceKm-half)), r.inPressure(limit), r.inLength(node.DistanceKm+half), r.inPressure(limit))
		}
	}
	if len(stations.X) > 0 {
		c.Add(stations)
	}
	c.Add(limits)
	s.draw(block{ID: "pressure-profile", Title: "Pressure profile",
		Caption: "Pressure falls along each pipe and jumps at a station. The line forks where the route does. Limits are marked at the nodes of the " + string(r.Method) + " design."}, c)
	return s
}
