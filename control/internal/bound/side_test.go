package bound

import (
	"math/rand/v2"
	"testing"

	"h2flow/physics"
)

// No point of a pipe's true law is cut off, whatever the friction law, the heights and the ranges.
func TestSidesHoldWhereverTheLawDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() interval {
		low := (2 + 60*random.Float64()) * 1e5
		return interval{low, low * (1.05 + random.Float64())}
	}
	closest := unlimited
	for trial := range 300 {
		grid := physics.Network{
			Gas: physics.Hydrogen(283.15), Friction: physics.FrictionLaw(trial % 5),
			Nodes: []physics.Node{{}, {Elevation: 600 * random.NormFloat64()}},
		}
		law := grid.PipeLaw(&physics.Pipe{From: 0, To: 1, Length: 1e3 + 1e5*random.Float64(), Diameter: 0.1 + random.Float64(), Roughness: 5e-5})
		n := network{ranges: &ranges{pressure: []interval{draw(), draw()}}}
		n.potential = newPotential(&grid.Gas, n.pressure)
		l := link{to: 1, law: &law}
		l.flow = l.lawful(nil, n.pressure[0], n.pressure[1])
		sides := n.sidesOf(&l, true)
		for range 200 {
			pa, pb := n.pressure[0].at(random.Float64()), n.pressure[1].at(random.Float64())
			drive, _, _ := law.Drive(pa, pb)
			ua, ub, flow := n.potential.at(pa), n.potential.at(pb), law.Flow(drive)
			for k, at := range [2][3]float64{{ua, ub, flow}, {ub, ua, -flow}} {
				s := sides[k]
				a, b, x := s.perUpstream*at[0]+s.offset, s.perDownstream*at[1], s.perFlow*at[2]
				cos, sin, _ := s.tangent(b, x)
				room := a - b*cos - x*sin
				for _, p := range s.planes {
					room = min(room, a-p.at(b, x))
				}
				if !(room >= 0) {
					t.Fatalf("trial %d: %g and %g Pa with %g kg/s are cut off by %g bar", trial, pa, pb, flow, -room)
				}
				closest = min(closest, room/a)
			}
		}
	}
	if closest > 1e-3 {
		t.Errorf("the relaxation comes no closer to the law than %g", closest)
	}
}
