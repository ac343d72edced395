package invariants

import (
	"time"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/physics"
)

const never = -1

// unit is the history of a compressor or a supply, kept apart from control.Unit so that Eq 7 is not checked against itself.
type unit struct {
	running    bool
	switchedAt int
}

// switching is what a unit did in a step. One that is excused may be off though bound to run.
type switching struct {
	id                                            string
	running, started, stopped, available, excused bool
	asked                                         control.Command
}

// checkCommitment checks Eq 7, minimum times and outages, and that a command which they allow is obeyed. It says
// whether a minimum time held the unit.
func (k *Checker) checkCommitment(law Law, history *unit, rules physics.Commitment, now switching) (held bool) {
	k.require(law, now.available || !now.running, now.id, "a unit runs though it is not available")
	started, stopped := now.running && !history.running, !now.running && history.running
	k.require(law, now.started == started && now.stopped == stopped, now.id, "started or stopped is wrong (Eq 7)")

	least := rules.MinDown
	if history.running {
		least = rules.MinUp
	}
	held = history.switchedAt != never && time.Duration(k.step-history.switchedAt)*k.c.Step < least
	k.require(law, !held || !started, now.id, "a start within min_down")
	k.require(law, !held || !stopped || now.excused, now.id, "a stop within min_up")
	k.require(law, held || now.asked != control.Run || now.running || now.excused, now.id, "told to run, and off")
	k.require(law, held || now.asked != control.Stop || !now.running, now.id, "told to stop, and running")
	if started || stopped {
		*history = unit{running: now.running, switchedAt: k.step}
	}
	return held
}

// checkSwitchedSupply checks that a supply is off, or else at its running minimum unless it is bound to run.
func (k *Checker) checkSwitchedSupply(i int, available float64) {
	supply, recorded := &k.c.Supplies[i], &k.record.Supplies[i]
	rules, spare := supply.Commitment, available-supply.FlowMinRunning
	edge := limitTolerance * (supply.FlowMinRunning + k.idle)
	now := switching{
		id: supply.ID, running: recorded.Running, started: recorded.Started, stopped: recorded.Stopped,
		available: k.inputs.SupplyMax[i] > 0 && spare >= -edge, excused: !supply.CanRun(recorded.Available),
	}
	asked := k.record.Asked
	known := asked != nil && i < len(asked.SupplyRunning) // which it is not from tables
	if k.inputs.SupplyMin[i] > 0 {
		now.asked = control.Run
	} else if known {
		now.asked = asked.SupplyRunning[i]
	}
	held := k.checkCommitment(SupplyLimits, &k.supplyUnits[i], rules, now)
	if !recorded.Running {
		k.flowWithin(SupplyLimits, recorded.Flow, 0, 0, supply.ID, "a supply that is off delivers")
	} else if !held && now.asked != control.Run && known {
		k.flowWithin(SupplyLimits, recorded.Flow, supply.FlowMinRunning, unlimited, supply.ID, "a supply that could stop runs under its minimum")
	}
	if k.has(SuppliesTable) {
		k.expectIf(recorded.Started, engine.SupplyStart, supply.ID)
		k.expectIf(recorded.Stopped, engine.SupplyStop, supply.ID)
	}
	bill := func(due bool, cost float64) {
		if due {
			k.costs.Supply, k.gross.Supply = k.costs.Supply+cost, k.gross.Supply+cost
		}
	}
	bill(recorded.Running, rules.RunningCost*k.dt)
	bill(recorded.Started, rules.StartCost)
	bill(recorded.Stopped, rules.StopCost)
	if recorded.Started {
		k.account.supplyStarts++
	}
}
