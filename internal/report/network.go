package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"h2flow/internal/report/netmap"
	"h2flow/internal/report/survey"
	"h2flow/physics"
)

// pressureRounding is in bar.
const pressureRounding = 1e-6

func bar(pascals float64) float64 { return pascals / survey.Bar }

func pressureText(bar float64) string { return significant(bar, 4) }

// margin is how far a node stayed above its lower limit, in bar, or minus how far it went beyond either limit.
// Sources sit at their upper limits by design, so nearness to those does not count.
func (r *runReport) margin(at int) float64 {
	node, pressure := r.Case.Network.Nodes[at], r.Nodes.Pressure[0][at]
	margin := pressure.Min - bar(node.PMin)
	if over := pressure.Max - bar(node.PMax); over > pressureRounding {
		margin = min(margin, -over)
	}
	if math.Abs(margin) <= pressureRounding {
		return 0
	}
	return margin
}

func (r *runReport) shareAtFloor(at int) float64 {
	return float64(r.Nodes.Lows[at].StepsAtFloor) / float64(r.Nodes.Pressure[0][at].Count)
}

// rankNodes leaves out the nodes of fixed pressure that kept it.
func (r *runReport) rankNodes() {
	for i, node := range r.Case.Network.Nodes {
		if r.Nodes != nil && (node.PMin < node.PMax || r.margin(i) < 0) {
			r.tightest = append(r.tightest, i)
		}
	}
	slices.SortStableFunc(r.tightest, func(a, b int) int {
		return cmp.Or(cmp.Compare(r.margin(a), r.margin(b)), cmp.Compare(r.shareAtFloor(b), r.shareAtFloor(a)))
	})
}

// link is a pipe, a compressor or a valve.
type link struct {
	netmap.Link
	// index is its place among its kind.
	index int
	km    float64
}

const pipeKind = "pipe"

// linksOf lists them in the order of the animation.
func linksOf(n *physics.Network) (links []link) {
	for i, e := range n.Pipes {
		links = append(links, link{netmap.Link{ID: e.ID, Kind: pipeKind, From: e.From, To: e.To}, i, e.Length / 1000})
	}
	for i, e := range n.Compressors {
		links = append(links, link{netmap.Link{ID: e.ID, Kind: netmap.Compressor, From: e.From, To: e.To}, i, 0})
	}
	for i, e := range n.Valves {
		links = append(links, link{netmap.Link{ID: e.ID, Kind: netmap.Valve, From: e.From, To: e.To}, i, 0})
	}
	return links
}

func (r *runReport) networkSection() (*section, error) {
	s := &section{ID: "network", Tab: "Network", Title: "Where the network was tight"}
	if r.Nodes == nil && r.Pipes == nil {
		return s, nil
	}
	s.Lead = "A network is tight where pressure falls to its lower limit: no more gas can be drawn there."
	if err := r.drawMap(s); err != nil {
		return nil, err
	}
	r.listTightNodes(s)
	r.listSteepPipes(s)
	r.drawProfiles(s)
	return s, nil
}

func (r *runReport) clock() *clock {
	return &clock{r.Case.Start.UnixMilli(), r.Case.Step.Seconds() * 1000}
}

func (r *runReport) drawMap(s *section) error {
	animation := &r.Animation
	m := netmap.Map{
		ID: "map", Nodes: r.mapNodes(), Frame: animation.Tightest, Geographic: true,
		Colour: netmap.Quantity{Name: "Pressure", Unit: "bar", Frames: animation.Pressure},
		Width:  netmap.Quantity{Name: "Flow", Unit: "kg/s", Frames: animation.Flow},
	}
	for _, l := range linksOf(&r.Case.Network) {
		m.Links = append(m.Links, l.Link)
	}
	drawn, err := m.Draw()
	caption := r.shown()
	if r.Nodes != nil {
		caption += fmt.Sprintf(" It opens at the tightest step, %s.", stamp(r.Case.TimeAt(animation.FrameSteps[animation.Tightest])))
	}
	if which := map[bool]string{true: "tightest", false: "first"}[r.Nodes != nil]; animation.Window > 1 {
		caption += fmt.Sprintf(" The slider stops at the %s step of each %s.", which, r.window(animation.Timeline))
	}
	if drawn.Arranged && len(m.Nodes) > 1 {
		caption += " The layout is automatic; give nodes lat and lon for a true map."
	} else if drawn.Nudged {
		caption += " Nodes that would hide each other are moved apart."
	}
	s.add(block{ID: m.ID, Title: "Pressure and flow on the map", Caption: caption,
		Map: &drawnMap{template.HTML(drawn.SVG), mapData{drawn.Data, r.clock(), animation.FrameSteps}}})
	return err
}

func (r *runReport) mapNodes() []netmap.Node {
	c := r.Case
	nodes, holds := make([]netmap.Node, len(c.Network.Nodes)), make([][]string, len(c.Network.Nodes))
	attach := func(at int, role netmap.Role, what string) {
		nodes[at].Role, holds[at] = max(nodes[at].Role, role), append(holds[at], what)
	}
	for _, e := range c.Supplies {
		attach(e.Node, netmap.Supply, "supply "+e.ID)
	}
	for _, e := range c.Storages {
		attach(e.Node, netmap.Storage, "storage "+e.ID)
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
	for rank, at := range r.tightest[:min(len(r.tightest), 3)] {
		nodes[at].Rank = netmap.Urgent + 10*(3-rank)
	}
	return nodes
}

func (r *runReport) listTightNodes(s *section) {
	if len(r.tightest) == 0 {
		return
	}
	t := &table{Head: []string{"Node", "Margin (bar)", "Lowest (bar)", "Highest (bar)", "Limits (bar)", "Time at lower limit", "When lowest"}, Text: map[int]bool{6: true}}
	for _, at := range r.tightest[:min(len(r.tightest), mostRows)] {
		node, pressure, low := r.Case.Network.Nodes[at], r.Nodes.Pressure[0][at], r.Nodes.Lows[at]
		when := stamp(r.Case.TimeAt(low.Step))
		if r.severalScenarios() {
			when += fmt.Sprint(", scenario ", low.Scenario)
		}
		t.add(map[bool]string{true: "bad"}[r.margin(at) < 0], node.ID, number(r.margin(at)), pressureText(pressure.Min), pressureText(pressure.Max),
			pressureText(bar(node.PMin))+" – "+pressureText(bar(node.PMax)), percent(r.shareAtFloor(at)), when)
	}
	s.add(block{ID: "tight-nodes", Title: "Nodes nearest their limits", Table: t, Caption: sentences(
		fmt.Sprintf("The margin is the least by which a node stayed above its lower limit%s, %s. A negative one is a broken limit, lower or upper.", r.under(), r.over()),
		firstOf(len(t.Rows), len(r.tightest), "node"))})
}

// pipeCapacity is the most that a pipe carries, and the most pressure that it drops, from one end to the other while
// both keep their limits.
func pipeCapacity(n *physics.Network, pipe *physics.Pipe, forwards bool) (flow, dropPercent float64) {
	from, to := n.Nodes[pipe.From].PMax, n.Nodes[pipe.To].PMin
	if !forwards {
		from, to = n.Nodes[pipe.From].PMin, n.Nodes[pipe.To].PMax
	}
	law := n.PipeLaw(pipe)
	drive, _, _ := law.Drive(from, to)
	return law.Flow(drive), physics.PressureDropPercent(from, to)
}

// pipeLimits is the capacity of a pipe in the direction of its strongest flow.
func (r *runReport) pipeLimits(at int) (flow, dropPercent float64) {
	seen := r.Pipes.Flow[0][at]
	return pipeCapacity(&r.Case.Network, &r.Case.Network.Pipes[at], seen.Max >= -seen.Min)
}

func (r *runReport) listSteepPipes(s *section) {
	if r.Pipes == nil {
		return
	}
	flows, drops := r.Pipes.Flow[0], r.Pipes.Drop[0]
	t := &table{Head: []string{"Pipe", "Largest drop (%)", "Mean drop (%)", "Peak flow (kg/s)", "Flow limit (kg/s)", "Length (km)", "Diameter (mm)"}}
	for _, at := range top(len(drops), mostRows, func(i int) float64 { return drops[i].Max }) {
		pipe := &r.Case.Network.Pipes[at]
		limit, _ := r.pipeLimits(at)
		t.add("", pipe.ID, number(drops[at].Max), number(drops[at].Mean()), number(flows[at].Peak()), number(math.Abs(limit)), number(pipe.Length/1000), number(pipe.Diameter*1000))
	}
	s.add(block{ID: "steep-pipes", Title: "Pipes that lose most pressure", Table: t, Caption: sentences(
		"The drop is a share of the higher gauge pressure. A pipe's limits are what it would carry and drop with one end at its highest allowed pressure and the other at its lowest.",
		firstOf(len(t.Rows), len(drops), "pipe"))})
}
