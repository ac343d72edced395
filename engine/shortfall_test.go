package engine_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/randomnet"
	"h2flow/physics"
	"h2flow/scenario"
	"h2flow/storage"
)

var interventions = flag.Int("interventions", 120, "how many strained networks to ease")

// In this chain the plant can serve the town's 3 kg/s, until an override takes something away.
const plantToTown = `
format: 1
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 48}
nodes:
  - {id: a, p_min_bar: 25, p_max_bar: 30}
  - {id: b, p_min_bar: 30, p_max_bar: 60}
  - {id: c, p_min_bar: 30, p_max_bar: 60}
  - {id: d, p_min_bar: 30, p_max_bar: 60}
compressors: [{id: k, from: a, to: b, ratio_max: 2.5, when_off: closed}]
pipes:
  - {id: wide, from: b, to: c, length_km: 40, diameter_mm: 400}
  - {id: thin, from: c, to: d, length_km: 10, diameter_mm: 250}
supplies: [{id: plant, node: a, flow_max_kg_s: 5, price_per_kg: 3}]
demands: [{id: town, node: d, flow_kg_s: 3, lost_load_per_kg: 10}]
`

// naming is a policy that makes the same decision in every step.
type naming struct {
	control.Rule
	decide func(*control.Decision)
}

func (p naming) Decide(_ *control.Observation, decision *control.Decision) error {
	p.decide(decision)
	return nil
}

func TestShortfallsNameTheirCause(t *testing.T) {
	const (
		weak, thin = "supplies.plant.flow_max_kg_s=2", "pipes.thin.diameter_mm=100"
		tank       = "storages=[{id: tank, node: c, capacity_kg: 1e6, inject_max_kg_s: 1, "
	)
	out := func(target string) string {
		return "outages=[{target: " + target + ", from: 2024-01-01T02:00Z, until: 2025-01-01}]"
	}
	serve := func(flow float64) func(*control.Decision) {
		return func(d *control.Decision) { d.Demand[0] = control.At(flow) }
	}
	for _, c := range []struct {
		want      string
		overrides []string
		decide    func(*control.Decision)
	}{
		{want: "supply supplies.plant flow_max", overrides: []string{weak}},
		{want: "supply supplies.plant stock", overrides: []string{"supplies.plant.stock_kg=20000"}},
		{want: "storage storages.tank empty", overrides: []string{weak, tank + "initial_kg: 5000, withdraw_max_kg_s: 2}]"}},
		{want: "storage storages.tank rate", overrides: []string{weak, tank + "initial_kg: 1e6, withdraw_max_kg_s: 0.5}]"}},
		{want: "pipe pipes.thin friction", overrides: []string{thin}},
		{want: "pipe pipes.thin friction", overrides: []string{thin, "physics.max_segment_km=2", "physics.linepack=false"}},
		{want: "pipe pipes.thin friction", overrides: []string{thin, tank + "initial_kg: 0, withdraw_max_kg_s: 2}]"}},
		{want: "pipe pipes.wide friction", overrides: []string{"pipes.wide.diameter_mm=120"}},
		{want: "compressor compressors.k flow", overrides: []string{"compressors.k.flow_max_kg_s=2"}},
		{want: "compressor compressors.k power", overrides: []string{"compressors.k.power_max_mw=0.2"}},
		{want: "compressor compressors.k ratio", overrides: []string{"compressors.k.ratio_max=1.02"}},
		{want: "outage compressors.k out", overrides: []string{out("compressors.k")}},
		{want: "outage compressors.k out", overrides: []string{out("compressors.k"), "compressors.k.when_off=bypass", "nodes.a.p_max_bar=31"}},
		{want: "outage supplies.plant out", overrides: []string{out("supplies.plant")}},
		{want: "outage pipes.wide out", overrides: []string{out("pipes.wide")}},
		{want: "outage pipes.twin out", overrides: []string{thin, "pipes.twin={from: b, to: d, length_km: 45, diameter_mm: 300}", out("pipes.twin")}},
		{want: "outage storages.tank out", overrides: []string{weak, tank + "initial_kg: 1e6, withdraw_max_kg_s: 2}]", out("storages.tank")}},
		{want: "valve valves.v resistor", overrides: []string{"pipes.thin=null", "valves=[{id: v, from: c, to: d, kind: resistor, drag: 500, diameter_mm: 50}]"}},
		{want: "price supplies.plant price", overrides: []string{"supplies.plant.price_per_kg=12"}},
		{want: "policy demands.town withheld", decide: serve(1)},
		{want: "policy compressors.k off", decide: func(d *control.Decision) { d.Running[0] = control.Stop }},
		{want: "policy supplies.plant off", overrides: []string{"supplies.plant.start_cost=1"}, decide: func(d *control.Decision) { d.SupplyRunning[0] = control.Stop }},
		// A policy that only foresees a limit is not to blame for it.
		{want: "supply supplies.plant flow_max", overrides: []string{weak, "physics.linepack=false"}, decide: serve(1.99)},
	} {
		loaded, err := scenario.Parse("chain.yaml", []byte(plantToTown), c.overrides...)
		if err != nil {
			t.Fatal(err)
		}
		var policy control.Policy = control.Rule{}
		if c.decide != nil {
			policy = naming{decide: c.decide}
		}
		result, total := runCase(t, loaded, policy), 0.0
		for _, record := range result.records {
			for _, s := range record.Shortfalls {
				if got := s.Cause + " " + s.Section + "." + s.Element + " " + s.Binding; got != c.want {
					t.Errorf("%v, step %d: %s, want %s", c.overrides, record.Step, got, c.want)
				}
				total += s.Unserved
			}
		}
		if unserved := result.summary.Unserved; unserved == 0 || math.Abs(total-unserved) > 1e-5*unserved {
			t.Errorf("%v: the shortfalls add up to %v kg of %v", c.overrides, total, unserved)
		}
	}
}

// strained is a realistic network with more demand, and one to three kinds of element weakened at random.
func strained(seed uint64) *scenario.Case {
	dice := rand.New(rand.NewPCG(seed, 17))
	c := randomnet.Realistic(4+dice.IntN(50), 24, seed)
	network, share := &c.Network, func() float64 { return 0.15 + 0.7*dice.Float64() }
	network.Linepack = dice.IntN(4) > 0
	for range 1 + dice.IntN(3) {
		switch unit := &network.Compressors[dice.IntN(len(network.Compressors))]; dice.IntN(8) {
		case 0, 1:
			for range 1 + len(network.Pipes)/4 {
				network.Pipes[dice.IntN(len(network.Pipes))].Diameter *= share()
			}
		case 2:
			for i := range c.Supplies {
				c.Supplies[i].FlowMax.Scale *= share() * 0.7
			}
		case 3:
			for i := range c.Supplies {
				c.Supplies[i].FlowMax.Scale *= 0.55
			}
			c.Storages[0].Initial = c.Storages[0].Min
		case 4:
			unit.FlowMax *= share() / 2
		case 5:
			unit.PowerMax, unit.RatioMax = unit.PowerMax*share()/4, 1+share()/2
		case 6:
			counts := map[string]int{"pipes": len(network.Pipes), "compressors": len(network.Compressors), "supplies": len(c.Supplies), "storages": len(c.Storages)}
			section := []string{"pipes", "compressors", "supplies", "storages"}[dice.IntN(4)]
			c.Outages = append(c.Outages, scenario.Outage{Section: section, Element: dice.IntN(counts[section]), From: dice.IntN(6), Until: c.Steps})
		case 7:
			for i := range c.Supplies {
				c.Supplies[i].Price.Scale += 20 * share()
			}
		}
	}
	for i := range c.Demands {
		c.Demands[i].Flow.Scale *= 1.2
	}
	return c
}

// ease changes only the element that a shortfall names.
func ease(c *scenario.Case, s engine.Shortfall) {
	const by = 1.2
	network := &c.Network
	at := map[string]int{
		"pipes":       slices.IndexFunc(network.Pipes, func(e physics.Pipe) bool { return e.ID == s.Element }),
		"compressors": slices.IndexFunc(network.Compressors, func(e physics.Compressor) bool { return e.ID == s.Element }),
		"supplies":    slices.IndexFunc(c.Supplies, func(e scenario.Supply) bool { return e.ID == s.Element }),
		"storages":    slices.IndexFunc(c.Storages, func(e storage.Storage) bool { return e.ID == s.Element }),
	}[s.Section]
	switch s.Cause + " " + s.Binding {
	case "outage out":
		c.Outages = slices.DeleteFunc(c.Outages, func(o scenario.Outage) bool { return o.Section == s.Section && o.Element == at })
	case "pipe friction": // shorter, so that it holds no more gas than before
		network.Pipes[at].Length /= by
	case "compressor ratio", "compressor power", "compressor flow": // two may bind at once
		unit := &network.Compressors[at]
		unit.RatioMax, unit.PowerMax, unit.FlowMax = by*unit.RatioMax, by*unit.PowerMax, by*unit.FlowMax
	case "supply flow_max":
		c.Supplies[at].FlowMax.Scale *= by
	case "price price":
		c.Supplies[at].Price.Scale = 1
	case "storage rate": // with more stock, or it would only be empty sooner
		c.Storages[at].WithdrawMax, c.Storages[at].Initial = by*c.Storages[at].WithdrawMax, min(by*c.Storages[at].Initial, c.Storages[at].Capacity)
	case "storage empty":
		c.Storages[at].Initial = c.Storages[at].Capacity
	}
}

// TestEasingTheNamedElementHelps takes the reason that most of a network's shortfall has, and requires a fall both of
// the whole shortfall and of that of the demands which named it. For a long run:
//
//	go test ./engine -run EasingTheNamed -interventions 2000 -v
func TestEasingTheNamedElementHelps(t *testing.T) {
	tried, helped, all, allHelped := map[string]int{}, map[string]int{}, 0, 0
	for seed := uint64(1); all < *interventions; seed++ {
		before := runCase(t, strained(seed), control.Rule{})
		if before.summary.Unserved < 1e-4*before.summary.Demand {
			continue
		}
		var main engine.Shortfall
		byReason, named := map[engine.Shortfall]float64{}, map[engine.Shortfall][]string{}
		for _, record := range before.records {
			for _, s := range record.Shortfalls {
				reason := engine.Shortfall{Cause: s.Cause, Element: s.Element, Section: s.Section, Binding: s.Binding}
				byReason[reason], named[reason] = byReason[reason]+s.Unserved, append(named[reason], s.Demand)
				if byReason[reason] > byReason[main] {
					main = reason
				}
			}
		}
		ofNamed := func(o *outcome) (kg float64) {
			for _, record := range o.records {
				for _, s := range record.Shortfalls {
					if slices.Contains(named[main], s.Demand) {
						kg += s.Unserved
					}
				}
			}
			return kg
		}
		eased := strained(seed)
		ease(eased, main)
		after, least := runCase(t, eased, control.Rule{}), 1e-3*byReason[main]
		all, tried[main.Cause] = all+1, tried[main.Cause]+1
		if after.summary.Unserved < before.summary.Unserved-least && ofNamed(after) < ofNamed(before)-least {
			allHelped, helped[main.Cause] = allHelped+1, helped[main.Cause]+1
		} else {
			t.Logf("network %d: easing %+v takes the shortfall from %.0f to %.0f kg, and that of its demands from %.0f to %.0f",
				seed, main, before.summary.Unserved, after.summary.Unserved, ofNamed(before), ofNamed(after))
		}
	}
	t.Logf("helped in %d of %d: %v of %v", allHelped, all, helped, tried)
	if float64(allHelped) < 0.95*float64(all) || len(tried) < 6 {
		t.Error("easing must help in 95% of the networks, and six causes must be met")
	}
}
