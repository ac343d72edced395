package physics

import "math"

// Conduit is the law of a pipe or of a resistor with drag, in the separated form
//
//	Drive(pa, pb) = Loss(q)
//
// For a pipe (Eq 1, 9-14) the sides are (pa² - pb² - (pa + pb) rho(pm) g (hb - ha)) / Z(pm) and
// (lambda L / D + loss coefficient) Rs T q|q| / A². For a resistor (Eq 18) they are (pa - pb) rho(upstream)
// and drag q|q| / (2 A²).
type Conduit struct {
	gas      *Gas
	resistor bool
	lift     float64 // g (hb - ha) / (Rs T)
	friction friction
	// Loss is (perFactor lambda + constant) q|q|.
	perFactor, constant float64
}

// PipeLaw is the law of a pipe whose ends are nodes of n.
func (n *Network) PipeLaw(pipe *Pipe) Conduit {
	perDrag := n.Gas.RT() / (pipe.Area() * pipe.Area())
	c := Conduit{
		gas:       &n.Gas,
		lift:      gravity * (n.Nodes[pipe.To].Elevation - n.Nodes[pipe.From].Elevation) / n.Gas.RT(),
		friction:  newFriction(n.Friction, &n.Gas, pipe),
		perFactor: perDrag * pipe.Length / pipe.Diameter,
		constant:  perDrag * pipe.LossCoefficient,
	}
	if c.friction.isConstant() {
		c.constant += c.perFactor * c.friction.scale
		c.perFactor = 0
	}
	return c
}

// ResistorLaw is the law of a resistor with drag.
func (n *Network) ResistorLaw(valve *Valve) Conduit {
	area := circleArea(valve.Diameter)
	return Conduit{gas: &n.Gas, resistor: true, constant: valve.Drag / (2 * area * area)}
}

// Drive is the pressure side of the law, with its derivatives in pa and pb.
func (c *Conduit) Drive(pa, pb float64) (drive, byFrom, byTo float64) {
	if c.resistor {
		return c.resistorDrive(pa, pb)
	}
	sum := pa + pb
	z, zSlope := c.gas.Z(sum / 2)
	perZ := 1 / z
	weight := c.lift * sum * perZ // twice rho(pm) g (hb - ha)
	drive = (pa - pb - weight/2) * sum * perZ
	shared := -weight - (drive-weight*sum*perZ/2)*zSlope/2
	return drive, (2*pa + shared) * perZ, (shared - 2*pb) * perZ
}

func (c *Conduit) resistorDrive(pa, pb float64) (drive, byFrom, byTo float64) {
	rho, slope := c.gas.Density(math.Max(pa, pb))
	if pa >= pb {
		return (pa - pb) * rho, rho + (pa-pb)*slope, -rho
	}
	return (pa - pb) * rho, rho, -rho + (pa-pb)*slope
}

// Loss is the flow side of the law, with its local exponent d ln(loss) / d ln(q).
func (c *Conduit) Loss(flow float64) (loss, exponent float64) {
	size := math.Abs(flow)
	if c.perFactor == 0 || size == 0 {
		return c.constant * flow * size, 2
	}
	factor, elasticity := c.friction.at(size)
	rubbing := c.perFactor * factor
	return (rubbing + c.constant) * flow * size, 2 + elasticity*rubbing/(rubbing+c.constant)
}

// Flow is the inverse of Loss: the flow that a drive sustains.
func (c *Conduit) Flow(drive float64) float64 {
	size := math.Abs(drive)
	if c.perFactor == 0 || size == 0 {
		return math.Copysign(math.Sqrt(size/math.Max(c.constant, math.SmallestNonzeroFloat64)), drive)
	}
	// Newton's method on logarithms, kept in a bracket because the exponent jumps where flow turns turbulent.
	flow, low, high := math.Sqrt(size/(0.02*c.perFactor+c.constant)), 0.0, math.Inf(1)
	for range 100 {
		loss, exponent := c.Loss(flow)
		if math.Abs(loss-size) <= 1e-13*size {
			break
		}
		if loss < size {
			low = flow
		} else {
			high = flow
		}
		if flow *= math.Pow(size/loss, 1/exponent); flow <= low || flow >= high {
			flow = math.Sqrt(low * high)
		}
	}
	return math.Copysign(flow, drive)
}

// PressureDropPercent is the drop along a pipe as a share of its higher gauge pressure (Eq 4).
// It is zero where that gauge pressure is not positive.
func PressureDropPercent(pa, pb float64) float64 {
	const atmosphere = 1.0156e5 // Pa, as Eq 4 has it
	gauge := max(pa, pb) - atmosphere
	if gauge <= 0 {
		return 0
	}
	return 100 * math.Abs(pa-pb) / gauge
}
