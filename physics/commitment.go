package physics

import "time"

// Commitment is what Eq 7 knows of a unit that is either on or off: a compressor, or a supply that is switched.
type Commitment struct {
	StartCost, StopCost float64
	RunningCost         float64 // per second
	MinUp, MinDown      time.Duration
	InitiallyOn         bool
	// MustRun makes a compressor run whenever it may.
	MustRun bool
}

// Commitment is the compressor's part in Eq 7.
func (c *Compressor) Commitment() Commitment {
	return Commitment{c.StartCost, c.StopCost, c.RunningCost, c.MinUp, c.MinDown, c.InitiallyOn, c.RatioFixed > 0}
}

// Cost is that of being on or off for some seconds, with the start or stop that it takes.
func (c Commitment) Cost(wasOn, on bool, seconds float64) float64 {
	switch {
	case on && wasOn:
		return c.RunningCost * seconds
	case on:
		return c.RunningCost*seconds + c.StartCost
	case wasOn:
		return c.StopCost
	}
	return 0
}
