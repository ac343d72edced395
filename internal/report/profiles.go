package report

import (
	"fmt"
	"math"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/netmap"
	"h2flow/internal/report/survey"
)

// mostNamed is how many nodes or links an axis can name. A larger network is drawn along one route.
const mostNamed = 48

// profile is a quantity along the network: the paper's Figures 3 to 7.
type profile struct {
	x         chart.Axis
	waypoints []waypoint
	// along says in words what the axis is.
	along string
}

// waypoint is a node or a link on a profile.
type waypoint struct {
	// A link of a route reaches from x to x2. Anything else stands at x.
	x, x2 float64
	// follows says that the line comes here from the waypoint before.
	follows bool
	node    int
	link    link
	// sign turns a link's flow into the direction of the axis.
	sign float64
}

// mainSupply is the node of the supply that gave most, or else of the one that can.
func (r *runReport) mainSupply() int {
	supplies := r.Case.Supplies
	if len(supplies) == 0 {
		return 0
	}
	return supplies[top(len(supplies), 1, func(i int) float64 {
		if r.Supplies != nil {
			return r.Supplies.Total[i].Sum
		}
		return supplies[i].FlowMax.At(0)
	})[0]].Node
}

func (r *runReport) layProfiles() (ofNodes, ofLinks profile) {
	nodes, links := r.Case.Network.Nodes, linksOf(&r.Case.Network)
	t := growTree(len(nodes), links, r.mainSupply())
	if max(len(nodes), len(links)) > mostNamed {
		return r.layRoute(t, links)
	}
	order := t.depthFirst()
	ofNodes.x.Label, ofLinks.x.Label = "Node", "Link"
	ofNodes.along = "Nodes run outwards from " + short(nodes[order[0]].ID) + ", trunk first; the line breaks where a branch begins."
	for i, node := range order {
		ofNodes.x.Names = append(ofNodes.x.Names, nodes[node].ID)
		ofNodes.waypoints = append(ofNodes.waypoints, waypoint{x: float64(i), x2: float64(i), node: node, follows: i > 0 && t.parent[node] == order[i-1]})
		for _, l := range links {
			if max(slices.Index(order, l.From), slices.Index(order, l.To)) == i {
				ofLinks.waypoints = append(ofLinks.waypoints, waypoint{link: l, sign: 1})
			}
		}
	}
	return ofNodes, ofLinks
}

func (r *runReport) layRoute(t *tree, links []link) (ofNodes, ofLinks profile) {
	nodes, through := r.Case.Network.Nodes, t.roots[0]
	if len(r.tightest) > 0 {
		through = r.tightest[0]
	}
	route, km := t.routeThrough(through), 0.0
	for i, node := range route {
		if i > 0 {
			l, sign := links[t.via[node]], 1.0
			if l.To != node {
				sign = -1
			}
			ofLinks.waypoints = append(ofLinks.waypoints, waypoint{x: km, x2: km + l.km, follows: true, link: l, sign: sign})
			km += l.km
		}
		ofNodes.waypoints = append(ofNodes.waypoints, waypoint{x: km, x2: km, follows: true, node: node})
	}
	first, last := short(nodes[route[0]].ID), short(nodes[route[len(route)-1]].ID)
	ofNodes.x = chart.Axis{Label: "Distance from " + first, Unit: "km"}
	ofNodes.along = fmt.Sprintf("The route of %s from %s to %s", counted(len(route), "node"), first, last)
	if len(r.tightest) > 0 {
		ofNodes.along += ", chosen to take in the tightest node, " + short(nodes[through].ID)
	}
	ofNodes.along += "."
	ofLinks.x = ofNodes.x
	return ofNodes, ofLinks
}

// only keeps the links of some kinds. Without a route, it names them along the axis.
func (p profile) only(kinds ...string) profile {
	p.waypoints = slices.DeleteFunc(slices.Clone(p.waypoints), func(s waypoint) bool { return !slices.Contains(kinds, s.link.Kind) })
	for i := range p.waypoints {
		if s := &p.waypoints[i]; p.x.Unit == "" {
			s.x, s.x2 = float64(i), float64(i)
			if s.link.Kind != pipeKind {
				s.link.ID += " (compr.)"
			}
			p.x.Names = append(p.x.Names, s.link.ID)
			if i > 0 {
				before := p.waypoints[i-1].link
				s.follows = slices.Contains([]int{before.From, before.To}, s.link.From) || slices.Contains([]int{before.From, before.To}, s.link.To)
			}
		}
	}
	return p
}

func (r *runReport) drawProfiles(s *section) {
	ofNodes, ofLinks := r.layProfiles()
	reading := "The line is the mean and the shading the whole range, " + r.over() + ". Limits far beyond the values are not drawn." + r.cheapestOnly()
	if r.Nodes != nil {
		c := r.profileChart(ofNodes, chart.Axis{Label: "Pressure", Unit: "bar"},
			func(policy int, at waypoint) survey.Spread { return r.Nodes.Pressure[policy][at.node] },
			func(at waypoint) []float64 {
				node := r.Case.Network.Nodes[at.node]
				return []float64{bar(node.PMin), bar(node.PMax)}
			})
		c.Series[len(c.Series)-1].Stretch = 1 // the room above a pressure's limit is the point of this chart
		s.draw(block{ID: "pressure-profile", Title: "Pressure along the network", Caption: sentences(ofNodes.along, reading)}, c)
	}
	pipes := ofLinks.only(pipeKind)
	if r.Pipes == nil || len(pipes.waypoints) == 0 {
		return
	}
	carriers, direction := pipes, "Flow is positive away from the start of the route."
	if ofLinks.x.Unit == "" {
		if direction = "Flow is positive in the direction in which the case names a link."; r.Compressors != nil {
			carriers = ofLinks.only(pipeKind, netmap.Compressor)
		}
	}
	s.draw(block{ID: "flow-profile", Title: "Flow along the network", Caption: sentences(direction, reading)},
		r.profileChart(carriers, chart.Axis{Label: "Flow", Unit: "kg/s", Zero: true}, r.flowAt, r.flowLimit))
	s.draw(block{ID: "drop-profile", Title: "Pressure drop along the network", Caption: reading},
		r.profileChart(pipes, chart.Axis{Label: "Pressure drop", Unit: "%", Zero: true},
			func(policy int, at waypoint) survey.Spread { return r.Pipes.Drop[policy][at.link.index] },
			func(at waypoint) []float64 {
				_, drop := r.pipeLimits(at.link.index)
				return []float64{drop}
			}))
}

func (r *runReport) flowAt(policy int, at waypoint) survey.Spread {
	if at.link.Kind == netmap.Compressor {
		return r.Compressors.Flow[policy][at.link.index]
	}
	flow := r.Pipes.Flow[policy][at.link.index]
	if at.sign < 0 {
		flow.Min, flow.Max, flow.Sum = -flow.Max, -flow.Min, -flow.Sum
	}
	return flow
}

func (r *runReport) flowLimit(at waypoint) []float64 {
	if at.link.Kind == netmap.Compressor {
		return []float64{r.Case.Network.Compressors[at.link.index].FlowMax}
	}
	flow, _ := r.pipeLimits(at.link.index)
	return []float64{flow * at.sign}
}

func (r *runReport) profileChart(p profile, y chart.Axis, value func(policy int, at waypoint) survey.Spread, limits func(waypoint) []float64) *chart.Chart {
	c, named := &chart.Chart{X: p.x, Y: y, Height: 290}, p.x.Names != nil
	var lines []chart.Series
	for policy, name := range r.Policies {
		colour, dash := style(policy)
		line := chart.Series{Name: name, Colour: colour, Dash: dash}
		dots := chart.Series{Shape: chart.Dots, Colour: colour}
		shade := chart.Series{Shape: chart.Band, Colour: chart.Faint(colour, 0.2/math.Sqrt(float64(len(r.Policies))))}
		// Beside a name, the ranges of the policies stand side by side.
		width := min(0.7/float64(len(r.Policies)), 0.015*float64(len(p.waypoints))+0.03)
		aside := (float64(policy) - float64(len(r.Policies)-1)/2) * width
		for _, at := range p.waypoints {
			spread := value(policy, at)
			if !at.follows {
				line.Gap()
			}
			if named {
				shade.Shape, shade.Colour = chart.Bars, chart.Faint(colour, 0.28)
				shade.Span(at.x+aside-width/2, spread.Min, at.x+aside+width/2, spread.Max)
				line.Point(at.x+aside, spread.Mean())
				dots.Point(at.x+aside, spread.Mean())
				continue
			}
			for _, x := range slices.Compact([]float64{at.x, at.x2}) {
				shade.Between(x, spread.Min, spread.Max)
				line.Point(x, spread.Mean())
			}
		}
		c.Add(shade)
		lines = append(lines, line, dots)
	}
	c.Add(lines...)
	c.Add(limitMarks(p, limits))
	return c
}

func limitMarks(p profile, limits func(waypoint) []float64) chart.Series {
	marks := chart.Series{Shape: chart.Strokes, Name: "limit", Colour: chart.Vermillion, Size: 1.6, Stretch: 1.0 / 3}
	for i, at := range p.waypoints {
		from, to := at.x, at.x2
		if p.x.Names != nil {
			from, to = from-0.4, to+0.4
		} else if from == to {
			least := p.waypoints[len(p.waypoints)-1].x2 / 150
			from = max(0, min(from-least, (from+p.waypoints[max(0, i-1)].x2)/2))
			to = max(to+least, (to+p.waypoints[min(len(p.waypoints)-1, i+1)].x)/2)
		}
		for _, limit := range limits(at) {
			marks.Span(from, limit, to, limit)
		}
	}
	return marks
}
