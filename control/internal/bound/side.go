package bound

import (
	"math"

	"h2flow/physics"
)

// A friction factor that changes with the flow is enclosed in this many pieces.
const frictionPieces = 512

// side is half of a pipe's law: that the pressure a at one end is high enough for the pressure b at the other and
// the flow x towards it. The other half is the same for the pipe turned round. With a, b and x scaled to bar,
//
//	a² >= b² + x²          where x >= 0
//	a² >= b² - (back x)²   where x < 0
//
// The first is a convex cone. The second is not convex, and is replaced by its hull, which has only corners.
type side struct {
	// a = perUpstream × u + offset, b = perDownstream × u, and x = perFlow × flow.
	perUpstream, offset, perDownstream, perFlow float64
	a, b, x                                     interval
	back                                        float64
	// checked says that a check valve holds any b back while x is zero.
	checked bool
	// corners span the part with x <= 0.
	corners []point
	// The cone's tangent plane a >= b cos t + x sin t holds at all corners from this angle t on.
	sin, cos float64
	planes   []plane
}

type point struct{ a, b, x float64 }

// plane says that a >= perB × b + perX × x - offset.
type plane struct{ perB, perX, offset float64 }

func (p plane) at(b, x float64) float64 { return p.perB*b + p.perX*x - p.offset }

// newSide takes the law ua² - ub² - γ (ua² + ub²) = Loss(flow) / k at its least γ, within ranges of ua, ub and the flow.
func newSide(law *physics.Conduit, k interval, gamma float64, ua, ub, flow interval, checked bool) *side {
	const tiny = 1e-9
	forward, short, _ := squareLaw(law, max(flow.hi, tiny))
	backward, _, over := squareLaw(law, max(-flow.lo, tiny))
	s := &side{checked: checked, perDownstream: math.Sqrt(1 + gamma), perFlow: math.Sqrt(forward / k.hi)}
	s.back, s.b, s.x = math.Sqrt(backward/k.lo)/s.perFlow, ub.times(s.perDownstream), flow.times(s.perFlow)

	// What the square law misses is given to a. That is convex in ua, and so lies under its chord.
	s.a = ua.image(func(u float64) float64 { return math.Sqrt((1-gamma)*u*u+max(short, over)/k.lo) * (1 + lawTolerance) })
	if ua.width() > 0 {
		s.perUpstream = s.a.width() / ua.width()
	}
	s.offset = s.a.lo - s.perUpstream*ua.lo
	s.findCorners()
	s.findAngle()
	s.choosePlanes()
	return s
}

// squareLaw is Loss / flow² at the largest flow, and the most by which the loss is short of that square law and over it.
func squareLaw(law *physics.Conduit, most float64) (resistance, short, over float64) {
	loss, exponent := law.Loss(most)
	resistance = loss / (most * most)
	if _, slow := law.Loss(most / frictionPieces); exponent == 2 && slow == 2 {
		return resistance, 0, 0
	}
	var lossBefore, squareBefore float64
	for k := 1.0; k <= frictionPieces; k++ { // both rise with the flow
		flow := most * math.Sqrt(k/frictionPieces)
		loss, _ = law.Loss(flow)
		square := resistance * flow * flow
		short, over = max(short, square-lossBefore), max(over, loss-squareBefore)
		lossBefore, squareBefore = loss, square
	}
	return resistance, short, over
}

// highestB is the most that b can be.
func (s *side) highestB(a, x float64) float64 {
	if x <= 0 && s.checked {
		return s.b.hi
	}
	if x < 0 {
		return min(s.b.hi, math.Hypot(a, s.back*x))
	}
	return min(s.b.hi, math.Sqrt(max(0, a*a-x*x)))
}

// findCorners lists the points at which perB × b + perX × x - a can be greatest for x <= 0, if perB and perX are not
// negative. Under b's limit that is convex in (a, x). On the limit it falls with a and rises with x, so it is greatest
// on the arc a² + (back x)² = b², along which it is convex again. That leaves the corners of the box in (a, x), and
// the points where the arc meets its edges.
func (s *side) findCorners() {
	x := s.x.within(negative)
	if x.isEmpty() {
		return
	}
	add := func(a, x float64) { s.corners = append(s.corners, point{a, s.highestB(a, x), x}) }
	leg := func(other float64) float64 { return math.Sqrt(max(0, s.b.hi*s.b.hi-other*other)) }
	for _, x := range [...]float64{x.lo, x.hi} {
		add(s.a.lo, x)
		add(s.a.clamp(leg(s.back*x)), x)
	}
	add(s.a.lo, x.clamp(-leg(s.a.lo)/s.back))
	add(s.a.hi, x.clamp(-leg(s.a.hi)/s.back))
}

// findAngle takes the least t from which b cos t + x sin t <= a at every corner. That falls with t, as x <= 0.
func (s *side) findAngle() {
	angle := 0.0
	for _, c := range s.corners {
		if c.b > c.a {
			angle = max(angle, math.Acos(c.a/math.Hypot(c.b, c.x))-math.Atan2(-c.x, c.b))
		}
	}
	s.sin, s.cos = math.Sincos(angle)
}

// tangent is the highest of the cone's tangent planes that hold, at a point. Their upper envelope is convex and smooth.
func (s *side) tangent(b, x float64) (cos, sin float64, curved bool) {
	if x*s.cos <= b*s.sin {
		return s.cos, s.sin, false
	}
	size := math.Sqrt(b*b + x*x)
	return b / size, x / size, true
}

// support is the plane with two slopes that touches the side, and cuts none of it off.
func (s *side) support(perB, perX float64) plane {
	p := plane{perB, perX, -unlimited}
	for _, c := range s.corners {
		p.offset = max(p.offset, perB*c.b+perX*c.x-c.a)
	}
	if s.x.hi > 0 {
		p.offset = max(p.offset, s.coneOffset(perB, perX))
	}
	return p
}

// coneOffset is at least the most of perB × b + perX × x - a on the cone within the box. By Cauchy and Schwarz,
// a >= b cos t + x sin t on the cone, for any t. Any multiple m >= 0 of that may be added, and the sum be taken at its
// greatest over the box. The best multiple cancels two of the three terms, or one where t is free.
func (s *side) coneOffset(perB, perX float64) float64 {
	x, least := s.x.within(positive), unlimited
	try := func(alongB, alongX float64) { // m cos t and m sin t
		if m := math.Sqrt(alongB*alongB + alongX*alongX); m < unlimited {
			least = min(least, s.a.times(m-1).hi+s.b.times(perB-alongB).hi+x.times(perX-alongX).hi)
		}
	}
	try(perB, perX)
	try(math.Sqrt(1-perX*perX), perX)
	try(perB, math.Sqrt(1-perB*perB))
	for _, c := range s.coneCorners() {
		for _, m := range [...]float64{1, perB * c.a / c.b, perX * c.a / c.x} {
			try(m*c.b/c.a, m*c.x/c.a)
		}
	}
	return least
}

// coneCorners are the ends of the cone's highest and lowest arcs within the box.
func (s *side) coneCorners() [3]point {
	x := min(s.x.hi, math.Sqrt(max(0, s.a.hi*s.a.hi-s.b.lo*s.b.lo)))
	top := s.highestB(s.a.hi, x)
	bottom := max(s.b.lo, s.highestB(s.a.lo, x))
	rest := min(s.b.hi, s.a.hi)
	bend := min(x, math.Sqrt(max(0, s.a.hi*s.a.hi-rest*rest)))
	return [3]point{{math.Hypot(top, x), top, x}, {math.Hypot(bottom, x), bottom, x}, {math.Hypot(rest, bend), rest, bend}}
}
