package model

import "h2flow/internal/solver/nlp"

// Branch picks one case of a disjunction.
type Branch uint8

// The branches. Backward is that of a resistor with a fixed drop, and all of a node's loss cut.
const (
	Forward Branch = iota
	Shut
	Backward
)

// box bounds a flow and a gap of pressure together.
type box struct{ flowLow, flowHigh, gapLow, gapHigh float64 }

// Disjunction is a flow and a row that must lie in one of several boxes. The law of a check valve, say, is the
// union of two, which no smooth program can hold.
type Disjunction struct {
	Flow   nlp.Var
	Row    nlp.Row
	Branch Branch
	boxes  []box
	// most caps the flow in every box.
	most float64
	// from and to are the ends of a link. They are equal for anything else.
	from, to int
}

// charge is a product of the program: a flow, times the share of scale by which a quantity that excludes it is off.
type charge struct {
	product int
	scale   float64
}

// addDisjunction holds a flow and a row to its first box, and in a relaxed model lets them leave it at a charge.
// It gives what the row gains by that, for a law to add to its value.
func (p *Period) addDisjunction(flow nlp.Var, row nlp.Row, boxes []box) (slack gapSlack) {
	d := Disjunction{Flow: flow, Row: row, boxes: boxes, most: unlimited}
	p.m.Elasticity[row] = 1
	p.SetBranch(&d, Forward)
	slack = gapSlack{none, none}
	if len(boxes) == 1 {
		return slack
	}
	p.Disjunctions = append(p.Disjunctions, d)
	if !p.m.Relaxed {
		return slack
	}
	if room := boxes[Forward].gapLow - boxes[Shut].gapLow; room > 0 {
		slack.under = p.addExcluded(flow, row, 1, room)
	}
	if room := boxes[Shut].gapHigh - boxes[Forward].gapHigh; room > 0 {
		slack.over = p.addExcluded(flow, row, -1, room)
	}
	return slack
}

// gapSlack is how far a relaxed row is under and over the bounds that hold while gas flows.
type gapSlack struct{ under, over nlp.Var }

func (s gapSlack) at(x []float64) (value float64) {
	if s.under != none {
		value += x[s.under]
	}
	if s.over != none {
		value -= x[s.over]
	}
	return value
}

// addExcluded adds to a row a gap of pressure that should be zero while a flow is not.
func (p *Period) addExcluded(flow nlp.Var, row nlp.Row, sign, room float64) nlp.Var {
	scale := p.m.RowScale[row]
	gap := p.m.AddVar(scale)
	p.m.AddEntry(row, gap, sign)
	p.m.Bound(gap, 0, room)
	p.exclude(flow, gap, 0, scale)
	return gap
}

// exclude charges for a flow while another variable is off its origin.
func (p *Period) exclude(flow, other nlp.Var, origin, scale float64) {
	p.charges = append(p.charges, charge{len(p.m.Products), scale})
	p.m.Products = append(p.m.Products, nlp.Product{A: flow, B: other, Origin: origin})
}

// SetCharge prices each kilogram that passes against a whole pressure, or against a whole opposite flow.
func (p *Period) SetCharge(price float64) {
	for _, c := range p.charges {
		p.m.Products[c.product].Price = p.Weight * price / c.scale
	}
}

// SetBranch moves a disjunction to one of its boxes.
func (p *Period) SetBranch(d *Disjunction, branch Branch) {
	b := &d.boxes[branch]
	d.Branch, p.linksHold = branch, p.linksHold && branch == d.Branch
	p.m.Bound(d.Flow, b.flowLow, min(b.flowHigh, d.most))
	p.m.BoundRow(d.Row, b.gapLow, b.gapHigh)
}
