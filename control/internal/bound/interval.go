package bound

import "math"

// interval is all numbers from lo to hi.
type interval struct{ lo, hi float64 }

var (
	unlimited = math.Inf(1)
	anything  = interval{-unlimited, unlimited}
	positive  = interval{0, unlimited}
	negative  = interval{-unlimited, 0}
)

func (i *interval) narrow(lo, hi float64) { *i = i.within(interval{lo, hi}) }

func (i interval) within(j interval) interval {
	if j.lo > i.lo {
		i.lo = j.lo
	}
	if j.hi < i.hi {
		i.hi = j.hi
	}
	return i
}

func (i *interval) include(j interval) {
	if j.lo < i.lo {
		i.lo = j.lo
	}
	if j.hi > i.hi {
		i.hi = j.hi
	}
}

func (i interval) isEmpty() bool             { return !(i.lo <= i.hi) }
func (i interval) meets(j interval) bool     { return i.lo <= j.hi && j.lo <= i.hi }
func (i interval) width() float64            { return i.hi - i.lo }
func (i interval) at(share float64) float64  { return i.lo + share*i.width() }
func (i interval) clamp(x float64) float64   { return min(max(x, i.lo), i.hi) }
func (i interval) plus(j interval) interval  { return interval{i.lo + j.lo, i.hi + j.hi} }
func (i interval) minus(j interval) interval { return i.plus(j.times(-1)) }

func (i interval) times(factor float64) interval {
	if factor < 0 {
		return interval{factor * i.hi, factor * i.lo}
	}
	return interval{factor * i.lo, factor * i.hi}
}

// by multiplies two intervals of positive numbers, and over divides them.
func (i interval) by(j interval) interval   { return interval{i.lo * j.lo, i.hi * j.hi} }
func (i interval) over(j interval) interval { return interval{i.lo / j.hi, i.hi / j.lo} }

// widened moves both ends out by a share of themselves.
func (i interval) widened(share float64) interval {
	return interval{i.lo - share*math.Abs(i.lo), i.hi + share*math.Abs(i.hi)}
}

// image is the range of a function that only rises or only falls.
func (i interval) image(monotone func(float64) float64) interval {
	a, b := monotone(i.lo), monotone(i.hi)
	return interval{min(a, b), max(a, b)}
}
