package randomnet_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"h2flow/internal/randomnet"
	"h2flow/physics"
	"h2flow/scenario"
)

func TestEveryCaseIsOneThatUsersCouldWrite(t *testing.T) {
	cases := []*scenario.Case{randomnet.Realistic(2, 3, 1), randomnet.Realistic(200, 48, 1)}
	for seed := range uint64(200) {
		cases = append(cases, randomnet.Hostile(seed))
	}
	for _, drawn := range cases {
		path, err := randomnet.Write(t.TempDir(), drawn)
		if err != nil {
			t.Fatal(err)
		}
		read, err := scenario.Load(path)
		if err != nil {
			t.Fatalf("%s: %v", drawn.Name, err)
		}
		parts := func(c *scenario.Case) []any {
			last, future := c.NewInputs(), must(c.Future(0, 0))
			future.Inputs(c.Steps-1, last)
			return []any{c.Network.Nodes, c.Network.Pipes, c.Network.Compressors, c.Network.Valves, c.Storages, c.Outages, c.FixedCost, last}
		}
		if diff := cmp.Diff(parts(drawn), parts(read), cmpopts.EquateApprox(1e-12, 0), cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("%s changes in its file:\n%s", drawn.Name, diff)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestHostileCasesCoverTheModel(t *testing.T) {
	seen := map[any]bool{}
	see := func(feature any, present bool) { seen[feature] = seen[feature] || present }
	least, most := math.Inf(1), 0.0
	for seed := range uint64(200) {
		c := randomnet.Hostile(seed)
		see(c.Network.Friction, true)
		see("loop", len(c.Network.Pipes) >= len(c.Network.Nodes))
		for _, valve := range c.Network.Valves {
			see(valve.Kind, true)
		}
		for i, unit := range c.Network.Compressors {
			see("head curve", unit.HeadCurve != nil)
			see("gas drive", unit.GasDriven)
			see("outage", slices.Contains(c.CompressorAvailable[i].Series, 0))
		}
		for _, available := range append(c.PipeAvailable, c.ValveAvailable...) {
			see("link out", slices.Contains(available.Series, 0))
		}
		for _, outage := range c.Outages {
			see(outage.Section, true)
		}
		for _, supply := range c.Supplies {
			see("switched electrolyser", supply.Switched && supply.PowerMax != nil && supply.ElectricityPrice != nil && c.CO2Price.Scale > 0)
		}
		for _, store := range c.Storages {
			see("cavern", store.IsCavern())
		}
		for _, demand := range c.Demands {
			least, most = min(least, demand.Flow.Scale), max(most, demand.Flow.Scale)
		}
	}
	for _, feature := range []any{
		"loop", "head curve", "gas drive", "outage", "cavern", physics.OpenValve, physics.ClosedValve, physics.CheckValve,
		physics.Regulator, physics.Resistor, physics.Nikuradse, physics.Colebrook, physics.Weymouth, physics.PanhandleA,
		physics.PanhandleB, physics.Power, "link out", "pipes", "valves", "compressors", "supplies", "storages", "switched electrolyser",
	} {
		if !seen[feature] {
			t.Errorf("no case has %v", feature)
		}
	}
	if most/least < 1e6 {
		t.Errorf("demands run from %g to %g kg/s, under six orders of magnitude", least, most)
	}
}

func TestASeedAlwaysGivesTheSameCase(t *testing.T) {
	for _, draw := range []func(uint64) *scenario.Case{
		randomnet.Hostile, func(seed uint64) *scenario.Case { return randomnet.Realistic(90, 5, seed) },
	} {
		first, again, other := randomnet.Text(draw(7)), randomnet.Text(draw(7)), randomnet.Text(draw(8))
		if first != again || first == other {
			t.Errorf("seed 7 repeats: %t; seed 8 differs: %t", first == again, first != other)
		}
	}
}

func TestRealisticNetworksHaveTheirSizeAndLoops(t *testing.T) {
	for _, nodes := range []int{24, 25, 26, 1000} {
		network := randomnet.Realistic(nodes, 1, 3).Network
		if loops := len(network.Pipes) + len(network.Compressors) - nodes + 1; len(network.Nodes) != nodes || loops < 1 {
			t.Errorf("asked for %d nodes, got %d with %d loops", nodes, len(network.Nodes), loops)
		}
	}
}

func TestShrinkLeavesOnlyWhatFails(t *testing.T) {
	c := randomnet.Realistic(30, 10, 1)
	before := randomnet.Text(c)
	small := randomnet.Shrink(c, func(c *scenario.Case) bool {
		return c.Steps >= 3 && slices.ContainsFunc(c.Network.Pipes, func(p physics.Pipe) bool { return p.ID == "p7" })
	})
	network := small.Network
	if small.Steps != 3 || len(network.Nodes) != 2 || len(network.Pipes) != 1 || network.Pipes[0].From+network.Pipes[0].To != 1 {
		t.Errorf("shrunk to %d steps of\n%s", small.Steps, randomnet.Text(small))
	}
	if randomnet.Text(c) != before {
		t.Error("the case that was given changed")
	}
}
