package bound

import (
	"math"

	"h2flow/internal/model"
	"h2flow/physics"
)

// A range of pressure is enclosed in this many pieces, over each of which Z lies between its values at the ends.
const enclosurePieces = 2048

// potential is a pressure u, in bar, in which a real gas obeys the pipe law of an ideal one. With w(p) = w0 + w1 p a
// line close to 1/Z,
//
//	u² = ∫ 2 p w(p) dp,   and so   ua² - ub² = (pa² - pb²) w(pm + (pa - pb)² / (12 pm))
//
// exactly. The drive of Eq 1 has 1/Z(pm) in the place of that w, which is the same within a fraction of a percent.
type potential struct {
	gas    *physics.Gas
	w0, w1 float64 // for p in Pa
	// misfit encloses 1 / (Z w) over all the network's pressures.
	misfit interval
	bands  map[interval]band
}

// band says that u - slope × fill lies in offset.
type band struct {
	slope  float64
	offset interval
}

func newPotential(gas *physics.Gas, pressures []interval) *potential {
	all := noFlow
	for _, p := range pressures {
		all.include(p.widened(1e-3))
	}
	u := &potential{gas: gas, misfit: noFlow, bands: map[interval]band{}}
	u.w1 = (1/u.z(all.hi) - 1/u.z(all.lo)) / all.width()
	if u.w0 = 1/u.z(all.lo) - u.w1*all.lo; u.w0 <= 0 {
		u.w0, u.w1 = 1, 0
	}
	all.eachPiece(func(p interval) { u.misfit.include(interval{1, 1}.over(p.image(u.z).by(p.image(u.w)))) })
	return u
}

func (i interval) eachPiece(visit func(interval)) {
	for k := range enclosurePieces {
		visit(interval{i.at(float64(k) / enclosurePieces), i.at(float64(k+1) / enclosurePieces)})
	}
}

func (u *potential) z(p float64) float64 {
	z, _ := u.gas.Z(p)
	return z
}

func (u *potential) w(p float64) float64 { return u.w0 + u.w1*p }

// share is u / p.
func (u *potential) share(p float64) float64 { return math.Sqrt(u.w(2 * p / 3)) }

func (u *potential) at(p float64) float64   { return p / model.Bar * u.share(p) }
func (u *potential) fill(p float64) float64 { return p / model.Bar / u.z(p) }

// slope encloses du / dp over a range, with both in bar.
func (u *potential) slope(p interval) interval { return p.image(u.w).over(p.image(u.share)) }

// band ties u to the fill over a range of pressure. Both rise with the pressure.
func (u *potential) band(pressure interval) band {
	b, known := u.bands[pressure]
	if known {
		return b
	}
	if b.offset = noFlow; pressure.width() > 0 {
		b.slope = pressure.image(u.at).width() / pressure.image(u.fill).width()
	}
	pressure.eachPiece(func(p interval) { b.offset.include(p.image(u.at).minus(p.image(u.fill).times(b.slope))) })
	u.bands[pressure] = b
	return b
}

// drive encloses k and γ in Drive(pa, pb) = k (ua² - ub² - γ (ua² + ub²)), for a pipe or a resistor.
func (u *potential) drive(law *physics.Conduit, isPipe bool, a, b interval) (k, gamma interval) {
	both := a
	both.include(b)
	z, w := both.image(u.z), both.image(u.w)
	if !isPipe { // the drive is (pa - pb) times the density upstream
		upstream := interval{0.5, both.hi / (both.lo + both.hi)}
		return upstream.over(z.by(w)).times(model.Bar * model.Bar / u.gas.RT()), interval{}
	}
	// (pa - pb)² / (12 pm) is convex, and so greatest in a corner.
	shift := 0.0
	for _, pa := range [...]float64{a.lo, a.hi} {
		for _, pb := range [...]float64{b.lo, b.hi} {
			shift = max(shift, (pa-pb)*(pa-pb)/(6*(pa+pb)))
		}
	}
	k = u.misfit.by(interval{1, 1}.minus(interval{0, shift / w.lo}.times(u.w1)))

	// The weight of the gas is lift × (pa + pb)² / (2 Z²), and at equal pressures it is all the drive.
	level, _, _ := law.Drive(both.hi, both.hi)
	lift := -level / (2 * math.Pow(both.hi/u.z(both.hi), 2))
	evenness := interval{(both.lo + both.hi) * (both.lo + both.hi) / (2 * (both.lo*both.lo + both.hi*both.hi)), 1}
	share := both.image(u.share)
	return k.times(model.Bar * model.Bar), evenness.over(share.by(share).by(z).by(z).by(k)).times(lift)
}
