package model

// UnitLimit is what holds a compressor back.
type UnitLimit uint8

// The limits of a compressor.
const (
	AtRatio UnitLimit = iota
	AtHead
	AtPower
	AtFlow
	// Stopped is a unit that is off.
	Stopped
)

func (l UnitLimit) String() string { return [...]string{"ratio", "head", "power", "flow", "off"}[l] }

// TightestLimit is the limit of a compressor whose dual times its size is largest, and that product: the fall of the
// objective, to first order, if the limit were doubled. For a unit that is off it is the gain of a start.
func (p *Period) TightestLimit(i int, solution Solution) (limit UnitLimit, gain float64) {
	m, c, u := p.m, &p.Grid.Network.Compressors[i], &p.Compressors[i]
	if u.Mode == Off {
		return Stopped, p.compressorStartGain(i, solution)
	}
	weigh := func(candidate UnitLimit, dual, size float64) {
		if dual < 0 && size < unlimited && -dual*size > gain {
			limit, gain = candidate, -dual*size
		}
	}
	inlet, outlet := p.Nodes[c.From].Pressure/Bar, p.Nodes[c.To].Pressure/Bar
	// At the outlet's upper bound more lift is of no use, whichever of the two the basis has given the dual.
	if solution.Value(p.Nodes[c.To].Fill) < p.Grid.FillMax[c.To]-100*tolerated(inlet*Bar, outlet*Bar) {
		weigh(AtRatio, solution.Dual(u.ratio.row), outlet)
		if c.HeadCurve != nil {
			weigh(AtHead, solution.Dual(u.head.row), outlet-inlet)
		}
	}
	weigh(AtPower, solution.ReducedCost(u.Power), m.Upper[u.Power])
	weigh(AtFlow, solution.ReducedCost(u.Flow), m.Upper[u.Flow])
	return limit, gain
}
