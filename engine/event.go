package engine

// EventKind names what changed.
type EventKind string

// The kinds of event.
const (
	CompressorStart   EventKind = "compressor_start"
	CompressorStop    EventKind = "compressor_stop"
	CompressorTrip    EventKind = "compressor_trip"
	StorageFull       EventKind = "storage_full"
	StorageEmpty      EventKind = "storage_empty"
	ShortfallBegin    EventKind = "shortfall_begin"
	ShortfallEnd      EventKind = "shortfall_end"
	PressureViolation EventKind = "pressure_violation"
	OutageBegin       EventKind = "outage_begin"
	OutageEnd         EventKind = "outage_end"
	FlowReversal      EventKind = "flow_reversal"
	SupplyCut         EventKind = "supply_cut"
	CompressorLowFlow EventKind = "compressor_low_flow"
	ValveLowFlow      EventKind = "valve_low_flow"
	StorageLowFlow    EventKind = "storage_low_flow"
	DecisionClipped   EventKind = "decision_clipped"
	SolverFallback    EventKind = "solver_fallback"
	PlanUnsettled     EventKind = "plan_unsettled"
	SupplyStart       EventKind = "supply_start"
	SupplyStop        EventKind = "supply_stop"
)

// EventKinds lists every kind of event.
func EventKinds() []EventKind {
	return []EventKind{
		CompressorStart, CompressorStop, CompressorTrip, CompressorLowFlow, StorageFull, StorageEmpty,
		ShortfallBegin, ShortfallEnd, PressureViolation, OutageBegin, OutageEnd, FlowReversal, SupplyCut,
		DecisionClipped, SolverFallback, PlanUnsettled, SupplyStart, SupplyStop, ValveLowFlow, StorageLowFlow,
	}
}

// Event marks a change. It is not repeated while a state lasts.
type Event struct {
	Kind EventKind
	// Element is the id of what changed, or empty for the network as a whole.
	Element string
	// Value is in the unit that Message names: bar, kg or kg/s, as in the tables.
	Value   float64
	Message string
}
