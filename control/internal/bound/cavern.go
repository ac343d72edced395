package bound

import (
	"h2flow/internal/model"
	"h2flow/storage"
)

// addCavern relaxes Eq 22 and the work of injection, within the levels that the cavern can have reached.
func (t *period) addCavern(i int, levels interval) {
	m, store, s, gas := t.m, &t.c.Storages[i], &t.Storages[i], &t.c.Network.Gas
	line, own := t.pressure[store.Node], levels.image(func(level float64) float64 { return max(store.Pressure(gas, level), 1) })
	const toPower = 1 / (storage.InjectionEfficiency * model.Megawatt)
	least, most := leastWork(gas, line, own)*toPower*(1-powerTolerance), mostWork(gas, line, own, unlimited)*toPower
	m.Bound(s.Power, 0, most*m.Upper[s.Inject])
	if t.ElectricityPrice < 0 {
		t.addRow(negative, m.Scale[s.Power], term{s.Power, 1}, term{s.Inject, -most})
	} else {
		t.addRow(positive, m.Scale[s.Power], term{s.Power, 1}, term{s.Inject, -least})
	}
	if t.potentials == nil {
		return
	}
	fillPerLevel := t.c.Step.Seconds() * gas.RT() / (store.Volume * model.Bar)
	above := own.image(t.potential.fill).minus(line.image(t.potential.fill))
	branches := []branch{{drop: above}, {interval{0, m.Upper[s.Withdraw]}, above.within(interval{-lawTolerance * line.hi / model.Bar, unlimited})}}
	for _, c := range hull(branches, above) {
		t.addRow(c.within, line.hi/model.Bar, term{s.Withdraw, c.perFlow}, term{s.Level, c.perDrop * fillPerLevel}, term{t.Nodes[store.Node].Fill, -c.perDrop})
	}
	if above.hi < -lawTolerance*line.hi/model.Bar {
		m.Upper[s.Withdraw] = 0
	}
}
