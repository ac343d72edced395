package scenario

// Inputs are the prices, demands and availabilities of one step. Slices follow the order of the case.
type Inputs struct {
	ElectricityPrice float64 // per J, its carbon included
	// SupplyMax is zero during an outage, and SupplyMin is never above it. Neither knows of stocks or ramps.
	SupplyMax, SupplyMin []float64 // kg/s
	SupplyPrice          []float64 // per kg, electricity and carbon included
	Demand               []float64 // kg/s
	CompressorAvailable  []bool
	// SupplyInService and StorageInService are false during an outage.
	SupplyInService, StorageInService []bool
	// PipeOut and ValveOut are true during an outage.
	PipeOut, ValveOut []bool
	ElectricityCO2    float64   // kg/J
	SupplyCO2         []float64 // kg/kg, that of its electricity included
}

// NewInputs makes room for one step's inputs of the case.
func (c *Case) NewInputs() *Inputs {
	supplies := len(c.Supplies)
	in := &Inputs{
		SupplyMax:           make([]float64, supplies),
		SupplyMin:           make([]float64, supplies),
		SupplyPrice:         make([]float64, supplies),
		Demand:              make([]float64, len(c.Demands)),
		CompressorAvailable: make([]bool, len(c.Network.Compressors)),
		SupplyInService:     make([]bool, supplies),
		StorageInService:    make([]bool, len(c.Storages)),
	}
	in.complete(c)
	return in
}

// complete adds the slices that version 0.1.0 did not have, and so a program's own Inputs may lack.
func (in *Inputs) complete(c *Case) {
	if len(in.SupplyCO2) != len(c.Supplies) {
		in.SupplyCO2 = make([]float64, len(c.Supplies))
	}
	if len(in.PipeOut) != len(c.Network.Pipes) || len(in.ValveOut) != len(c.Network.Valves) {
		in.PipeOut, in.ValveOut = make([]bool, len(c.Network.Pipes)), make([]bool, len(c.Network.Valves))
	}
}

// Source gives the inputs of any step of a run. Reading steps in rising order is fast and allocates nothing.
type Source interface {
	Inputs(step int, into *Inputs)
}

// Forecast is what can be known of later steps from what has been seen up to some step. As a Source it gives
// expected values for steps from that one on.
type Forecast interface {
	Source
	// Sample draws one future that agrees with what has been seen.
	Sample(seed uint64) Source
}
