package dispatch

import (
	"math"

	model "h2flow/internal/model/legacy"
)

// course steers the passes of converge. An optimum that is no vertex, such as two stations sharing a load, makes
// the solutions zig-zag. Their reach is then limited and narrowed. Once little is left to gain, the nodes at that
// limit are pinned and the basis is held, which leaves Newton's method to finish the physics.
type course struct {
	*program
	pass int
	// misfit and slack are those of the pass before.
	misfit, slack float64
	// stalls counts the passes in which the slack did not fall though nothing held it back.
	stalls int
	// holding is set while nodes are pinned, and holds counts how often they have been.
	holding bool
	holds   int
	// heldAt is the reach at which they first were.
	heldAt float64
}

// move is how a solution leaves the point that it was linearised at.
type move struct {
	// size is the largest share by which a fill changes.
	size float64
	// turned says that it goes back on the move before, and blocked that its limits cost enough to matter.
	turned, blocked bool
}

// release lifts every restraint.
func (p *program) release() {
	p.period.Reach, p.restrained = unlimited, false
	p.unpin()
}

func (p *program) unpin() {
	clear(p.period.Pinned)
	p.solver.SetIndifference(0)
}

func (c *course) measureMove() (m move) {
	period := c.period
	along, forgone := 0.0, 0.0
	for i, column := range period.FillColumns {
		share := c.solver.Value(column) / period.Fill[i]
		along += share * c.lastMove[i]
		c.lastMove[i] = share
		if math.Abs(share) > m.size {
			m.size = math.Abs(share)
		}
		if c.atReach(i) || period.Pinned[i] != 0 {
			forgone += period.Reach * period.Fill[i] * math.Abs(c.solver.ReducedCost(column))
		}
	}
	m.turned = c.pass > 0 && along < 0
	m.blocked = forgone > 0 && forgone > c.worthwhile()
	return m
}

func (c *course) atReach(node int) bool { return math.Abs(c.lastMove[node]) > 0.999*c.period.Reach }

// worthwhile is the least gain that is worth another pass. It grows with the passes, so that they end.
func (c *course) worthwhile() float64 {
	// What the objective has beyond the money for all the gas is due to the priorities.
	objective, money := math.Abs(c.solver.Objective()), c.d.grid.FlowScale*c.d.weightScale
	gain := 1e3*c.d.noise() + objectiveShare*objective + priorityShare*max(0, objective-2*money)
	for i, cost := range c.powerCost {
		gain += powerShare * math.Abs(cost*c.period.Power[i]) / model.Megawatt
	}
	if c.holding {
		gain *= holdingPatience
	}
	return math.Ldexp(gain, max(0, c.pass-patience/2))
}

// steer sets the limits of the next pass after one that needed no slack.
func (c *course) steer(m move, misfit float64) {
	period := c.period
	zigzags := misfit > slowProgress*c.misfit && (m.turned || c.pass >= patience)
	switch limited := m.size > 0.999*period.Reach; {
	case c.holding && m.blocked:
		c.unpin()
		c.holding = false
	case m.blocked && !m.turned:
		period.Reach *= 2
	case m.blocked:
		period.Reach /= 2
	case limited && !c.holding && c.holds < mostHolds:
		c.hold()
	case limited:
		period.Reach *= narrowing
	case zigzags:
		period.Reach, c.restrained = m.size/2, true
	}
}

func (c *course) hold() {
	for i := range c.period.Pinned {
		if c.atReach(i) {
			c.period.Pinned[i] = int8(math.Copysign(1, c.lastMove[i]))
		}
	}
	c.solver.SetIndifference(unlimited)
	c.holding = true
	if c.holds++; c.holds == 1 {
		c.heldAt = c.period.Reach
	}
}

// loosen eases the restraints after they have left no room for the laws.
func (c *course) loosen() {
	if c.holding {
		c.unpin()
		c.holding = false
	} else if c.period.Reach *= widening; c.period.Reach > 1 || c.period.Reach == 0 {
		c.release()
	}
}

// mend answers a pass that broke a linearised law, and says whether there is still hope.
func (c *course) mend(m move, slack float64) bool {
	const hopelessStalls = 4
	switch {
	case c.holding || m.size > 0.99*c.period.Reach && c.stalls == 0:
		c.loosen()
	case slack > 0.99*c.slack:
		if c.stalls++; c.stalls == 1 {
			c.priceSlacks(lawEscalation)
		}
	}
	return c.stalls < hopelessStalls
}

// shorten caps the reach of late passes, so that no cycle of long moves can last. It says whether the cap binds.
func (c *course) shorten() bool {
	if c.pass < 2*patience {
		return false
	}
	most := lateReach * math.Pow(lateDecay, float64(c.pass-2*patience))
	if c.period.Reach < most {
		return false
	}
	c.period.Reach, c.restrained = most, true
	return true
}

// remember lets the next step open near the reach that this one needed, and so skip the far vertices.
func (c *course) remember() {
	const narrowestOpening = 0.01
	memory := &c.d.memory
	if c.holds > 0 {
		memory.Opening = c.heldAt
	}
	memory.Opening = min(2*max(memory.Opening, narrowestOpening), widestOpening)
}
