package sizing

import (
	"fmt"
	"math"

	"h2flow/design/internal/spec"
)

// requirement is a number of the problem, or the same limit in several places, that could be relaxed.
type requirement struct {
	name    string
	measure spec.Measure
	// raise says that a greater value is the easier one.
	raise bool
	// eitherWay marks a value that can be too great as well as too small, which is listed once for each.
	eitherWay bool
	values    func(*spec.Problem) []*float64
}

// relax moves the requirement by a factor above one.
func (r *requirement) relax(p *spec.Problem, factor float64) {
	if !r.raise {
		factor = 1 / factor
	}
	for _, value := range r.values(p) {
		*value *= factor
	}
}

// span gives the least and the greatest of the values that limit anything.
func (r *requirement) span(p *spec.Problem) (least, most float64) {
	least = math.Inf(1)
	for _, value := range r.values(p) {
		if *value > 0 && !math.IsInf(*value, 1) {
			least, most = min(least, *value), max(most, *value)
		}
	}
	return least, most
}

func (r *requirement) show(p *spec.Problem) string {
	least, most := r.span(p)
	text := fmt.Sprintf("%.4g", least/r.measure.Size)
	if most > least {
		text += fmt.Sprintf(" to %.4g", most/r.measure.Size)
	}
	if r.measure.Name != "" {
		text += " " + r.measure.Name
	}
	return text
}

// requirements lists what a problem asks for, the deliveries' needs first.
func requirements(p *spec.Problem) (all []requirement) {
	in := p.Measures()
	add := func(r requirement) {
		if _, most := r.span(p); most > 0 {
			all = append(all, r)
			if r.eitherWay {
				r.raise = !r.raise
				all = append(all, r)
			}
		}
	}
	one := func(value func(*spec.Problem) *float64) func(*spec.Problem) []*float64 {
		return func(p *spec.Problem) []*float64 { return []*float64{value(p)} }
	}
	for i, node := range p.Nodes {
		add(requirement{name: "the pressure at " + node.ID, measure: in.Pressure,
			values: one(func(p *spec.Problem) *float64 { return &p.Nodes[i].Delivery.Pressure })})
		add(requirement{name: "the flow to " + node.ID, measure: in.Flow,
			values: one(func(p *spec.Problem) *float64 { return &p.Nodes[i].Delivery.Flow })})
		add(requirement{name: "the distance to " + node.ID, measure: in.Length, eitherWay: true,
			values: one(func(p *spec.Problem) *float64 { return &p.Nodes[i].Delivery.Distance })})
	}
	add(requirement{name: "the source's pressure", measure: in.Pressure, eitherWay: true,
		values: one(func(p *spec.Problem) *float64 { return &p.SourcePressure })})
	add(requirement{name: "the source's flow", measure: in.Flow, raise: true, eitherWay: p.FreeSplit(),
		values: one(func(p *spec.Problem) *float64 { return &p.SourceFlow })})
	add(requirement{name: "ratio_max", measure: spec.Measure{Size: 1}, raise: true,
		values: one(func(p *spec.Problem) *float64 { return &p.Station.RatioMax })})
	add(requirement{name: "power_max", measure: in.Power, raise: true,
		values: one(func(p *spec.Problem) *float64 { return &p.Station.PowerMax })})
	for _, r := range limits(in) {
		add(r)
	}
	return all
}

// limits are the requirements on every node and pipe.
func limits(in spec.Measures) []requirement {
	every := func(value func(*spec.Node) *float64, applies func(*spec.Pipe) bool) func(*spec.Problem) []*float64 {
		return func(p *spec.Problem) (values []*float64) {
			for i := range p.Nodes {
				if applies == nil || applies(&p.Nodes[i].Inlet) {
					values = append(values, value(&p.Nodes[i]))
				}
			}
			return values
		}
	}
	freeLength := func(p *spec.Pipe) bool { return p.LengthMin < p.LengthMax }
	freeDiameter := func(p *spec.Pipe) bool { return p.DiameterMin < p.DiameterMax && len(p.Sizes) == 0 }
	return []requirement{
		{name: "p_max", measure: in.Pressure, raise: true, values: every(func(n *spec.Node) *float64 { return &n.PMax }, nil)},
		{name: "p_min", measure: in.Pressure, values: every(func(n *spec.Node) *float64 { return &n.PMin }, nil)},
		{name: "flow_max", measure: in.Flow, raise: true, values: every(func(n *spec.Node) *float64 { return &n.Inlet.FlowMax }, nil)},
		{name: "flow_min", measure: in.Flow, values: every(func(n *spec.Node) *float64 { return &n.Inlet.FlowMin }, nil)},
		{name: "velocity_max", measure: in.Speed, raise: true, values: every(func(n *spec.Node) *float64 { return &n.Inlet.VelocityMax }, nil)},
		{name: "length_max", measure: in.Length, raise: true, values: every(func(n *spec.Node) *float64 { return &n.Inlet.LengthMax }, freeLength)},
		{name: "length_min", measure: in.Length, values: every(func(n *spec.Node) *float64 { return &n.Inlet.LengthMin }, freeLength)},
		{name: "diameter_max", measure: in.Diameter, raise: true, values: every(func(n *spec.Node) *float64 { return &n.Inlet.DiameterMax }, freeDiameter)},
		{name: "the widest size of each new pipe", measure: in.Diameter, raise: true, values: widestSizes},
	}
}

// widestSizes gives the pipes that have sizes a copy of their own, ending in the widest that they may take.
func widestSizes(p *spec.Problem) (values []*float64) {
	for i := range p.Nodes {
		if pipe := &p.Nodes[i].Inlet; len(pipe.Sizes) > 0 && !pipe.Existing {
			var sizes []spec.Size
			for _, size := range pipe.Sizes {
				if size.Diameter <= pipe.DiameterMax {
					sizes = append(sizes, size)
				}
			}
			if len(sizes) > 0 {
				pipe.Sizes, pipe.DiameterMax = sizes, sizes[len(sizes)-1].Diameter
				values = append(values, &pipe.DiameterMax, &sizes[len(sizes)-1].Diameter)
			}
		}
	}
	return values
}
