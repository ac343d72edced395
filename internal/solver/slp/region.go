package slp

import (
	"math"

	"h2flow/internal/solver/lp"
)

// region is the trust region: how far each variable with a span may move.
//
// A minimum that is no vertex has as many superbasic variables, which rest on their limits, as it has free directions.
// All others may move basicLeeway times as far. The same ones then stay superbasic from solve to solve, and turn
// round by a flip of bounds, where a region of one width would take a pivot.
type region struct {
	radius float64
	// stopped is zero unless a variable's limit stopped it last time. It then has the sign of that move, and the size of
	// its share of the radius, which shrinks while it turns back and forth.
	stopped []float64
	// finishing says that those may not go on in that direction.
	finishing bool
}

// reopen gives each superbasic variable the whole radius again.
func (r *region) reopen() {
	for k, share := range r.stopped {
		if share != 0 {
			r.stopped[k] = math.Copysign(1, share)
		}
	}
}

// restrict narrows the bounds of the changes.
func (r *region) restrict(spans, lower, upper []float64) {
	if r.radius == unlimited {
		return
	}
	lower, upper, stopped := lower[:len(spans)], upper[:len(spans)], r.stopped[:len(spans)]
	wide := basicLeeway * r.radius
	for k, span := range spans {
		back, on := -wide*span, wide*span
		if direction := stopped[k]; direction != 0 {
			on = r.radius * span * math.Abs(direction)
			back = -on
			if r.finishing && direction > 0 {
				on = 0
			} else if r.finishing {
				back = 0
			}
		}
		lower[k], upper[k] = clamp(back, lower[k], upper[k]), clamp(on, lower[k], upper[k])
	}
}

// measure gives the least radius that would hold a solution, and what the limits withhold: the sum of each reduced
// cost times its variable's share of the radius. It notes which variables they have stopped.
func (r *region) measure(spans []float64, solution *lp.Numbers) (length, withheld float64) {
	changes, stopped, limit := solution.Value[:len(spans)], r.stopped[:len(spans)], atLimit*r.radius
	for k, span := range spans {
		size, was := math.Abs(changes[k]), stopped[k]
		share := 1.0
		if was == 0 {
			size *= 1.0 / basicLeeway
		} else {
			share = math.Abs(was)
			size /= share
		}
		if size > length*span {
			length = size / span
		}
		held := r.finishing && was != 0
		if size <= limit*span && was == 0 {
			continue
		}
		if size > limit*span || held {
			withheld += share * r.radius * span * math.Abs(solution.Reduced[k])
		}
		switch {
		case r.finishing:
		case size > limit*span && solution.State[k] != lp.Basic:
			if was*changes[k] > 0 {
				share = min(share*shareGrowth, 1)
			} else if was != 0 {
				share = max(share*shareShrink, leastShare)
			}
			stopped[k] = math.Copysign(share, changes[k])
		default:
			stopped[k] = 0
		}
	}
	return length, withheld
}
