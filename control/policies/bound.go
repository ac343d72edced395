package policies

import (
	"context"

	"h2flow/control"
	"h2flow/control/internal/bound"
	"h2flow/scenario"
)

// LowerBound is a total cost that no policy goes below in a scenario, from its state before step 0, as long as
// it keeps the pressure bounds and the supplies' minimum flows and ramps. docs/policies.md outlines the proof.
func LowerBound(ctx context.Context, future *scenario.Future, initial *control.State) (float64, error) {
	return bound.LowerBound(ctx, future.Case, future, initial)
}
