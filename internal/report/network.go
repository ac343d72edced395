package report

import (
	"fmt"
	"math"
	"slices"

	"h2flow/internal/report/netmap"
	"h2flow/internal/report/survey"
	"h2flow/physics"
	"h2flow/scenario"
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

// restsByDesign says that a node keeps to its lower limit and loses no demand by it, as an entry or a border does.
func (r *runReport) restsByDesign(at int) bool {
	isEntry := slices.ContainsFunc(r.Case.Supplies, func(s scenario.Supply) bool { return s.Node == at })
	return r.margin(at) >= 0 && r.lostAt[at] == 0 && (r.shareAtFloor(at) > 0.5 || isEntry && r.shareAtFloor(at) > 0)
}

// rankNodes puts broken limits first, then the nodes at their lower limit by the load lost there, then the rest by
// margin. It leaves out the nodes of fixed pressure that kept it.
func (r *runReport) rankNodes() {
	r.lostAt = make([]float64, len(r.Case.Network.Nodes))
	for i, demand := range r.Case.Demands {
		if r.Demands != nil && r.Demands.Short[i].Sum > roundingShare*r.Demands.Asked[i].Sum {
			r.lostAt[demand.Node] += r.Demands.Short[i].Sum * r.Case.Step.Seconds() * demand.LostLoad / float64(len(r.results))
		}
	}
	scores := make([][]float64, len(r.lostAt))
	for i, node := range r.Case.Network.Nodes {
		if r.Nodes == nil || node.PMin == node.PMax && r.margin(i) >= 0 {
			continue
		}
		scores[i] = []float64{min(0, r.margin(i)), 0, 0, r.margin(i), -r.shareAtFloor(i)}
		if r.shareAtFloor(i) > 0 {
			scores[i][1] = -r.lostAt[i]
		}
		if r.restsByDesign(i) {
			scores[i][2] = 1
		}
		r.tightest = append(r.tightest, i)
	}
	slices.SortStableFunc(r.tightest, func(a, b int) int { return slices.Compare(scores[a], scores[b]) })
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

func (r *runReport) pressureSection() *section {
	s := &section{ID: "pressure", Tab: "Pressure and flow", Title: "Where the network was tight"}
	if r.Nodes == nil && r.Pipes == nil {
		return s
	}
	s.Lead = "No more gas can be drawn where pressure has fallen to its lower limit. The cause may lie far from there."
	r.listTightNodes(s)
	r.listSteepPipes(s)
	r.drawProfiles(s)
	return s
}

func (r *runReport) listTightNodes(s *section) {
	if len(r.tightest) == 0 {
		return
	}
	t := &table{Head: []string{"Node", "Margin (bar)", "Lowest (bar)", "Highest (bar)", "Limits (bar)", "Time at lower limit",
		"Lost load (" + r.Case.Currency + ")", "When lowest"}, Text: map[int]bool{7: true}}
	for _, at := range r.tightest[:min(len(r.tightest), mostRows)] {
		node, pressure, low := r.Case.Network.Nodes[at], r.Nodes.Pressure[0][at], r.Nodes.Lows[at]
		when := stamp(r.Case.TimeAt(low.Step))
		if r.severalScenarios() {
			when += fmt.Sprint(", scenario ", low.Scenario)
		}
		t.add(map[bool]string{true: "bad"}[r.margin(at) < 0], node.ID, number(r.margin(at)), pressureText(pressure.Min), pressureText(pressure.Max),
			pressureText(bar(node.PMin))+" – "+pressureText(bar(node.PMax)), percent(r.shareAtFloor(at)), number(r.lostAt[at]), when)
	}
	s.add(block{ID: "tight-nodes", Title: "Nodes nearest their limits", Table: t, Caption: sentences(
		fmt.Sprintf("The margin is the least by which a node stayed above its lower limit%s, %s. A negative one is a broken limit, lower or upper.", r.under(), r.over()),
		"Nodes at their limit are ranked by the load lost there. Those that rest on it by design and lose none come last.",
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
