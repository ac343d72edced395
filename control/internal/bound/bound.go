package bound

import (
	"context"
	"errors"
	"math"
	"slices"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/scenario"
)

var errLimitsClash = errors.New("the lower bound's program has no feasible point")

// LowerBound is a total cost that no run from the initial state goes below while it keeps the pressure bounds and the
// supplies' minimum flows and ramps. Where it finds that no run can keep them, it leaves out first the pipes, and
// then the minimum flows, the ramps and the lower pressure bounds.
func LowerBound(ctx context.Context, c *scenario.Case, source scenario.Source, initial *control.State) (float64, error) {
	b := newBounder(c, source, initial)
	if !b.narrow() {
		return b.looseBound(ctx)
	}
	islands := b.zones(1)
	least := b.fit(ctx, islands)
	pooled, err := b.sum(ctx, least)
	if errors.Is(err, errLimitsClash) {
		return b.looseBound(ctx)
	}
	if err != nil || len(b.links) == 0 || least.total > mostEffort/4 || !b.narrowByCells(ctx) {
		return pooled, err
	}
	e, found := b.sharpest(ctx, len(islands.grid.Capacity))
	if !found {
		return pooled, ctx.Err()
	}
	piped, err := b.sum(ctx, e)
	if errors.Is(err, errLimitsClash) {
		return pooled, nil
	}
	// Shorter windows lose more at their seams, so the pipes need not raise the bound.
	return max(pooled, piped), err
}

// bounder is one scenario's network and inputs.
type bounder struct {
	network
	source       scenario.Source
	inputs, peak *scenario.Inputs
	// mostFlow is what a step lets each running compressor carry.
	mostFlow []float64
	// price is a typical price of gas, and dear one above all that the case pays.
	price, dear float64
}

func newBounder(c *scenario.Case, source scenario.Source, initial *control.State) *bounder {
	b := &bounder{source: source, inputs: c.NewInputs(), peak: peakInputs(c, source)}
	b.initial, b.flowScale = initial, model.FlowScale(c, b.peak)
	m := model.New(false)
	period := m.AddPeriod(model.NewGrid(c, b.flowScale), nil)
	for i := range period.Compressors {
		period.SetMode(i, model.On)
		b.mostFlow = append(b.mostFlow, m.Upper[period.Compressors[i].Flow])
	}
	b.ranges = newRanges(c, b.peak, b.mostFlow, initial.Pressure)
	b.potential = newPotential(&c.Network.Gas, b.pressure)

	b.price = math.Abs(c.GasValue)
	for _, price := range b.peak.SupplyPrice {
		b.price = max(b.price, price)
	}
	if b.price == 0 {
		b.price = 1
	}
	b.dear = b.price
	for i := range c.Demands {
		b.dear = max(b.dear, c.Demands[i].LostLoad)
	}
	b.dear *= 10
	return b
}

// looseBound has no pipes, minimum flows, ramps or lower pressure bounds. Doing nothing is then feasible.
func (b *bounder) looseBound(ctx context.Context) (float64, error) {
	c := *b.c
	c.Supplies, c.Network.Nodes = slices.Clone(c.Supplies), slices.Clone(c.Network.Nodes)
	for i := range c.Supplies {
		c.Supplies[i].Ramp = unlimited
	}
	for i, pressure := range b.initial.Pressure {
		c.Network.Nodes[i].PMax = max(c.Network.Nodes[i].PMax, pressure)
	}
	b.ranges, b.loose = newRanges(&c, b.peak, b.mostFlow, b.initial.Pressure), true
	islands := b.zones(1)
	clear(islands.grid.FillMin)
	return b.sum(ctx, b.fit(ctx, islands))
}

// sum adds up the windows. The last one credits the final inventory.
func (b *bounder) sum(ctx context.Context, e effort) (float64, error) {
	inventory := b.initial.Linepack
	for _, level := range b.initial.StorageLevel {
		inventory += level
	}
	bound, w := b.c.GasValue*inventory, b.newWindow()
	var opening *seam
	for first := 0; first < b.c.Steps; first += e.steps {
		w.pose(e, first, min(first+e.steps, b.c.Steps), opening)
		part, closing, err := w.solve(ctx, e)
		if err != nil {
			return 0, err
		}
		bound, opening = bound+part, closing
	}
	return bound, nil
}
