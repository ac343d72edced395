package invariants

import (
	"math"

	"h2flow/engine"
)

// checkSupplies checks limits, ramps and stocks (Eq 15, 16).
func (k *Checker) checkSupplies() {
	for i := range k.c.Supplies {
		supply, recorded := &k.c.Supplies[i], &k.record.Supplies[i]
		available := min(k.inputs.SupplyMax[i], max(0, k.stock[i])/k.dt)
		if k.has(SuppliesTable) {
			// What is left of a stock is a difference, so its rounding goes with the whole stock.
			floor := 0.0
			if supply.Stock < unlimited {
				floor = supply.Stock / k.dt
			}
			k.agree(Inputs, recorded.Available, available, floor, supply.ID, "what is available")
			k.agree(Inputs, recorded.Price, k.inputs.SupplyPrice[i], 0, supply.ID, "the price")
		}
		k.flowWithin(SupplyLimits, recorded.Flow, 0, available, supply.ID, "the flow is outside what is available")

		// What is available overrides the minimum, and the minimum overrides the ramp.
		least := max(k.inputs.SupplyMin[i], supply.FlowMinRunning)
		if change := supply.Ramp * k.dt; k.step > 0 {
			k.flowWithin(SupplyLimits, recorded.Flow, -unlimited, max(k.supplied[i]+change, least), supply.ID, "the flow rises faster than the ramp")
			least = max(least, k.supplied[i]-change)
		}
		least = min(least, available)
		if supply.Switched {
			if k.checkSwitchedSupply(i, available); !recorded.Running {
				least = 0
			}
		} else if k.has(SuppliesTable) {
			k.require(Derived, recorded.Running == (recorded.Flow > 0) && !recorded.Started && !recorded.Stopped, supply.ID, "whether the supply runs")
		}
		k.checkMinimum(&k.log.cut[i], engine.SupplyCut, SuppliesTable, supply.ID, recorded.Flow, least)
		cut := max(0, least-recorded.Flow)
		if k.account.cutMost += cut * k.dt; cut > limitTolerance*(least+k.idle) {
			k.account.cutLeast += cut * k.dt
		}

		k.supplied[i] = recorded.Flow
		k.stock[i] -= recorded.Flow * k.dt
		k.feed(supply.Node, recorded.Flow)
		cost := recorded.Flow * k.dt * k.inputs.SupplyPrice[i]
		k.co2.add(recorded.Flow * k.dt * k.inputs.SupplyCO2[i])
		k.costs.Supply += cost
		k.gross.Supply += math.Abs(cost)
	}
}

// checkMinimum lets a flow fall short of its minimum only while an event stands for it.
func (k *Checker) checkMinimum(state *condition, kind engine.EventKind, table Tables, id string, flow, least float64) {
	if !k.has(table) {
		return
	}
	short := k.flowExcess(flow, least, unlimited)
	k.follow(state, kind, id, presenceOf(short > limitTolerance, flow >= least))
	if !state.announced {
		k.note(MinimumFlows, short, id, "the flow is below its minimum or falls faster than its ramp, with no event")
	}
}

func (k *Checker) checkDemands() {
	for i := range k.c.Demands {
		demand, recorded, requested := &k.c.Demands[i], &k.record.Demands[i], k.inputs.Demand[i]
		if k.has(DemandsTable) {
			k.agree(Inputs, recorded.Requested, requested, 0, demand.ID, "what is requested")
		}
		k.flowWithin(DemandLimits, recorded.Served, 0, requested, demand.ID, "what is served")
		k.feed(demand.Node, -recorded.Served)
		unserved := (requested - recorded.Served) * k.dt
		k.costs.Unserved += unserved * demand.LostLoad
		k.gross.Unserved += requested * k.dt * demand.LostLoad
		k.account.demand += requested * k.dt
		k.account.unserved += unserved
	}
}

// checkStorages checks Eq 19-22.
func (k *Checker) checkStorages() {
	for i := range k.c.Storages {
		store, recorded := &k.c.Storages[i], &k.record.Storages[i]
		injectMax, withdrawMax := store.InjectMax, store.WithdrawMax
		if !k.inputs.StorageInService[i] {
			injectMax, withdrawMax = 0, 0
		}
		k.flowWithin(StorageRates, recorded.Inject, 0, injectMax, store.ID, "the injection")
		k.flowWithin(StorageRates, recorded.Withdraw, 0, withdrawMax, store.ID, "the withdrawal")
		k.flowWithin(StorageRates, min(recorded.Inject, recorded.Withdraw), 0, 0, store.ID, "it injects and withdraws at once")

		kept, net := store.Kept(k.level[i], k.dt), recorded.Inject-recorded.Withdraw
		size := max(store.Capacity, math.SmallestNonzeroFloat64)
		k.note(StorageBalance, (recorded.Level-kept-net*k.dt)/size, store.ID, "the level does not follow the flows (Eq 19)")
		outside := max(0, min(store.Min, kept)-recorded.Level, recorded.Level-store.Capacity)
		k.note(StorageBalance, outside/size, store.ID, "the level is outside its bounds (Eq 20)")
		pressure := k.pressure(store.Node)
		if store.IsCavern() && k.flows(recorded.Withdraw) {
			k.dropWithin(CavernPressure, store.Pressure(k.gas, recorded.Level), pressure, 0, unlimited,
				store.ID, "a cavern delivers from below its node's pressure (Eq 22)")
		}
		k.checkStorageEvents(i)

		k.level[i] = recorded.Level
		k.account.injected += recorded.Inject * k.dt
		k.account.withdrawn += recorded.Withdraw * k.dt
		k.feed(store.Node, -net)
		handling := (recorded.Inject + recorded.Withdraw) * k.dt * store.CostPerKg
		energy := recorded.Inject * k.dt * store.InjectionEnergy(k.gas, recorded.Level, pressure)
		electricity := energy * k.inputs.ElectricityPrice
		k.co2.add(energy * k.inputs.ElectricityCO2)
		k.costs.Storage += handling + electricity
		k.gross.Storage += handling + math.Abs(electricity)
	}
}
