package gaslib

import (
	"math"
	"path/filepath"
	"regexp"
	"time"

	"h2flow/internal/importer/draft"
)

const nominationLasts = 24 * time.Hour

// terminal is a source or a sink, with what each nomination asks of it.
type terminal struct {
	record *draft.Record
	node   *draft.Node
	// entry, leastEntry and exit are normal m³/s, one for each nomination.
	entry, leastEntry, exit draft.Value
	enters, exits           bool
}

func (t *terminal) volume() float64 {
	sum := 0.0
	for _, flow := range t.entry {
		sum += flow
	}
	return sum
}

// bounds are the widest pressures that any nomination allows a node, and how many nominations speak of it.
type bounds struct {
	low, high float64
	count     int
	first     *draft.Record
}

func (n *network) readNominations(nominations []*element) {
	byNode := map[*draft.Node]*terminal{}
	for _, t := range n.terminals {
		byNode[t.node] = t
	}
	count := max(len(nominations), 1)
	if count*len(n.terminals) > draft.MaxValues {
		n.record(nominations[0], "scenario").Refuse("is one of too many: the series would pass the limit of %d values", draft.MaxValues)
		return
	}
	for _, t := range n.terminals {
		t.entry, t.leastEntry, t.exit = make(draft.Value, count), make(draft.Value, count), make(draft.Value, count)
	}
	if len(nominations) == 0 {
		n.nominateLimits()
		return
	}
	pressures := map[*draft.Node]*bounds{}
	for i, nomination := range nominations {
		for _, e := range nomination.children {
			if e.name != "node" && e.name != "innode" {
				n.Dropped.About("", "Entries of a nomination named <"+e.name+">")
				continue
			}
			r := n.record(e, "nominated node")
			if node := r.Node("id"); node != nil {
				n.readNominatedFlow(r, byNode[node], i)
				n.widen(pressures, r, node)
			}
		}
	}
	for _, node := range n.Nodes {
		if b := pressures[node]; b != nil && b.count >= count && !node.Narrow(b.low, b.high) {
			b.first.Refuse("has pressure bounds that lie outside those of the network")
		}
	}
	n.balance(count)
	n.setTime(nominations)
}

// nominateLimits stands in for a missing nomination.
func (n *network) nominateLimits() {
	n.Assumed.Add("No nomination (.scn) was given: each source offers its flowMax, and each sink asks for its flowMin")
	for _, t := range n.terminals {
		if t.enters = t.record.Kind == "source"; t.enters {
			t.entry[0] = max(n.quantity(t.record, "flowMax", volumeFlow), 0)
		} else {
			t.exits, t.exit[0] = true, max(n.quantityOr(t.record, "flowMin", volumeFlow, 0), 0)
		}
	}
}

func (n *network) readNominatedFlow(r *draft.Record, t *terminal, nomination int) {
	side := r.Text("type")
	if !r.Has("flow lower") && !r.Has("flow upper") {
		if r.Has("power lower") || r.Has("power upper") {
			r.Refuse("is nominated by power; give its flow")
		}
		return
	}
	if t == nil {
		r.Refuse("has a flow, but is neither a source nor a sink of the network")
		return
	}
	low := n.quantityOr(r, "flow lower", volumeFlow, 0)
	high := n.quantityOr(r, "flow upper", volumeFlow, low)
	if low > high {
		r.Refuse("has its lower flow above its upper one")
	}
	enters := side == "entry" || side != "exit" && t.record.Kind == "source"
	if high < 0 {
		enters, low, high = !enters, -high, -low
	}
	switch {
	case enters && low < high:
		t.leastEntry[nomination] = max(low, 0)
	case enters:
		n.Assumed.Add("An entry may deliver up to its nomination, and less when exits cannot be served")
	case low < high:
		n.Assumed.About(r.ID, "Exits with a range of flow ask for its upper end")
	}
	if enters {
		t.enters, t.entry[nomination] = true, high
	} else {
		t.exits, t.exit[nomination] = true, high
	}
}

func (n *network) widen(pressures map[*draft.Node]*bounds, r *draft.Record, node *draft.Node) {
	low, high := n.quantityOr(r, "pressure lower", pressure, 0), n.quantityOr(r, "pressure upper", pressure, math.Inf(1))
	b := pressures[node]
	if b == nil {
		b = &bounds{low: low, high: high, first: r}
		pressures[node] = b
	}
	if low != b.low || high != b.high {
		n.Assumed.About(node.ID, "Where nominations differ in their pressure bounds, the widest hold throughout")
	}
	b.low, b.high, b.count = min(b.low, low), max(b.high, high), b.count+1
}

// balance makes up for the rounding of a nomination whose entries fall just short of its exits.
func (n *network) balance(nominations int) {
	const rounding = 1e-4
	for i := range nominations {
		in, out := 0.0, 0.0
		for _, t := range n.terminals {
			in, out = in+t.entry[i], out+t.exit[i]
		}
		if shortfall := out/in - 1; shortfall > 1e-12 && shortfall < rounding {
			n.Assumed.Add("Entries that fell short of the exits by less than %v%% were raised to match", 100*rounding)
			for _, t := range n.terminals {
				t.entry[i] *= out / in
			}
		}
	}
}

var dateInName = regexp.MustCompile(`\d{4}-\d\d-\d\d`)

func (n *network) setTime(nominations []*element) {
	first := nominations[0]
	if date, err := time.Parse(time.DateOnly, dateInName.FindString(first.attribute("id")+" "+filepath.Base(first.file))); err == nil {
		n.Start = date
	}
	n.Interval, n.Steps = nominationLasts, len(nominations)*int(nominationLasts/n.Step)
	if len(nominations) > 1 {
		n.Assumed.Add("The %d nominations follow one another in the order given, each for one day", len(nominations))
	}
}

func (n *network) addFlows() {
	toMass := n.Gas.NormalDensity
	for _, t := range n.terminals {
		if t.enters {
			n.Supplies = append(n.Supplies, &draft.Supply{
				ID: t.node.ID, Node: t.node, FlowMax: t.entry.Times(toMass), FlowMin: t.leastEntry.Times(toMass),
			})
		}
		if t.exits {
			n.Demands = append(n.Demands, &draft.Demand{ID: t.node.ID, Node: t.node, Flow: t.exit.Times(toMass)})
		}
		if !t.enters && !t.exits {
			n.Assumed.About(t.node.ID, "Sources and sinks that no nomination names have no flow")
		}
	}
}
