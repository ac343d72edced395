package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func expectToReload(t *testing.T, c *Case) (stored map[string][]byte) {
	t.Helper()
	stored = c.Files()
	again := mustLoad(t, writeFiles(t, stored))
	expect(t, "differences", c.Differences(again), []string(nil))
	if len(c.Network.Nodes) < 100 && c.Steps < 100 {
		expect(t, "case", again, c, exactly)
		expect(t, "draws", mustDraw(t, again, 7, 3).Draws, mustDraw(t, c, 7, 3).Draws, exactly)
		expect(t, "inputs", inputsOf(again, mustDraw(t, again, 7, 3)), inputsOf(c, mustDraw(t, c, 7, 3)), exactly)
	}
	return stored
}

func TestAStoredCaseReloadsBitForBit(t *testing.T) {
	expectToReload(t, mustLoad(t, everyKey))
	expectToReload(t, mustLoad(t, everyKey, "time.steps=1", "pipes.line.length_mi=33.3333333333333", "uncertainty.0=null", "name=007"))
	expectToReload(t, mustLoad(t, everyKey, "time.step=7m", "demands.town.flow_mmcfd=load"))
	expectToReload(t, lineWith(t, `nodes.x={id: "#=a, b: 'c'", p_min_barg: 0.02, p_max_psi: 100}`))
	for _, name := range []string{"Preis [€/MWh]", "=1+1", "time of day", "start", "hour", "2024", "series_1"} {
		folder := writeFiles(t, files{"case.yaml": line + "series: s.csv", "s.csv": "step;" + name + ";b\n0;0,1;1\n1;1,234;2\n2;3;3\n"})
		expectToReload(t, mustLoad(t, folder, "demands.town.flow_kg_s={series: '"+name+"'}", "supplies.import.price_per_kg=b"))
	}
}

// chain is a case of so many nodes in a row, with its sections in tables and a rule for each demand.
func chain(nodes int) files {
	var node, pipe, demand strings.Builder
	for i := range nodes {
		fmt.Fprintf(&node, "=%d,30,70\n", i)
		fmt.Fprintf(&pipe, "%d,=%d,=%d,1.5,500\n", i, i, (i+1)%nodes)
		fmt.Fprintf(&demand, "%d,=%d,0.001\n", i, i)
	}
	return files{
		"case.yaml": "time: {start: 2024-01-01, step: 1h, steps: 3}\nnodes: n.csv\npipes: p.csv\ndemands: d.csv\n" +
			"uncertainty: [{target: pipes.*.length_km, normal: 0.1}]\n",
		"n.csv": "id,p_min_bar,p_max_bar\n" + node.String(),
		"p.csv": "id,from,to,length_km,diameter_mm\n" + pipe.String(),
		"d.csv": "id,node,flow_kg_s\n" + demand.String(),
	}
}

func TestALargeCaseIsStoredAsTables(t *testing.T) {
	stored := expectToReload(t, mustLoad(t, writeFiles(t, chain(mostInlineElements/3+1)), "pipes.7.length_mi=1"))
	if text := string(stored["nodes.csv"]); !strings.Contains(text, `"=7"`) || strings.Contains(text, "\n=") {
		t.Errorf("an id could be taken for a formula: %.80s", text)
	}
}

func TestLongSeriesAreStoredInSeveralFiles(t *testing.T) {
	folder := writeFiles(t, files{"case.yaml": line + "series: s.csv", "s.csv": "day,a,b\n0,1,2\n6,3,4\n"})
	stored := expectToReload(t, mustLoad(t, folder, "time.step=1s", "time.steps=1e6", "demands.town.flow_kg_s=a", "supplies.import.price_per_kg=b"))
	if stored["series-1.csv"] == nil {
		t.Error("the series were stored with their stamps")
	}
}

func TestHashAndDifferences(t *testing.T) {
	base := mustLoad(t, everyKey)
	for override, want := range map[string][]string{
		"name=other":                     nil,
		"pipes.line.length_m=60000":      nil,
		"nodes.gate.elevation_m=0":       nil,
		"time.step=1800s":                nil,
		"time.steps=4":                   {"time.steps: 4, not 6"},
		"pipes.line.length_m=500":        {"pipes.line.length_km: 0.5, not 60"},
		"pipes.line.one_way=false":       {"pipes.line.one_way: the default, not true"},
		"valves.filter=null":             {"valves.filter: removed"},
		"uncertainty.1.uniform=0.2":      {"uncertainty.1.uniform: 0.2, not 0.05"},
		"demands.town.flow_kg_s.scale=1": {"demands.town.flow_kg_s: {series: load, scale: 1}, not {series: load, scale: 40}"},
		"electricity_price_per_mwh=load": {"electricity_price_per_mwh: its series has 0.8, not 60, at 2024-06-01T00:00:00Z"},
	} {
		other := mustLoad(t, everyKey, override)
		expect(t, override, base.Differences(other), want)
		expect(t, override+" keeps the hash", base.Hash() == other.Hash(), want == nil)
	}
	swapped := lineWith(t, "nodes=[{id: town, p_min_bar: 20, p_max_bar: 60}, {id: source, p_min_bar: 30, p_max_bar: 70}]")
	expect(t, "order", lineWith(t).Differences(swapped), []string{"the elements are in another order"})
}

// BenchmarkLoad shows that the time for an element does not grow with the case.
func BenchmarkLoad(b *testing.B) {
	for _, nodes := range []int{900, 9000} {
		tables := writeFiles(b, chain(nodes))
		for form, folder := range map[string]string{"tables": tables, "yaml": writeFiles(b, mustLoad(b, tables).Files())} {
			b.Run(fmt.Sprint(form, "/", 3*nodes), func(b *testing.B) {
				for b.Loop() {
					mustLoad(b, folder)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(3*nodes*b.N), "ns/element")
			})
		}
	}
}

// Run folders are resumed and replayed by later versions, so a case keeps its hash and a seed its futures.
func TestHashAndFuturesStayAsTheyAre(t *testing.T) {
	c := risky(t)
	f := mustDraw(t, c, 1, 2)
	outage := slices.IndexFunc(inputsOf(c, f), func(in *Inputs) bool { return !in.SupplyInService[0] })
	expect(t, "format 1", []any{c.Hash()[:16], f.Draws[0].Factor, inputsAt(c, f, 9).Demand[0], outage}, []any{"2686974c6839b8b8", 1.254517300568013, 10.663223772502759, 15})
}
