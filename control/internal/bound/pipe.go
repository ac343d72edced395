package bound

import (
	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
)

// cone is the row that holds one side of a pipe above its tangent planes.
type cone struct {
	*side
	row                        nlp.Row
	upstream, downstream, flow nlp.Var
	sign                       float64
	// entries is the first of the row's, in the order of the variables above.
	entries nlp.Entry
	pair    nlp.Pair
}

// sidesOf relaxes a pipe's law, forwards and then backwards.
func (n *network) sidesOf(l *link, isPipe bool) [2]*side {
	k, gamma := n.potential.drive(l.law, isPipe, n.pressure[l.from], n.pressure[l.to])
	from, to := n.potentials(l.from), n.potentials(l.to)
	return [2]*side{
		newSide(l.law, k, gamma.lo, from, to, l.flow, l.oneWay),
		newSide(l.law, k, -gamma.hi, to, from, l.flow.times(-1), false),
	}
}

func (t *period) addPipe(l *link, sides [2]*side) {
	flow := t.addFlow(l, l.flow)
	t.addSide(sides[0], t.potentials[l.from], t.potentials[l.to], flow, 1)
	t.addSide(sides[1], t.potentials[l.to], t.potentials[l.from], flow, -1)
}

func (t *period) addSide(s *side, upstream, downstream, flow nlp.Var, sign float64) {
	c := cone{side: s, upstream: upstream, downstream: downstream, flow: flow, sign: sign, entries: nlp.Entry(len(t.m.Slope))}
	c.row = t.addRow(positive, s.a.hi, term{upstream, s.perUpstream}, term{downstream, -1}, term{flow, -sign})
	c.pair, t.m.IsLaw[c.row] = t.m.AddPair(downstream, flow), true
	t.cones.all = append(t.cones.all, c)
	for _, p := range s.planes {
		t.addRow(interval{-p.offset - s.offset, unlimited}, s.a.hi,
			term{upstream, s.perUpstream}, term{downstream, -p.perB * s.perDownstream}, term{flow, -p.perX * s.perFlow * sign})
	}
}

// cones are the only laws of the relaxation.
type cones struct {
	m   *model.Model
	all []cone
}

func (c *cone) at(values []float64) (b, x float64) {
	return c.perDownstream * values[c.downstream], c.sign * c.perFlow * values[c.flow]
}

func (l *cones) Evaluate() {
	m := l.m
	for i := range l.all {
		c := &l.all[i]
		b, x := c.at(m.X)
		cos, sin, _ := c.tangent(b, x)
		m.Value[c.row] = c.perUpstream*m.X[c.upstream] + c.offset - b*cos - x*sin
		m.Slope[c.entries+1], m.Slope[c.entries+2] = -cos*c.perDownstream, -sin*c.sign*c.perFlow
	}
}

func (l *cones) Curve() {
	m := l.m
	for i := range l.all {
		c := &l.all[i]
		b, x := c.at(m.X)
		if cos, sin, curved := c.tangent(b, x); curved {
			bend, byB, byFlow := max(0, m.Dual[c.row])*cos/b, sin*c.perDownstream, -cos*c.sign*c.perFlow
			m.Diagonal[c.downstream] += bend * byB * byB
			m.Diagonal[c.flow] += bend * byFlow * byFlow
			m.Curvature[c.pair] = bend * byB * byFlow
		}
	}
}
