package scenario

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"h2flow/internal/input/schema"
	"h2flow/physics"
)

// plausible is the range, in SI, outside which a value is more often a mistake of unit than meant.
var plausible = []struct {
	section, stem string
	low, high     float64
}{
	{"nodes", "p_max", 1e5, 1000e5},
	{"pipes", "diameter", 0.005, 3},
	{"pipes", "length", 0, 3000e3},
	{"pipes", "roughness", 0, 0.01},
	{"compressors", "ratio_max", 1, 100},
	{"compressors", "power_max", 0, 2e9},
	{"compressors", "efficiency", 0.05, 1},
	{"compressors", "drive_efficiency", 0.05, 1},
	{"compressors", "loss_fraction", 0, 0.2},
	{"supplies", "electricity", 0, 200 * 3.6e6},
}

// warnOfLikelyMistakes warns of what is valid but unlikely to be meant.
func (l *loader) warnOfLikelyMistakes(c *Case) {
	for _, usual := range plausible {
		l.warnOfEach(usual.section, usual.stem, "is unusual; check the value and its unit", func(r *schema.Record) bool {
			x := r.SI(usual.stem, l.gas)
			return x < usual.low || x > usual.high
		})
	}
	l.warnOfEach("nodes", "p_initial", "is outside the node's bounds", func(r *schema.Record) bool {
		p := r.SI("p_initial", l.gas)
		return p < r.SI("p_min", l.gas)*(1-conversionError) || p > r.SI("p_max", l.gas)*(1+conversionError)
	})
	l.warnOfEach("pipes", "exponent", "has no effect unless physics.friction is power", func(*schema.Record) bool {
		return c.Network.Friction != physics.Power
	})
	for _, section := range []string{"pipes", "compressors", "valves"} {
		l.warnOfEach(section, "available", "counts as 1: a unit is either available or not", func(r *schema.Record) bool {
			return r.Text("available") == "" && r.Number("available") > 0 && r.Number("available") < 1
		})
	}
	l.warnOfEach("supplies", "flow_min", "has no effect with must_flow", func(r *schema.Record) bool {
		return r.Flag("must_flow") && r.Number("flow_min") > 0
	})
	usedBy := map[string][]string{"drop_min": {"regulator", "resistor"}, "drop_max": {"regulator"}, "drag": {"resistor"}, "flow": {"flow_control"}}
	for _, stem := range slices.Sorted(maps.Keys(usedBy)) {
		l.warnOfEach("valves", stem, "has no effect on a valve of this kind", func(r *schema.Record) bool {
			return r.Number(stem) > 0 && !slices.Contains(usedBy[stem], r.Text("kind"))
		})
	}
	if gas := l.root.Group("gas"); c.Network.Gas.Temperature() < 200 || c.Network.Gas.Temperature() > 400 {
		l.warn(gas.Place("temperature"), "gas: %s is unusual; check the value and its unit", gas.Quote("temperature"))
	}
	l.warnOfEach("uncertainty", "normal", "is a very wide spread; it is a share of the value, so 0.1 is 10%", func(r *schema.Record) bool { return r.Number("normal") > 1 })
	l.warnOfEach("storages", "volume", "holds its capacity only above 1000 bar; check the units of both", func(r *schema.Record) bool {
		densest, _ := c.Network.Gas.Density(1000e5)
		return r.SI("capacity", l.gas) > densest*r.SI("volume", l.gas)
	})
	for _, stem := range []string{"electricity_price", "electricity_co2"} {
		l.warnOfEach("supplies", stem, "has no effect without electricity_kwh_kg", func(r *schema.Record) bool { return r.Number("electricity") == 0 })
	}
	l.warnOfSuppliesThatCannotRun(c)
	l.warnOfCheapLostLoad(c)
	l.warnOfUndersupply(c)
}

// warnOfEach gives one warning for all the elements of a section that have the same likely mistake.
func (l *loader) warnOfEach(section, stem, complaint string, suspect func(*schema.Record) bool) {
	found := slices.DeleteFunc(slices.Clone(l.root.List(section)), func(r *schema.Record) bool { return !r.Has(stem) || !suspect(r) })
	if len(found) == 0 {
		return
	}
	if len(found) > 1 {
		complaint += fmt.Sprintf(" (and so in %d more)", len(found)-1)
	}
	l.warn(found[0].Place(stem), "%s: %s %s", found[0].Label(), found[0].Quote(stem), complaint)
}

func (p Profile) mean() float64 {
	if p.Series == nil {
		return p.Scale
	}
	sum := 0.0
	for _, x := range p.Series {
		sum += x
	}
	return p.Scale * sum / float64(len(p.Series))
}

func (l *loader) warnOfCheapLostLoad(c *Case) {
	cheapest := math.Inf(1)
	for i := range c.Supplies {
		sum, steps := 0.0, c.distinctSteps(&c.Supplies[i])
		for step := range steps {
			_, price := c.offerAsWritten(i, step)
			sum += price
		}
		cheapest = min(cheapest, sum/float64(steps))
	}
	for i, demand := range c.Demands {
		if record := l.root.List("demands")[i]; len(c.Supplies) > 0 && demand.LostLoad < cheapest {
			l.warn(record.Place("lost_load"), "%s: %s is below the mean price of every supply, so it is cheaper to shed than to serve", record.Label(), record.Quote("lost_load"))
			return
		}
	}
}

// component is a connected piece of the network that no gas can enter or leave. Flows are means over the run.
type component struct {
	nodes          []string
	demand, supply float64
	sourced, used  bool
}

func (l *loader) warnOfUndersupply(c *Case) {
	const farAbove, mostWarned = 1.5, 10
	partOf, parts := connectedComponents(&c.Network)
	for i, node := range c.Network.Nodes {
		partOf[i].demand += node.Loss
	}
	for _, demand := range c.Demands {
		partOf[demand.Node].demand += demand.Flow.mean()
		partOf[demand.Node].used = true
	}
	for _, supply := range c.Supplies {
		partOf[supply.Node].supply += supply.FlowMax.mean()
		partOf[supply.Node].sourced = true
	}
	for _, store := range c.Storages {
		partOf[store.Node].supply += min(store.WithdrawMax, (store.Initial-store.Min)/(float64(c.Steps)*c.Step.Seconds()))
		partOf[store.Node].sourced = true
	}
	before := len(l.warnings)
	for _, part := range parts {
		place, name := l.root.List("nodes")[l.nodes[part.nodes[0]]].Place("id"), "the network"
		if len(parts) > 1 {
			name = "the part of the network with " + someOf(part.nodes)
		}
		switch {
		case len(l.warnings) == before+mostWarned:
			return
		case !part.sourced && !part.used && len(part.nodes) == 1 && len(parts) > 1:
			l.warn(place, "nodes.%s is connected to nothing", part.nodes[0])
		case !part.sourced:
			l.warn(place, "%s has no supply and no storage; it lives on its linepack, then sheds its demand", name)
		case part.demand > farAbove*part.supply:
			l.warn(place, "%s has a mean demand of %.4g kg/s, far above the %.4g kg/s of its supply and storage; check their units", name, part.demand, part.supply)
		}
	}
}

func someOf(ids []string) string {
	const shown = 3
	if len(ids) <= shown {
		return strings.Join(ids, ", ")
	}
	return fmt.Sprintf("%s and %d more nodes", strings.Join(ids[:shown], ", "), len(ids)-shown)
}

// connectedComponents gives the component of each node, and all of them in the order of their first nodes.
func connectedComponents(network *physics.Network) (partOf, parts []*component) {
	parent := make([]int, len(network.Nodes))
	for i := range parent {
		parent[i] = i
	}
	find := func(node int) int {
		for ; parent[node] != node; node = parent[node] {
			parent[node] = parent[parent[node]]
		}
		return node
	}
	join := func(a, b int) {
		a, b = find(a), find(b)
		parent[max(a, b)] = min(a, b)
	}
	for _, pipe := range network.Pipes {
		join(pipe.From, pipe.To)
	}
	for _, unit := range network.Compressors {
		join(unit.From, unit.To)
	}
	for _, valve := range network.Valves {
		if valve.Kind != physics.ClosedValve {
			join(valve.From, valve.To)
		}
	}
	partOf = make([]*component, len(parent))
	for i, node := range network.Nodes {
		if find(i) == i {
			partOf[i] = &component{}
			parts = append(parts, partOf[i])
		}
		partOf[i] = partOf[find(i)]
		partOf[i].nodes = append(partOf[i].nodes, node.ID)
	}
	return partOf, parts
}
