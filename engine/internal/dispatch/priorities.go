package dispatch

import (
	"math"

	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
)

// highestPrice is the step's dearest kilogram, lost load aside.
func (d *Dispatcher) highestPrice() float64 {
	inputs := d.Request.Inputs
	// An ideal compressor takes RT for each e-fold of pressure.
	electricity := math.Abs(inputs.ElectricityPrice)
	highest := max(math.Abs(d.c.GasValue), electricity*d.c.Network.Gas.RT())
	for _, price := range inputs.SupplyPrice {
		highest = max(highest, math.Abs(price))
	}
	for i := range d.c.Storages {
		highest = max(highest, d.c.Storages[i].CostPerKg+electricity*d.c.Storages[i].InjectEnergy)
	}
	if highest == 0 {
		return 1
	}
	return highest
}

// boundWeight is the weight of one bar outside a node's bounds.
func (d *Dispatcher) boundWeight() float64 {
	return minimumWeight * d.weightScale * d.grid.FlowScale / (boundShare * d.grid.PressureScale)
}

func (p *program) weighBounds() {
	d, soft := p.d, p.model.SoftBounds
	under := d.boundWeight()
	over := under * overWeightPerNode * float64(len(p.period.Nodes))
	if d.passive { // the last resort, in which no bound may be worth breaking a law for
		under *= passiveBoundShare
		over = under
	}
	for i := range p.period.Nodes {
		bounds, most := &soft[p.period.Nodes[i].Bounds], d.grid.FillMax[i]
		bounds.Under, bounds.Over = under, over
		if d.Request.Start.Fill[i] > most*(1+overShare) && most != d.grid.FillMin[i] {
			bounds.Over = under
		}
	}
	for i := range p.period.Compressors {
		if minimum := p.period.Compressors[i].MinimumFlow; minimum >= 0 {
			soft[minimum].Under = minimumWeight * d.weightScale
		}
	}
}

func (p *program) weighDemands() {
	for i, weight := range p.d.shedding.weights(p.d.memory.SavedPrice) {
		shed := p.period.Demands[i].Shed
		p.model.Cost[shed], p.model.Lower[shed] = weight*p.d.weightScale, p.d.curtailment.swap.forgone[i]
	}
}

func (p *program) addSetPoints() {
	for i := range p.period.Supplies {
		p.supplyKinks = append(p.supplyKinks, p.model.AddKink(p.period.Supplies[i].Flow))
	}
	for i := range p.period.Storages {
		store := &p.period.Storages[i]
		p.storageKinks = append(p.storageKinks, [2]int{p.model.AddKink(store.Inject), p.model.AddKink(store.Withdraw)})
	}
}

func (p *program) weighSupplies() {
	weight := setPointWeight * p.d.weightScale
	for i, offer := range p.d.Request.Supplies {
		kink := &p.model.Kinks[p.supplyKinks[i]]
		kink.At, kink.Under, kink.Over = offer.Least, 0, 0
		if offer.Target.Named {
			kink.At, kink.Under, kink.Over = offer.Target.Value, weight, weight
		}
		if ceiling := p.d.curtailment.swap.ceiling[i]; ceiling < offer.Most {
			kink.At, kink.Over = ceiling, 2*weight
		}
		p.model.Origin[kink.Var] = kink.At
	}
}

// weighStorages weighs the distance of each net flow from its set point. Only the net flow is read (Eq 21).
func (p *program) weighStorages() {
	m, weight := p.model, setPointWeight*p.d.weightScale
	for i, target := range p.d.Request.Storages {
		along, against := &m.Kinks[p.storageKinks[i][0]], &m.Kinks[p.storageKinks[i][1]]
		if target < 0 {
			along, against = against, along
		}
		*along = nlp.Kink{Var: along.Var, At: math.Abs(target), Under: weight, Over: weight}
		// At a negative price of electricity, going both ways at once must earn nothing.
		earnings := max(0, -p.period.CycleCost(i, &p.d.start))
		*against = nlp.Kink{Var: against.Var, Over: weight + earnings}
	}
}

func (p *program) weighPower() {
	tie := 10 * tieWeight * p.d.weightScale * model.Megawatt / p.d.c.Network.Gas.RT()
	for i := range p.period.Compressors {
		p.model.Cost[p.period.Compressors[i].Power] += tie
	}
}

// weighCircling keeps a running compressor from circling gas through a bypass beside it.
func (p *program) weighCircling() {
	for i := range p.period.Compressors {
		unit := &p.period.Compressors[i]
		if p.model.Cost[unit.Flow] = 0; unit.Mode == model.On {
			p.model.Cost[unit.Flow] = tieWeight / 100 * p.d.weightScale
		}
	}
}

// shutInjections lets nothing enter or leave the network.
func (p *program) shutInjections() {
	m := p.model
	for i := range p.period.Supplies {
		supply := &p.period.Supplies[i]
		if m.Bound(supply.Flow, 0, 0); supply.Cut >= 0 {
			m.Bound(supply.Cut, 0, 0)
		}
	}
	for _, demand := range p.period.Demands {
		m.Lower[demand.Shed] = m.Upper[demand.Shed]
	}
	for i := range p.period.Storages {
		m.Bound(p.period.Storages[i].Inject, 0, 0)
		m.Bound(p.period.Storages[i].Withdraw, 0, 0)
	}
}
