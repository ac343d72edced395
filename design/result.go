package design

import "h2flow/design/internal/spec"

// Result is a solved problem. Its JSON is what `h2flow design --json` prints. Pressures are absolute.
type Result struct {
	Format   int    `json:"format"`
	Name     string `json:"name"`
	Currency string `json:"currency"`
	// FieldUnits says that the paper's formulas were used, so that miles, inches, psi and hp suit it best.
	FieldUnits bool   `json:"field_units"`
	Seed       uint64 `json:"seed"`
	// Design is that of the first method asked for, and Others are those it is compared with.
	Design
	Others []Design `json:"other_methods,omitempty"`
	// Warnings name what is valid in the problem but may be a slip.
	Warnings []string `json:"warnings,omitempty"`

	// files are the problem and the cases of its designs, by name.
	files map[string][]byte
}

// Designs lists the design of each method.
func (r *Result) Designs() []Design { return append([]Design{r.Design}, r.Others...) }

// Design is the best network that one method found.
type Design struct {
	Method Method `json:"method"`
	// AnnualCost is the sum of Costs. For the stochastic method it is the mean over the sample.
	AnnualCost float64    `json:"annual_cost"`
	Costs      []CostPart `json:"costs"`
	Stations   []Station  `json:"stations"`
	// Pipes and Nodes run depth first from the source. Their flows and pressures are those of the state named
	// Shown: the one that draws most power.
	Pipes []Pipe `json:"pipes"`
	Nodes []Node `json:"nodes"`
	Shown string `json:"shown_state"`
	// States are the design load, the sampled scenarios or the periods.
	States      []State      `json:"states"`
	Storage     *Storage     `json:"storage,omitempty"`
	MonteCarlo  *MonteCarlo  `json:"monte_carlo,omitempty"`
	Reliability *Reliability `json:"reliability,omitempty"`
	Search      Search       `json:"search"`
}

// CostPart is a part of the yearly cost.
type CostPart struct {
	Part string  `json:"part"`
	Cost float64 `json:"cost"`
}

// Station is a station that is built, with the highest ratio that it runs at and the power that it needs.
type Station struct {
	Node    string  `json:"node"`
	Ratio   float64 `json:"ratio"`
	PowerHP float64 `json:"power_hp"`
	PowerMW float64 `json:"power_mw"`
}

// Pipe is a pipe, from its end nearer the source.
type Pipe struct {
	ID         string  `json:"id"`
	From       string  `json:"from"`
	To         string  `json:"to"`
	Existing   bool    `json:"existing"`
	LengthKm   float64 `json:"length_km"`
	LengthMi   float64 `json:"length_mi"`
	DiameterMm float64 `json:"diameter_mm"`
	DiameterIn float64 `json:"diameter_in"`
	FlowKgS    float64 `json:"flow_kg_s"`
	FlowMMSCFD float64 `json:"flow_mmcfd"`
	// InletBar and OutletBar are the pressures at From and at To.
	InletBar  float64 `json:"inlet_bar"`
	OutletBar float64 `json:"outlet_bar"`
	// VelocityMS is the speed of the gas at the end with the lower pressure.
	VelocityMS float64 `json:"velocity_m_s"`
}

// Node is a point of the route. Without a running station, its two pressures are the same.
type Node struct {
	ID           string  `json:"id"`
	DistanceKm   float64 `json:"distance_km"`
	SuctionBar   float64 `json:"suction_bar"`
	DischargeBar float64 `json:"discharge_bar"`
	// PMinBar includes what a delivery here must be given.
	PMinBar      float64  `json:"p_min_bar"`
	PMaxBar      float64  `json:"p_max_bar"`
	Delivery     bool     `json:"delivery"`
	DeliveredKgS float64  `json:"delivered_kg_s"`
	Lat          *float64 `json:"lat,omitempty"`
	Lon          *float64 `json:"lon,omitempty"`
}

// State is one way in which the network is run.
type State struct {
	ID string `json:"id"`
	// Weight is its share of the year, or its probability.
	Weight    float64 `json:"weight"`
	SourceKgS float64 `json:"source_kg_s"`
	// InjectionKgS is negative when the storage delivers, and LevelKg is its stock at the end.
	InjectionKgS float64 `json:"injection_kg_s"`
	LevelKg      float64 `json:"level_kg"`
	// Running lists the stations that run.
	Running []Station `json:"running"`
}

// Storage is the storage of a dynamic design.
type Storage struct {
	Node       string  `json:"node"`
	Sized      bool    `json:"sized"`
	CapacityKg float64 `json:"capacity_kg"`
	// ShareOfDemand is the capacity over what one cycle of the periods delivers.
	ShareOfDemand    float64 `json:"share_of_demand"`
	InjectionPowerMW float64 `json:"injection_power_mw"`
	// CostWithout is the yearly cost of the same periods without the storage, and Saving what the storage takes
	// off it, negative when it adds. Both are nil when those periods have no design.
	CostWithout *float64 `json:"annual_cost_without"`
	Saving      *float64 `json:"saving"`
}

// MonteCarlo is the yearly cost over scenarios: of each one's own best design, or for the stochastic method of
// its one design. The statistics are of those that have a design, and are zero when none has.
type MonteCarlo struct {
	Scenarios  int     `json:"scenarios"`
	Mean       float64 `json:"mean"`
	Std        float64 `json:"std"`
	Min        float64 `json:"min"`
	Max        float64 `json:"max"`
	Infeasible int     `json:"infeasible"`
	// Built has every node that may get a station.
	Built   []Share `json:"built"`
	Draws   []Draw  `json:"draws"`
	Seconds float64 `json:"seconds"`
}

// Share is the share of the designs that have a station at a node.
type Share struct {
	Node  string  `json:"node"`
	Share float64 `json:"share"`
}

// Draw is one scenario.
type Draw struct {
	Scenario   int      `json:"scenario"`
	Feasible   bool     `json:"feasible"`
	AnnualCost float64  `json:"annual_cost,omitempty"`
	Stations   []string `json:"stations,omitempty"`
	// Reason says why there is no design. It takes many solves, so only the first few such draws have one.
	Reason string `json:"reason,omitempty"`

	factors []spec.Draw
}

// Reliability is how often a design, with the power that it has, meets scenarios that it was not made for.
type Reliability struct {
	Scenarios int     `json:"scenarios"`
	Held      int     `json:"held"`
	Share     float64 `json:"share"`
}

// Search is the work that a design took.
type Search struct {
	// Nodes are those of branch and bound, and Iterations the linear programs solved.
	Nodes      int `json:"nodes"`
	Iterations int `json:"iterations"`
	// Gap is the share of the cost that the branches left unopened might still save, when the search ran out of
	// effort. The bounds are local minima, so even zero is no proof.
	Gap     float64 `json:"gap"`
	Seconds float64 `json:"seconds"`
}
