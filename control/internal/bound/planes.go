package bound

import (
	"math"
	"slices"
)

const (
	mostPlanes = 2
	// A plane must raise a by this share of b, on average over the flows and pressures.
	leastPlaneGain = 1e-4
)

// choosePlanes adds the faces of the side's hull that tell most beyond the cone's tangents. The slopes come from
// sample points and need not be the best. The offsets come from support, and so the planes hold.
func (s *side) choosePlanes() {
	const steps = 6
	var probes []point
	for k := range steps {
		for j := range steps {
			b, x := s.b.at((float64(k)+0.5)/steps), s.x.times(0.6).within(s.x).at((float64(j)+0.5)/steps)
			if cos, sin, _ := s.tangent(b, x); b*cos+x*sin < s.a.hi {
				probes = append(probes, point{max(s.a.lo, b*cos+x*sin), b, x})
			}
		}
	}
	faces := s.faces()
	for len(s.planes) < mostPlanes {
		best, most := plane{}, leastPlaneGain*s.b.hi*steps*steps
		for _, face := range faces {
			gain := 0.0
			for _, p := range probes {
				gain += max(0, min(face.at(p.b, p.x), s.a.hi)-p.a)
			}
			if gain > most {
				best, most = face, gain
			}
		}
		if best == (plane{}) {
			return
		}
		s.planes = append(s.planes, best)
		for k, p := range probes {
			probes[k].a = max(p.a, best.at(p.b, p.x))
		}
	}
}

// faces are the planes through three sample points that have all the others above them.
func (s *side) faces() (faces []plane) {
	points := s.samples()
	for i, p := range points {
		for j, q := range points[:i] {
			for _, r := range points[:j] {
				area := (q.b-p.b)*(r.x-p.x) - (r.b-p.b)*(q.x-p.x)
				face := plane{
					perB: ((q.a-p.a)*(r.x-p.x) - (r.a-p.a)*(q.x-p.x)) / area,
					perX: ((q.b-p.b)*(r.a-p.a) - (r.b-p.b)*(q.a-p.a)) / area,
				}
				face.offset = face.at(p.b, p.x) - p.a
				const steepest = 100
				if face.perB >= 0 && face.perX >= 0 && face.perB+face.perX < steepest &&
					!slices.ContainsFunc(points, func(o point) bool { return face.at(o.b, o.x) > o.a*(1+1e-9) }) {
					faces = append(faces, s.support(face.perB, face.perX))
				}
			}
		}
	}
	return faces
}

// samples are the corners, and points along the cone's highest and lowest arcs.
func (s *side) samples() (points []point) {
	const arcSteps = 5
	add := func(p point) {
		if p.b >= s.b.lo*(1-1e-9) && !slices.Contains(points, p) {
			points = append(points, p)
		}
	}
	for _, c := range s.corners {
		add(c)
	}
	if s.x.hi <= 0 {
		return points
	}
	x := interval{max(s.x.lo, 0), s.coneCorners()[0].x}
	for k := 0.0; k <= arcSteps; k++ {
		x := x.at(k / arcSteps)
		for _, b := range [...]float64{s.highestB(s.a.hi, x), max(s.b.lo, s.highestB(s.a.lo, x))} {
			add(point{max(s.a.lo, math.Hypot(b, x)), b, x})
		}
	}
	return points
}
