package physics

import "math"

// HeadCurve caps a compressor's boost at A q² + B q + C, in Pa with q in kg/s (Eq 17).
type HeadCurve struct{ A, B, C float64 }

// Boost is the largest pb - pa at a flow, and its derivative in the flow.
func (h *HeadCurve) Boost(flow float64) (boost, slope float64) {
	return (h.A*flow+h.B)*flow + h.C, 2*h.A*flow + h.B
}

// Work is the energy in J/kg that an ideal compressor takes to lift the gas from pa to pb (Eq 23),
// with its derivatives in pa and pb:
//
//	k/(k-1) Z(pa) Rs T ((pb/pa)^((k-1)/k) - 1)
func (g *Gas) Work(pa, pb float64) (work, byFrom, byTo float64) {
	exponent := (g.HeatCapacityRatio - 1) / g.HeatCapacityRatio
	heating := 1.0
	if pa != pb {
		heating = math.Exp(exponent * math.Log(pb/pa))
	}
	z, zSlope := g.Z(pa)
	rt := g.RT()
	perZ := rt * (heating - 1) / exponent
	return z * perZ, zSlope*perZ - z*rt*heating/pa, z * rt * heating / pb
}

// Power is the shaft power in W that delivers a flow from pa to pb (Eq 23).
func (c *Compressor) Power(gas *Gas, flow, pa, pb float64) float64 {
	work, _, _ := gas.Work(pa, pb)
	return flow * work / c.Efficiency
}

// FuelPerEnergy is the gas that the unit burns for its shaft work, in kg/J; zero for an electric drive.
func (c *Compressor) FuelPerEnergy(gas *Gas) float64 {
	if !c.GasDriven {
		return 0
	}
	return 1 / (c.DriveEfficiency * gas.LHV)
}
