package invariants

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"h2flow/engine"
)

// account adds up what the summary must say.
type account struct {
	cost, gross                  float64
	co2                          signedSum // kg
	inventoryInitial             float64   // kg
	demand, unserved, energy     float64
	injected, withdrawn          float64 // kg
	supplyStarts                 int
	starts, fallbacks, unsettled int
	// The summary may count or ignore a supply that is short by rounding.
	cutLeast, cutMost float64 // kg
	// The summary may count or ignore a pressure that is outside its bounds by rounding.
	violationLeast, violationMost float64 // Pa s
	// drift sums the errors of all nodes and steps, and imbalance is the worst of them, in kg/s.
	drift     float64
	imbalance Finding
}

// signedSum is a sum whose terms may cancel, with the sum of their sizes.
type signedSum struct{ net, gross float64 }

func (s *signedSum) add(term float64) { s.net, s.gross = s.net+term, s.gross+math.Abs(term) }

// leastMoney keeps a cost of zero from having no size.
const leastMoney = 1e-3

func (k *Checker) checkStepTotals() {
	r := k.record
	k.agree(StepCost, r.Costs.Supply, k.costs.Supply, k.gross.Supply+leastMoney, "", "the cost of supply")
	k.agree(StepCost, r.Costs.Compression, k.costs.Compression, k.gross.Compression+leastMoney, "", "the cost of compression")
	k.agree(StepCost, r.Costs.Storage, k.costs.Storage, k.gross.Storage+leastMoney, "", "the cost of storage")
	k.agree(StepCost, r.Costs.Unserved, k.costs.Unserved, k.gross.Unserved+leastMoney, "", "the cost of unserved demand")
	k.agree(StepCost, r.CO2, k.co2.net, k.co2.gross+idleFlow, "", "the CO2")
	k.account.co2 = signedSum{k.account.co2.net + k.co2.net, k.account.co2.gross + k.co2.gross}
	k.account.fallbacks += k.log.count(engine.SolverFallback, "")
	k.account.unsettled += k.log.count(engine.PlanUnsettled, "")
	k.account.cost += k.costs.Sum()
	k.account.gross += k.gross.Supply + k.gross.Compression + k.gross.Storage + math.Abs(k.costs.Unserved)

	if !k.has(StepsTable) {
		return
	}
	k.require(Inputs, r.Step == k.step && r.Time.Equal(k.c.TimeAt(k.step)), "", "the step or its time")
	k.agree(Inputs, r.ElectricityPrice, k.inputs.ElectricityPrice, 0, "", "the price of electricity")
	k.agree(Derived, r.Linepack, floats.Sum(k.mass), 0, "", "the total linepack")
	if k.has(StoragesTable) {
		k.agree(Derived, r.Stored, floats.Sum(k.level), 0, "", "the total in storage")
	}
}

// End checks the summary against the steps, and gives the report. Call it once, after the last step.
func (k *Checker) End(summary engine.Summary) *Report {
	a, seconds := &k.account, float64(k.step)*k.dt
	if k.step == 0 {
		return &k.report
	}
	meanDemand, steps := max(a.demand/seconds, leastDemand), float64(k.step)
	k.step = a.imbalance.Step
	k.note(NodeBalance, a.imbalance.Worst/meanDemand, a.imbalance.Element, a.imbalance.What)
	k.step = wholeRun
	k.note(MassOverRun, a.drift/steps/meanDemand, "", "gas is made or lost")

	counted := min(max(summary.Violation, a.violationLeast), a.violationMost)
	k.agree(BarHours, summary.Violation, counted, seconds, "", "the bar-hours are not those of the pressures")

	inventory := floats.Sum(k.mass) + floats.Sum(k.level)
	// An initial inventory that is inferred carries the error of the first step's balance.
	inferred := driftTolerance / summedTolerance * meanDemand * k.dt
	k.agree(Totals, summary.InventoryInitial, a.inventoryInitial, inferred, "", "the initial inventory")
	k.agree(Totals, summary.InventoryFinal, inventory, 0, "", "the final inventory")
	k.agree(Totals, summary.Costs.Sum(), a.cost, a.gross+leastMoney, "", "the cost")
	gained := k.c.GasValue * (summary.InventoryFinal - summary.InventoryInitial)
	k.agree(Totals, summary.TotalCost, a.cost-gained, a.gross+math.Abs(gained)+leastMoney, "", "the total cost")
	k.agree(Totals, summary.FixedCost, k.c.FixedCost*seconds, 0, "", "the fixed cost")
	k.agree(Totals, summary.CO2, a.co2.net, a.co2.gross+idleFlow, "", "the CO2")
	k.agree(Totals, summary.Demand, a.demand, 0, "", "the demand")
	k.agree(Totals, summary.Unserved, a.unserved, a.demand, "", "the unserved demand")
	k.agree(Totals, summary.CompressorEnergy, a.energy, seconds, "", "the compressors' energy")
	k.agree(Totals, summary.Injected, a.injected, 0, "", "the gas injected")
	k.agree(Totals, summary.Withdrawn, a.withdrawn, 0, "", "the gas withdrawn")
	k.require(Totals, summary.Starts == a.starts && summary.SupplyStarts == a.supplyStarts, "", "the number of starts")
	k.require(Events, summary.Fallbacks == a.fallbacks || !k.has(SummaryTable), "", "solver_fallback is not counted in the summary")
	if k.has(CutColumns) {
		k.agree(Totals, summary.SupplyCut, min(max(summary.SupplyCut, a.cutLeast), a.cutMost), meanDemand*seconds, "", "the supply that was cut")
		k.require(Events, summary.UnsettledPlans == a.unsettled || !k.has(SummaryTable), "", "plan_unsettled is not counted in the summary")
	}
	return &k.report
}
