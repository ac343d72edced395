package plan

import (
	"math"

	"h2flow/internal/model"
	"h2flow/internal/solver/ipm"
	"h2flow/internal/solver/nlp"
	"h2flow/scenario"
)

// program is the model of one plan, and its solver.
type program struct {
	m      *model.Model
	solver ipm.Solver
	precision
	// blocks has the periods of each future.
	blocks [][]*period
	// shares is what the futures have in common, by held period and supply.
	shares []nlp.Var
	// price is a typical price of gas, and dear one above all that the case pays. It is put on breaking a rule.
	price, dear float64
	bypassed    []bool
	stations    [][]int
	saved       iterate
}

// period is one of the model's, with its place in time and in the program.
type period struct {
	*model.Period
	place
}

// A lost load above this many typical prices counts as that. It is still avoided at any cost that can occur.
const dearestLostLoad = 1e4

func newProgram(c *scenario.Case, inputs *scenario.Inputs) program {
	p := program{m: model.New(true), price: math.Abs(c.GasValue), bypassed: findBypassed(&c.Network), stations: findStations(&c.Network)}
	for _, price := range inputs.SupplyPrice {
		p.price = max(p.price, math.Abs(price))
	}
	// Where gas is free, as in an imported network, all that there is to save is compression: RT for each e-fold of pressure.
	if p.price = max(p.price, math.Abs(inputs.ElectricityPrice)*c.Network.Gas.RT()); p.price == 0 {
		p.price = 1
	}
	p.dear = p.price
	for i := range c.Demands {
		p.dear = max(p.dear, min(c.Demands[i].LostLoad, dearestLostLoad*p.price))
	}
	p.dear *= 10
	return p
}

func (p *program) clear() {
	p.m.Clear()
	p.blocks, p.solver.Weight, p.solver.RowWeight = p.blocks[:0], p.solver.Weight[:0], p.solver.RowWeight[:0]
}

// addBlock adds the periods of one future, with every compressor free to run or not. Gas that is left at the end
// counts at a value.
func (p *program) addBlock(outlooks []*outlook, grid func(k int) *model.Grid, start *model.Start, probability, value float64) []*period {
	m, block := p.m, make([]*period, len(outlooks))
	var before *model.Period
	for k, o := range outlooks {
		now := &period{place: place{span: o.span, grid: grid(k), firstVar: len(m.X), firstRow: len(m.Value)}}
		now.Period = m.AddPeriod(grid(k), before)
		now.endVar, now.endRow = len(m.X), len(m.Value)
		now.Pose(&o.Conditions, start, probability)
		now.weight = now.Weight
		for i, available := range o.CompressorAvailable {
			p.leaveOpen(now, i, available)
		}
		p.priceRules(now)
		p.weigh(p.weightOf(now))
		p.guess(now, start, value, probability)
		block[k], before = now, now.Period
	}
	before.Close(value)
	p.addReserves(block, outlooks)
	p.addTranches(block, outlooks)
	p.blocks = append(p.blocks, block)
	return block
}

// leaveOpen lets a unit run or not. One with a bypass always passes its minimum flow, and sends back what is too
// much: the charge on that flow then rules out a lift under the minimum.
func (p *program) leaveOpen(t *period, i int, available bool) {
	if !available {
		t.SetMode(i, model.Off)
		return
	}
	t.SetMode(i, model.Either)
	if c, flow := &t.Grid.Network.Compressors[i], t.Compressors[i].Flow; !c.ClosedWhenOff {
		p.m.Lower[flow] = min(c.FlowMin, p.m.Upper[flow])
	}
}

// weightOf shares the cost of a period's gas among its variables, so that the solver's gap is a share of that cost.
func (p *program) weightOf(t *period) float64 {
	return t.Weight * p.price * t.Grid.FlowScale / float64(t.endVar-t.firstVar)
}

// weigh gives a weight to the variables and rows that have none yet.
func (p *program) weigh(weight float64) {
	for len(p.solver.Weight) < len(p.m.X) {
		p.solver.Weight = append(p.solver.Weight, weight)
	}
	for len(p.solver.RowWeight) < len(p.m.Value) {
		p.solver.RowWeight = append(p.solver.RowWeight, weight)
	}
}

// priceRules lets a plan break what a step would rather break than have no answer, so that it always has one.
// Gas that appears or vanishes at a node stands for a broken pressure bound.
func (p *program) priceRules(t *period) {
	m, perFlow := p.m, t.Weight*p.dear
	for row := t.firstRow; row < t.endRow; row++ {
		m.Penalty[row] = 100 * perFlow * t.Grid.FlowScale / m.RowScale[row]
	}
	for i := range t.Nodes {
		m.Penalty[t.Nodes[i].Balance] = 10 * perFlow
	}
	for i := range t.Grid.Network.Pipes {
		m.Penalty[t.Links[i].Row] = math.Inf(1)
	}
	for i := range t.Storages {
		m.Penalty[t.Storages[i].Stock] = math.Inf(1)
	}
	t.PriceMinimums(p.dear)
	for _, demand := range t.Demands {
		m.Cost[demand.Shed] = min(m.Cost[demand.Shed], perFlow/10)
	}
}

// guess starts a period with the network at rest in the middle of its bounds, and all gas at one value.
func (p *program) guess(t *period, start *model.Start, value, probability float64) {
	m := p.m
	middle := func(v nlp.Var) { m.X[v] = (m.Lower[v] + m.Upper[v]) / 2 }
	for i := range t.Nodes {
		middle(t.Nodes[i].Fill)
		m.Dual[t.Nodes[i].Balance] = t.Weight * value
	}
	for _, supply := range t.Supplies {
		middle(supply.Flow)
	}
	for i := range t.Storages {
		s := &t.Storages[i]
		m.X[s.Level], m.Dual[s.Stock] = start.StorageLevel[i]/t.Grid.Case.Step.Seconds(), -probability*value
	}
}
