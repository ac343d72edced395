package spec

// Measure is a unit in which to show a quantity.
type Measure struct {
	Name string
	Size float64 // in SI
}

// Measures are the units that a problem is spoken of in.
type Measures struct {
	Length, Diameter, Pressure, Flow, Power, Speed Measure
}

// Measures are field units for a problem that has them, and otherwise metric.
func (p *Problem) Measures() Measures {
	if p.Field != nil {
		return Measures{
			Length: Measure{"mi", Mile}, Diameter: Measure{"in", Inch}, Pressure: Measure{"psi", PSI},
			Flow: Measure{"MMSCFD", p.MMSCFD()}, Power: Measure{"hp", Horsepower}, Speed: Measure{"ft/s", 12 * Inch},
		}
	}
	return Measures{
		Length: Measure{"km", 1e3}, Diameter: Measure{"mm", 1e-3}, Pressure: Measure{"bar", 1e5},
		Flow: Measure{"kg/s", 1}, Power: Measure{"MW", 1e6}, Speed: Measure{"m/s", 1},
	}
}
