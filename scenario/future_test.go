package scenario

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"
)

func mustDraw(t testing.TB, c *Case, seed uint64, k int) *Future {
	t.Helper()
	f, err := c.Future(seed, k)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func inputsAt(c *Case, source Source, step int) *Inputs {
	inputs := c.NewInputs()
	source.Inputs(step, inputs)
	return inputs
}

func inputsOf(c *Case, source Source) []*Inputs {
	all := make([]*Inputs, c.Steps)
	for step := range all {
		all[step] = inputsAt(c, source, step)
	}
	return all
}

func within(margin float64) cmp.Option { return cmpopts.EquateApprox(0, margin) }

// risky has a demand of 10 kg/s ± 20% with a memory of 5 h, a price of 4 ± 50%, and a supply that often fails.
func risky(t testing.TB, overrides ...string) *Case {
	t.Helper()
	return lineWith(t, append([]string{
		"time.steps=300",
		"uncertainty=[{target: demands.*.flow_kg_s, normal: 0.2, correlation_h: 5}, {target: pipes.*.diameter_in, normal: 0.1}," +
			"{target: supplies.import.price_per_kg, uniform: 0.5, correlation_h: 20}]",
		"failures=[{target: supplies.*, mtbf_h: 40, mttr_h: 10}]",
	}, overrides...)...)
}

func TestScenarioZeroIsTheCaseAsWritten(t *testing.T) {
	c := risky(t)
	f := mustDraw(t, c, 5, 0)
	want := &Inputs{
		SupplyMax: []float64{20}, SupplyMin: []float64{0}, SupplyPrice: []float64{4}, Demand: []float64{10},
		CompressorAvailable: []bool{}, SupplyInService: []bool{true}, StorageInService: []bool{}, PipeOut: []bool{false}, ValveOut: []bool{},
		SupplyCO2: []float64{0},
	}
	for _, source := range []Source{f, f.Forecast(3), f.Forecast(3).Sample(1)} {
		expect(t, "inputs", inputsAt(c, source, 200), want, exactly)
	}
	expect(t, "draws", []any{f.Case == c, len(f.Draws)}, []any{true, 0})
}

func TestProcessesAndOutagesHaveTheirStatistics(t *testing.T) {
	c := risky(t, "time.steps=200000")
	var demand, price []float64
	var up, failed, down, repaired float64
	all := inputsOf(c, mustDraw(t, c, 1, 1))
	for step, in := range all[1:] {
		demand, price = append(demand, in.Demand[0]), append(price, in.SupplyPrice[0])
		if all[step].SupplyInService[0] {
			up, failed = up+1, failed+1-in.SupplyMax[0]/20
		} else {
			down, repaired = down+1, repaired+in.SupplyMax[0]/20
		}
	}
	mean, deviation := stat.MeanStdDev(demand, nil)
	expect(t, "demand", []float64{mean, deviation}, []float64{10, 2}, within(0.05))
	expect(t, "memory", stat.Correlation(demand[1:], demand[:len(demand)-1], nil), math.Exp(-0.2), within(0.005))
	expect(t, "price", []float64{slices.Min(price), slices.Max(price), stat.StdDev(price, nil)}, []float64{2, 6, 2 / math.Sqrt(3)}, within(0.03))
	expect(t, "independence", stat.Correlation(demand, price, nil), 0.0, within(0.025))
	expect(t, "outages", []float64{failed / up, repaired / down}, []float64{1 - math.Exp(-1.0/40), 1 - math.Exp(-0.1)}, cmpopts.EquateApprox(0.05, 0))
}

func TestTheFirstStepIsStationaryAndInService(t *testing.T) {
	c := risky(t, "time.steps=1", "failures.0.mtbf_h=0.01")
	var demand, diameter []float64
	for k := 1; k <= 4000; k++ {
		f := mustDraw(t, c, 1, k)
		in := inputsAt(c, f, 0)
		demand, diameter = append(demand, in.Demand[0]), append(diameter, f.Case.Network.Pipes[0].Diameter)
		if !in.SupplyInService[0] || f.Draws[0].Target != "pipes.line.diameter_mm" || diameter[k-1] != 0.5*f.Draws[0].Factor {
			t.Fatalf("scenario %d: %+v, %+v", k, in, f.Draws)
		}
	}
	expect(t, "spreads", []float64{stat.StdDev(demand, nil), stat.StdDev(diameter, nil)}, []float64{2, 0.05}, cmpopts.EquateApprox(0.04, 0))
}

func TestAFutureDependsOnSeedScenarioAndNamesAlone(t *testing.T) {
	c := risky(t)
	trace := func(c *Case, seed uint64, k int) (values []float64) {
		f := mustDraw(t, c, seed, k)
		for _, in := range inputsOf(c, f)[:100] {
			values = append(values, in.Demand[len(in.Demand)-1], in.SupplyMax[len(in.SupplyMax)-1], in.SupplyPrice[len(in.SupplyPrice)-1])
		}
		return append(values, f.Case.Network.Pipes[0].Diameter)
	}
	changed := risky(t, "time.steps=100",
		"demands=[{id: new, node: town, flow_kg_s: 1}, {id: town, node: source, flow_t_h: 36}]",
		"supplies=[{id: new, node: town, flow_max_kg_s: 1}, {id: import, node: town, flow_max_kg_s: 20, price_per_kg: 4}]",
		"uncertainty=[{target: supplies.*.price_per_t, uniform: 0.5, correlation_h: 20}, {target: nodes.*.p_max_bar, normal: 0.01},"+
			"{target: pipes.line.diameter_mm, normal: 0.1}, {target: demands.town.flow_kg_s, normal: 0.2, correlation_h: 5}]")
	expect(t, "other elements, rules, order and length", trace(changed, 3, 4), trace(c, 3, 4))
	for _, other := range [][]float64{trace(c, 4, 3), trace(c, 3, 5), trace(c, 2, 4)} {
		if other[0] == trace(c, 3, 4)[0] {
			t.Error("another seed or scenario has the same future")
		}
	}
}

func TestTogetherAndStackedRules(t *testing.T) {
	c := lineWith(t, "demands.other={node: town, flow_kg_s: 5}", "uncertainty=[{target: demands.*.flow_kg_s, normal: 0.2, correlation_h: 3, together: true},"+
		"{target: nodes.*.p_max_bar, uniform: 0.1, together: true}, {target: pipes.line.length_km, normal: 0.03}, {target: pipes.*.length_km, normal: 0.04}]")
	var lengths []float64
	for k := 1; k <= 2000; k++ {
		f := mustDraw(t, c, 1, k)
		in, nodes := inputsAt(c, f, 2), f.Case.Network.Nodes
		if math.Abs(in.Demand[0]/in.Demand[1]-2)+math.Abs(nodes[0].PMax/nodes[1].PMax-7.0/6) > 1e-12 || len(f.Draws) != 3 {
			t.Fatalf("scenario %d: %v, %v", k, in.Demand, f.Draws)
		}
		lengths = append(lengths, f.Case.Network.Pipes[0].Length)
	}
	expect(t, "two rules on one target are independent", stat.StdDev(lengths, nil), 500.0, within(25))
}

func TestDrawnValuesStayWithinTheirLimits(t *testing.T) {
	c := mustLoad(t, everyKey, "uncertainty=[{target: nodes.*.*, normal: 1}, {target: pipes.*.*, normal: 1}, {target: compressors.*.*, normal: 1},"+
		"{target: valves.*.*, normal: 1}, {target: supplies.*.*, normal: 1}, {target: storages.*.*, normal: 1}, {target: gas.*, normal: 1}]")
	atLimit := 0
	for k := 1; k <= 300; k++ {
		f := mustDraw(t, c, 1, k)
		network, in := f.Case.Network, inputsAt(c, f, 0)
		unit, store, valve := network.Compressors[0], f.Case.Storages[0], network.Valves[1]
		ordered := [][]float64{
			{unit.Efficiency, 1, unit.RatioMax}, {unit.FlowMin, unit.FlowMax}, {store.Min, store.Initial, store.Capacity},
			{valve.DropMin, valve.DropMax}, {in.SupplyMin[0], in.SupplyMax[0]}, {1, network.Gas.HeatCapacityRatio},
		}
		for _, node := range network.Nodes {
			ordered = append(ordered, []float64{1, node.PMin, node.PMax}, []float64{1, node.PInitial})
		}
		if i := slices.IndexFunc(ordered, func(xs []float64) bool { return !slices.IsSorted(xs) }); i >= 0 || len(network.Pipes) != 3 {
			t.Fatalf("scenario %d: row %d of %v, %d pipes", k, i, ordered, len(network.Pipes))
		}
		factor := f.Draws[slices.IndexFunc(f.Draws, func(d Draw) bool { return d.Target == "compressors.booster.efficiency" })].Factor
		expect(t, "the recorded factor", 0.75*factor, unit.Efficiency)
		if unit.Efficiency == 1 {
			atLimit++
		}
	}
	expect(t, "share at the limit", float64(atLimit)/300, 0.369, within(0.08))
}

func TestStepsCanBeReadInAnyOrder(t *testing.T) {
	c := risky(t)
	want, f := inputsOf(c, mustDraw(t, c, 1, 1)), mustDraw(t, c, 1, 1)
	sample := f.Forecast(10).Sample(1)
	wantSampled := inputsOf(c, f.Forecast(10).Sample(1))
	for _, step := range rand.New(rand.NewPCG(1, 2)).Perm(c.Steps) {
		expect(t, "truth", inputsAt(c, f, step), want[step], exactly)
		expect(t, "the forecast of what has been seen", inputsAt(c, f.Forecast(step), step), want[step], exactly)
		expect(t, "sample", inputsAt(c, sample, step), wantSampled[step], exactly)
	}
}

func TestNothingOfTheFutureLeaks(t *testing.T) {
	const seen = 70
	c := risky(t)
	f := mustDraw(t, c, 1, 1)
	fork := f.Fork(seen, 2)
	truth, other := inputsOf(c, f), inputsOf(c, fork)
	expect(t, "the past", other[:seen+1], truth[:seen+1], exactly)
	if other[seen+1].Demand[0] == truth[seen+1].Demand[0] {
		t.Error("the fork does not part")
	}
	expect(t, "forecast", inputsOf(c, fork.Forecast(seen)), inputsOf(c, f.Forecast(seen)), exactly)
	expect(t, "sample", inputsOf(c, fork.Forecast(seen).Sample(1)), inputsOf(c, f.Forecast(seen).Sample(1)), exactly)
	if inputsAt(c, f.Forecast(seen).Sample(f.Seed), seen+1).Demand[0] == truth[seen+1].Demand[0] {
		t.Error("a sample with the world's seed is the truth")
	}
}

func TestTheForecastIsTheMeanOfWhatMayCome(t *testing.T) {
	const count = 4000
	c := risky(t, "uncertainty.0.normal=0.8")
	f := mustDraw(t, c, 1, 1)
	seen := slices.IndexFunc(inputsOf(c, f), func(in *Inputs) bool { return !in.SupplyInService[0] })
	for _, ahead := range []int{2, 30} {
		want := inputsAt(c, f.Forecast(seen), seen+ahead)
		for name, draw := range map[string]func(uint64) Source{
			"forks":   func(seed uint64) Source { return f.Fork(seen, seed) },
			"samples": f.Forecast(seen).Sample,
		} {
			var demand, price, up float64
			for seed := range uint64(count) {
				in := inputsAt(c, draw(seed), seen+ahead)
				demand, price, up = demand+in.Demand[0]/count, price+in.SupplyPrice[0]/count, up+in.SupplyMax[0]/20/count
			}
			expect(t, name, []float64{demand, price}, []float64{want.Demand[0], want.SupplyPrice[0]}, cmpopts.EquateApprox(0.035, 0))
			expect(t, name+" in service", []bool{up > 0.5, want.SupplyInService[0]}, []bool{ahead == 30, ahead == 30})
		}
	}
}

func TestAStepAllocatesNothing(t *testing.T) {
	c := risky(t)
	f, in, step := mustDraw(t, c, 1, 1), c.NewInputs(), 0
	expect(t, "allocations", testing.AllocsPerRun(200, func() {
		f.Inputs(step, in)
		f.Forecast(step).Inputs(step+24, in)
		f.Inputs(step+48, in)
		step++
	}), 0.0)
}

func BenchmarkStepOfTheExample(b *testing.B) {
	c, err := Example()
	if err != nil {
		b.Fatal(err)
	}
	f, in := mustDraw(b, c, 1, 1), c.NewInputs()
	for name, source := range map[string]Source{"truth": f, "forecast": f.Forecast(0)} {
		b.Run(name, func(b *testing.B) {
			for step := 0; b.Loop(); step++ {
				source.Inputs(step%c.Steps, in)
			}
		})
	}
}
