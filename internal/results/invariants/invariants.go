// Package invariants checks a run against the laws of the model, from its records alone.
//
// A Checker reads the records of one policy in one scenario in order, and keeps only the worst error of each
// law. It takes the gas, pipe and compressor formulas from package physics and shares nothing with the solver.
package invariants

import (
	"fmt"
	"math"
)

// Law is one thing that must hold of every run.
type Law uint8

// The laws.
const (
	Finite Law = iota
	Inputs
	PipeLaw
	ValveLaw
	CompressorPressure
	CompressorPower
	CompressorFlow
	Commitment
	SupplyLimits
	MinimumFlows
	DemandLimits
	StorageRates
	StorageBalance
	CavernPressure
	NodeLoss
	NodeBalance
	MassOverRun
	BarHours
	StepCost
	Totals
	Derived
	Events
	lawCount
)

const (
	// exact is for what is either so or not. Each breach counts as an error of 1.
	exact = 0
	// copiedTolerance is for values that are copied or summed, where only rounding can differ.
	copiedTolerance = 1e-9
	// summedTolerance is for sums over many elements or steps.
	summedTolerance = 1e-8
	// pressureTolerance lets each end of a link move by the 1e-5 of itself that smoothing near zero flow may cost.
	pressureTolerance = 2e-5
	// limitTolerance is for limits and balances that the solver reaches by iteration.
	limitTolerance = 1e-4
	// powerTolerance is wider, because at a low ratio power moves a hundred times as much as pressure.
	powerTolerance = 2e-3
	// driftTolerance is tighter than one node's balance, so that errors of one sign cannot pile up.
	driftTolerance = 1e-6
)

// Errors are shares of the size of what is checked. These bound that size.
const (
	// Large values are also held to an absolute error: 0.002 bar, 0.1 g/s, 2 kW beyond the share.
	largestPressure = 100e5 // Pa
	largestFlow     = 1     // kg/s
	largestPower    = 1e6   // W
	// A flow of zero has no size, so it is measured against a share of the step's largest flow, plus a least flow.
	idleShare = 1e-4
	idleFlow  = 1e-5 // kg/s
	// leastDemand stands in for the demand of a network that has next to none.
	leastDemand = 1e-3 // kg/s
)

// Tables is a set of a run's tables, and so of the parts of a record.
type Tables uint16

// The tables that the laws read.
const (
	SummaryTable Tables = 1 << iota
	StepsTable
	NodesTable
	PipesTable
	CompressorsTable
	ValvesTable
	SuppliesTable
	DemandsTable
	StoragesTable
	EventsTable
	// CutColumns is the summary's supply_cut_kg and unsettled_plans, which older folders lack.
	CutColumns

	exchangeTables = CompressorsTable | SuppliesTable | DemandsTable | StoragesTable
	flowTables     = exchangeTables | NodesTable | PipesTable | ValvesTable
)

var definitions = [lawCount]struct {
	name, measure string
	tolerance     float64
	needs         Tables
}{
	Finite:             {"finite values, positive pressures", "count", exact, 0},
	Inputs:             {"inputs are the scenario's", "share", copiedTolerance, 0},
	PipeLaw:            {"pipe law", "share of pressure", pressureTolerance, NodesTable | PipesTable},
	ValveLaw:           {"valve laws", "share of pressure", pressureTolerance, NodesTable | ValvesTable},
	CompressorPressure: {"compressor ratio, head, bypass", "share of pressure", pressureTolerance, NodesTable | CompressorsTable},
	CompressorPower:    {"compressor power, leak, fuel", "share", powerTolerance, NodesTable | CompressorsTable},
	CompressorFlow:     {"compressor flow limits", "share of flow", limitTolerance, CompressorsTable},
	Commitment:         {"Eq 7, minimum times, outages", "count", exact, CompressorsTable | EventsTable},
	SupplyLimits:       {"supply limits, ramps, stocks", "share of flow", limitTolerance, SuppliesTable},
	MinimumFlows:       {"minimum flows, unless announced", "share of flow", limitTolerance, SuppliesTable | CompressorsTable | EventsTable},
	DemandLimits:       {"served within requested", "share of flow", limitTolerance, DemandsTable},
	StorageRates:       {"storage rates, one direction", "share of flow", limitTolerance, StoragesTable},
	StorageBalance:     {"storage balance and bounds", "share of capacity", summedTolerance, StoragesTable},
	CavernPressure:     {"cavern above its node", "share of pressure", pressureTolerance, NodesTable | StoragesTable},
	NodeLoss:           {"node losses", "share of flow", limitTolerance, NodesTable},
	NodeBalance:        {"mass at each node", "share of flow", limitTolerance, flowTables},
	MassOverRun:        {"mass over the run", "share of demand", driftTolerance, flowTables},
	BarHours:           {"bar-hours counted", "share", summedTolerance, NodesTable | SummaryTable},
	StepCost:           {"cost of each step", "share", summedTolerance, exchangeTables | NodesTable | StepsTable},
	Totals:             {"totals of the summary", "share", summedTolerance, flowTables | SummaryTable},
	Derived:            {"linepack, ratio, drop, velocity", "share", summedTolerance, NodesTable},
	Events:             {"events mark every change", "count", exact, EventsTable},
}

// String names the law.
func (l Law) String() string { return definitions[l].name }

// Measure says what the law's error is a share or a count of.
func (l Law) Measure() string { return definitions[l].measure }

// Tolerance is the largest error that keeps the law.
func (l Law) Tolerance() float64 { return definitions[l].tolerance }

// Needs is the tables without which the law cannot be checked.
func (l Law) Needs() Tables { return definitions[l].needs }

// Finding is how one law fared.
type Finding struct {
	Law Law
	// Checks counts the values that were compared, and Breaches those beyond the tolerance.
	Checks, Breaches int
	// Worst is the largest error. The other fields say where it was; Step is -1 for the run as a whole.
	Worst         float64
	Step          int
	Element, What string
}

func (f Finding) String() string {
	return fmt.Sprintf("%s: %.3g (tolerance %g) %s", f.Law, f.Worst, f.Law.Tolerance(), f.Place())
}

// Place says where the worst error was, and what it was of.
func (f Finding) Place() string {
	place := "over the run"
	if f.Step >= 0 {
		place = fmt.Sprintf("at step %d", f.Step)
	}
	if f.Element != "" {
		place += fmt.Sprintf(", %q", f.Element)
	}
	return place + ": " + f.What
}

// Report has a finding for each law.
type Report [lawCount]Finding

// Broken lists the laws that do not hold.
func (r *Report) Broken() []Finding {
	var broken []Finding
	for _, finding := range r {
		if finding.Breaches > 0 {
			broken = append(broken, finding)
		}
	}
	return broken
}

func (f *Finding) note(err float64, step int, element, what string) {
	if err = math.Abs(err); math.IsNaN(err) {
		err = math.Inf(1)
	}
	f.Checks++
	if err > f.Law.Tolerance() {
		f.Breaches++
	}
	if err > f.Worst {
		f.Worst, f.Step, f.Element, f.What = err, step, element, what
	}
}
