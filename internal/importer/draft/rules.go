package draft

import "slices"

// Narrow tightens the node's bounds, and says false, changing nothing, if no pressure would be left.
func (n *Node) Narrow(low, high float64) bool {
	low, high = max(low, n.PMin), min(high, n.PMax)
	if low <= high {
		n.PMin, n.PMax = low, high
	}
	return low <= high
}

// Locate sets the node's place, if the numbers can be degrees.
func (n *Node) Locate(lat, lon float64) bool {
	ok := max(lat, -lat) <= 90 && max(lon, -lon) <= 180
	if ok {
		n.Lat, n.Lon = lat, lon
	}
	return ok
}

// Locate places a node, or notes why not.
func (c *Case) Locate(node *Node, lat, lon float64) {
	if !node.Locate(lat, lon) {
		c.Dropped.About(node.ID, "Coordinates that are not degrees")
	}
}

// RaiseToAtmosphere lifts a lower bound of zero, at which the pipe law is singular.
func (c *Case) RaiseToAtmosphere(node *Node) {
	if node.PMax <= Atmosphere {
		node.PMin = max(node.PMin, node.PMax/100)
		c.Assumed.About(node.ID, "Upper pressure bounds below one atmosphere are absolute too, and the lower bound is at least a "+
			"hundredth of them. If the source means gauge pressures, add the air pressure")
	} else if node.PMin < Atmosphere && node.Narrow(Atmosphere, node.PMax) {
		c.Assumed.About(node.ID, "Lower pressure bounds below one atmosphere were raised to it")
	}
}

// Bound puts a link's limits on pressure onto one of its ends.
func (c *Case) Bound(link string, end *Node, low, high float64) {
	if before := *end; !end.Narrow(low, high) {
		c.Dropped.About(link, "Pressure limits that lie outside the bounds of the link's end")
	} else if *end != before {
		c.Assumed.Add("A link's pressure limits bound the nodes at its ends")
	}
}

// FixedLoss is a resistor that loses the same pressure at any flow, or an open valve if that is none.
func FixedLoss(link Link, loss float64) *Valve {
	if loss > 0 {
		return &Valve{Link: link, Kind: Resistor, DropMin: loss}
	}
	return &Valve{Link: link, Kind: Open}
}

// AddPipe adds a pipe, or the valve that stands for one of no length.
func (c *Case) AddPipe(r *Record, pipe *Pipe) {
	if pipe.Length < 0 {
		r.Refuse("has a negative length")
	}
	if pipe.Length > 0 {
		c.Pipes = append(c.Pipes, pipe)
		return
	}
	c.Assumed.About(pipe.ID, "Pipes of no length became valves")
	c.AddValve(Fitting(pipe.Link, pipe.LossCoefficient, pipe.Diameter), pipe.OneWay)
}

// AddValve adds an open valve or a resistor. One way, the first is a check valve and the second has one ahead of it.
func (c *Case) AddValve(valve *Valve, oneWay bool) {
	switch {
	case oneWay && valve.Kind == Open:
		valve.Kind = Check
	case oneWay:
		from, to := valve.From, valve.To
		inlet := &Node{ID: valve.ID + "-inlet", PMin: min(from.PMin, to.PMin), PMax: max(from.PMax, to.PMax), Elevation: from.Elevation}
		c.Nodes, valve.From = append(c.Nodes, inlet), inlet
		c.Valves = append(c.Valves, &Valve{Link: Link{valve.ID + "-check", from, inlet}, Kind: Check})
		c.Assumed.About(valve.ID, "One-way resistors have a check valve and a node, ID-inlet, ahead of them")
	}
	c.Valves = append(c.Valves, valve)
}

// Fitting is a resistor, or an open valve if it has no drag.
func Fitting(link Link, drag, diameter float64) *Valve {
	if drag > 0 {
		return &Valve{Link: link, Kind: Resistor, Drag: drag, Diameter: diameter}
	}
	return &Valve{Link: link, Kind: Open}
}

// AssumePrices gives compression a price, without which a dispatch would have no reason to spare it.
func (c *Case) AssumePrices() {
	if len(c.Compressors) > 0 {
		c.ElectricityPrice = 80
		c.Assumed.Add("Electricity costs %v per MWh, so that compressors run only as needed", c.ElectricityPrice)
	}
	if !slices.ContainsFunc(c.Supplies, func(s *Supply) bool { return s.Price.Peak() > 0 }) {
		c.Assumed.Add("Gas costs nothing, since the source gives no price: set price_per_kg of the supplies to compare costs")
	}
}

// LeaveUnbounded lets the nodes without a fixed pressure have any at which the law of the gas is still sound.
func (c *Case) LeaveUnbounded() {
	const lowest, leastHighest, leastZ = 0.1 * Bar, 100 * Bar, 0.3
	fixed := c.HighestPressure()
	highest := 2 * fixed
	for _, unit := range c.Compressors {
		highest = min(highest*unit.RatioMax, max(highest, 1000*Bar))
	}
	if highest = max(highest, leastHighest); c.Gas != nil && c.Gas.ZSlope < 0 {
		highest = max(min(highest, (leastZ-c.Gas.Z)/c.Gas.ZSlope), fixed)
	}
	for _, node := range c.Nodes {
		if node.PMax == 0 {
			node.PMin, node.PMax = lowest, highest
		}
	}
	c.Unbounded = true
}

// HighestPressure is the highest upper bound, and at least one atmosphere.
func (c *Case) HighestPressure() float64 {
	highest := Atmosphere
	for _, node := range c.Nodes {
		highest = max(highest, node.PMax)
	}
	return highest
}
