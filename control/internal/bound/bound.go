package bound

import (
	"context"
	"errors"
	"math"
	"slices"

	"h2flow/control"
	"h2flow/internal/solver/lp"
	"h2flow/scenario"
)

const (
	// A longer run is bounded in windows of this many steps.
	boundWindow = 1024
	// The program that prices the stocks between windows has about this many coarse periods,
	coarsePeriods = 1024
	// and single steps this far to either side of a seam, where linepack's price changes by the hour.
	seamSteps = 16

	// Relief below this, in kg/s, is rounding.
	reliefTolerance = 1e-6
	// A node's loss is cut at this pressure, in Pa, or a little above.
	lossCutPressure = 1.02e5
)

var errBoundUnsolved = errors.New("the lower bound's linear program could not be solved")

// LowerBound is a total cost that no run from the initial state goes below while it keeps the minimum flows
// and pressure bounds. Where it finds that no run can keep them, it leaves out the minimum flows and the lower
// pressure bounds. It is -Inf where a compressor without any limit is paid for its electricity.
//
// Every such run is a feasible point of the program solved here, and costs at least as much there: pipes carry
// any flow, linepack is a storage between its least and its most, and compression is free. A long run is cut
// into windows that buy their opening stocks and sell their closing ones. A real run buys what it sold, so at
// any prices the windows' sum is still a bound (Lagrangian relaxation); good prices only make it tight.
func LowerBound(ctx context.Context, c *scenario.Case, source scenario.Source, initial *control.State) (float64, error) {
	b := newBounder(c, source, initial)
	if b.strict {
		if bound, err := b.solve(ctx); err != nil || !b.relieved {
			return bound, err
		}
	}
	b.loosen()
	return b.solve(ctx)
}

type bounder struct {
	*layout
	source  scenario.Source
	initial *control.State
	inputs  *scenario.Inputs
	opening []float64 // the initial stocks, in kg
	limits  []poolLimits
	// mostPower is what each compressor can take, in W.
	mostPower []float64
	// A strict bound assumes minimum flows and lower pressure bounds. relieved says that they could not be kept.
	strict, relieved bool
}

func newBounder(c *scenario.Case, source scenario.Source, initial *control.State) *bounder {
	b := &bounder{layout: newLayout(c), source: source, initial: initial, inputs: c.NewInputs()}
	b.opening = b.stocksOf(initial)
	r, feasible := narrowRanges(c, peakInputs(c, source), initial.Pressure)
	if !feasible {
		r = newRanges(c, b.inputs, initial.Pressure)
	}
	b.strict, b.limits = feasible, b.poolLimits(r.pressure)
	for i := range c.Network.Nodes {
		if node := &c.Network.Nodes[i]; node.PMin <= lossCutPressure {
			b.limits[b.islandOf[i]].losses.lo -= node.Loss
		}
	}
	for i := range c.Network.Compressors {
		unit := &c.Network.Compressors[i]
		flow, power := r.compressorLimits(i)
		b.mostPower = append(b.mostPower, power)
		losses := &b.limits[b.islandOf[unit.From]].losses
		if unit.LossFraction > 0 {
			losses.hi += unit.LossFraction * flow
		}
		if unit.GasDriven {
			losses.hi += unit.FuelPerEnergy(&c.Network.Gas) * power
		}
	}
	return b
}

func peakInputs(c *scenario.Case, source scenario.Source) *scenario.Inputs {
	peak, inputs := c.NewInputs(), c.NewInputs()
	for step := range c.Steps {
		source.Inputs(step, inputs)
		for i, most := range inputs.SupplyMax {
			peak.SupplyMax[i] = max(peak.SupplyMax[i], most)
		}
		for i, demand := range inputs.Demand {
			peak.Demand[i] = max(peak.Demand[i], demand)
		}
	}
	return peak
}

func (b *bounder) loosen() {
	b.strict = false
	most := b.linepack(func(node int) float64 { return max(b.c.Network.Nodes[node].PMax, b.initial.Pressure[node]) })
	for i := range b.limits {
		b.limits[i].linepack, b.limits[i].losses.lo = interval{0, most[i]}, 0
	}
}

func (b *bounder) solve(ctx context.Context) (float64, error) {
	prices, err := b.seamPrices()
	if err != nil {
		return 0, err
	}
	bound := 0.0
	for i, level := range b.opening {
		bound += b.finalValue(i) * level
	}
	r := b.newReach(b.initial, false)
	for w := range len(prices) - 1 {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		from := w * boundWindow
		steps := ladder{{length: 1}}.cut(nil, from, min(from+boundWindow, b.c.Steps))
		solver, periods, err := b.window(steps, r, prices[w], prices[w+1])
		if err != nil {
			return 0, err
		}
		bound += solver.Objective() * hour
		for _, p := range periods {
			bound += p.demandValue(&p.outlook) - b.compressorEarnings(&p.outlook)
			b.relieved = b.relieved || slices.ContainsFunc(p.pools, func(p pool) bool { return p.used(solver) > reliefTolerance })
		}
	}
	return bound, nil
}

// seamPrices has the stocks' prices before each window and after the last. The first is nil: the initial
// stocks are given, not bought.
func (b *bounder) seamPrices() ([][]float64, error) {
	final := make([]float64, len(b.opening))
	for i := range final {
		final[i] = b.finalValue(i)
	}
	prices := [][]float64{nil}
	if b.c.Steps <= boundWindow {
		return append(prices, final), nil
	}
	coarse, single := ladder{{length: min(b.c.Steps/coarsePeriods, boundWindow)}}, ladder{{length: 1}}
	var spans []span
	from := 0
	for seam := boundWindow; seam < b.c.Steps; seam += boundWindow {
		spans = coarse.cut(spans, from, seam-seamSteps)
		from = min(seam+seamSteps, b.c.Steps)
		spans = single.cut(spans, seam-seamSteps, from)
	}
	solver, periods, err := b.window(coarse.cut(spans, from, b.c.Steps), b.newReach(b.initial, false), nil, final)
	if err != nil {
		return nil, err
	}
	for _, p := range periods[1:] {
		if p.first%boundWindow == 0 {
			values := make([]float64, len(p.stocks))
			for i, s := range p.stocks {
				values[i] = s.openingValue(solver)
			}
			prices = append(prices, values)
		}
	}
	return append(prices, final), nil
}

// window solves the relaxation over some periods, with the stocks bought and sold at the given prices.
func (b *bounder) window(spans []span, r *reach, bought, sold []float64) (*lp.Solver, []*farPeriod, error) {
	var model lp.Model
	opening := addLevels(&model, len(b.opening))
	periods, levels := make([]*farPeriod, len(spans)), opening
	for k := range periods {
		periods[k] = b.addFarPeriod(&model, levels, nil)
		levels = periods[k].levels()
	}
	solver := lp.NewSolver(&model, lp.Options{})
	floors := slices.Clone(r.floor)
	for k, p := range periods {
		p.read(b.c, b.source, spans[k], b.inputs)
		if !b.strict {
			clear(p.supplyMin)
		}
		b.loadFarPeriod(solver, p, b.limits, r, 1)
		b.payCaverns(solver, p)
	}
	for i, column := range opening {
		solver.SetCost(levels[i], -sold[i])
		if bought == nil {
			solver.SetBounds(column, b.opening[i]/hour, b.opening[i]/hour)
			continue
		}
		least, most := solver.Bounds(levels[i])
		if i < len(floors) {
			least = floors[i] / hour
		}
		solver.SetBounds(column, least, most)
		solver.SetCost(column, bought[i])
	}
	if solver.Solve() != lp.Optimal {
		return nil, nil, errBoundUnsolved
	}
	return solver, periods, nil
}

// payCaverns lets caverns take the most electricity that they can while its price is negative.
func (b *bounder) payCaverns(solver *lp.Solver, p *farPeriod) {
	if p.electricityPrice >= 0 {
		return
	}
	for i := range b.c.Storages {
		store := &b.c.Storages[i]
		energy := store.InjectionEnergy(&b.c.Network.Gas, store.Capacity, b.c.Network.Nodes[store.Node].PMin)
		b.priceInjection(solver, &p.trade, &p.outlook, i, energy, 1)
	}
}

// compressorEarnings is the most that the compressors can be paid for taking electricity.
func (b *bounder) compressorEarnings(o *outlook) float64 {
	earnings := 0.0
	for i, power := range b.mostPower {
		if unit := &b.c.Network.Compressors[i]; o.electricityPrice < 0 && !unit.GasDriven && !o.compressorOut[i] {
			earnings += math.Max(0, -o.electricityPrice*power-unit.RunningCost) * o.seconds
		}
	}
	return earnings
}
