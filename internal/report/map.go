package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/report/netmap"
	"h2flow/internal/report/survey"
	"h2flow/physics"
	"h2flow/scenario"
)

func (r *runReport) mapSection() (*section, error) {
	s := &section{ID: "network", Tab: "Map and limits", Title: "Where the limits are"}
	if r.Nodes != nil || r.Pipes != nil {
		if err := r.drawMap(s); err != nil {
			return nil, err
		}
	}
	r.listLimits(s)
	return s, nil
}

func (r *runReport) clock() *clock {
	return &clock{r.Case.Start.UnixMilli(), r.Case.Step.Seconds() * 1000}
}

func (r *runReport) drawMap(s *section) error {
	animation, m := &r.Animation, mapOf(r.Case)
	m.Frame, m.Loading = animation.Tightest, "Loading"
	m.Colour = netmap.Quantity{Name: "Pressure", Unit: "bar", Frames: animation.Pressure}
	m.Width = netmap.Quantity{Name: "Flow", Unit: "kg/s", Frames: animation.Flow}
	m.Disc = netmap.Quantity{Name: "Shortfall", Unit: "kg/s", Frames: animation.Short}
	for rank, at := range r.tightest[:min(len(r.tightest), 3)] {
		m.Nodes[at].Rank = netmap.Urgent + 10*(3-rank)
	}
	r.flagLimits(m)
	drawn, err := m.Draw()

	caption, opening := r.shown(), "the tightest step"
	if animation.Short != nil {
		opening = "the largest shortfall"
	}
	if r.Nodes != nil {
		caption += fmt.Sprintf(" It opens at %s, %s.", opening, stamp(r.Case.TimeAt(animation.FrameSteps[animation.Tightest])))
	}
	if which := map[bool]string{true: "worst", false: "first"}[r.Nodes != nil]; animation.Window > 1 {
		caption += fmt.Sprintf(" The slider stops at the %s step of each %s.", which, r.window(animation.Timeline))
	}
	caption += " Loading is flow over what a pipe would carry from its highest allowed pressure to its lowest, or over a compressor's flow_max."
	if len(m.Flags) > 0 {
		caption += " Bottlenecks are numbered as in the table below, and darken while they cause a shortfall."
	}
	s.add(block{ID: m.ID, Title: "Loading, bottlenecks and shortfalls", Caption: sentences(caption, layoutNote(m, &drawn)),
		Map: &drawnMap{template.HTML(drawn.SVG), mapData{Data: drawn.Data, Clock: r.clock(), FrameSteps: animation.FrameSteps}}})
	return err
}

// A map names at most mostLabelled elements as its worst, and no limit under labelledShare of the costliest.
const mostLabelled, labelledShare = 5, 0.1

// flagLimits marks the costliest limits always, and the others in the frames where they leave demand short.
func (r *runReport) flagLimits(m *netmap.Map) {
	inFrames, flagOf, labelled := map[survey.Reason]bool{}, map[survey.Reason]int{}, map[[2]string]bool{}
	for _, reasons := range r.Animation.Reasons {
		for _, reason := range reasons {
			inFrames[reason] = true
		}
	}
	for rank, l := range r.limits {
		leads := rank < mostLabelled && l.cost() >= labelledShare*r.limits[0].cost()
		if !leads && !inFrames[l.Reason] {
			continue
		}
		flag, found := locate(r.Case, l.Section, l.Element)
		if !found {
			continue
		}
		if element := [2]string{l.Section, l.Element}; leads && !labelled[element] {
			flag.Label, labelled[element] = strconv.Itoa(rank+1)+". "+l.Element, true
		}
		flag.Text, flagOf[l.Reason] = r.describe(l.Reason), len(m.Flags)
		m.Flags = append(m.Flags, flag)
	}
	m.FlagName = "bottleneck"
	for _, reasons := range r.Animation.Reasons {
		var raised []int
		for _, reason := range reasons {
			if flag, found := flagOf[reason]; found {
				raised = append(raised, flag)
			}
		}
		slices.Sort(raised)
		m.Raised = append(m.Raised, raised)
	}
}

// locate finds an element on the map of its case.
func locate(c *scenario.Case, section, id string) (flag netmap.Flag, found bool) {
	onNode := func(of, candidate string, node int) {
		if of == section && candidate == id {
			flag.Node, found = node, true
		}
	}
	for i := range c.Network.Nodes {
		onNode("nodes", c.Network.Nodes[i].ID, i)
	}
	for i := range c.Supplies {
		onNode("supplies", c.Supplies[i].ID, c.Supplies[i].Node)
	}
	for i := range c.Storages {
		onNode("storages", c.Storages[i].ID, c.Storages[i].Node)
	}
	for i := range c.Demands {
		onNode("demands", c.Demands[i].ID, c.Demands[i].Node)
	}
	for i, l := range linksOf(&c.Network) {
		if l.Kind == pipeKind {
			l.ID = c.Network.Pipes[l.index].Parent
		}
		if l.Kind == nouns[section] && l.ID == id {
			flag.Links, found = append(flag.Links, i), true
		}
	}
	return flag, found
}

func layoutNote(m *netmap.Map, drawn *netmap.Drawn) string {
	if drawn.Arranged && len(m.Nodes) > 1 {
		return "The layout is automatic; give nodes lat and lon for a true map."
	} else if drawn.Nudged {
		return "Nodes that would hide each other are moved apart."
	}
	return ""
}

// mapOf is a case's nodes and links, with no quantity yet.
func mapOf(c *scenario.Case) *netmap.Map {
	m, network := &netmap.Map{ID: "map", Nodes: mapNodes(c), Geographic: true}, &c.Network
	for _, l := range linksOf(network) {
		switch l.Kind {
		case pipeKind:
			along, _ := pipeCapacity(network, &network.Pipes[l.index], true)
			against, _ := pipeCapacity(network, &network.Pipes[l.index], false)
			l.Limits = [2]float64{max(0, along), max(0, -against)}
		case netmap.Compressor:
			if most := network.Compressors[l.index].FlowMax; !math.IsInf(most, 0) {
				l.Limits[0] = most
			}
		}
		m.Links = append(m.Links, l.Link)
	}
	return m
}

func mapNodes(c *scenario.Case) []netmap.Node {
	nodes, holds := make([]netmap.Node, len(c.Network.Nodes)), make([][]string, len(c.Network.Nodes))
	attach := func(at int, role netmap.Role, what string) {
		nodes[at].Role, holds[at] = max(nodes[at].Role, role), append(holds[at], what)
	}
	for i := range c.Supplies {
		attach(c.Supplies[i].Node, netmap.Supply, "supply "+c.Supplies[i].ID)
	}
	for i := range c.Storages {
		attach(c.Storages[i].Node, netmap.Storage, "storage "+c.Storages[i].ID)
	}
	for _, e := range c.Demands {
		attach(e.Node, netmap.Demand, "demand "+e.ID)
	}
	middle := slices.IndexFunc(c.Network.Nodes, func(n physics.Node) bool { return n.Located })
	for i, node := range c.Network.Nodes {
		limits := fmt.Sprintf("limits %s to %s bar", pressureText(bar(node.PMin)), pressureText(bar(node.PMax)))
		nodes[i].ID, nodes[i].Floor = node.ID, survey.Floor(node)
		if nodes[i].Detail = strings.Join(append([]string{limits}, holds[i]...), ", "); node.Located {
			nodes[i].At = netmap.Project(node.Lat, node.Lon, c.Network.Nodes[middle].Lat, c.Network.Nodes[middle].Lon)
		}
	}
	return nodes
}
