package policies

import (
	"context"

	"h2flow/control"
	"h2flow/control/internal/bound"
	"h2flow/scenario"
)

// LowerBound is a total cost that no policy goes below in a scenario, from its state before step 0, as long as
// it keeps the minimum flows and the pressure bounds. docs/policies.md has the proof. The bound is -Inf where
// electricity has a negative price and nothing limits what a compressor can take of it.
func LowerBound(ctx context.Context, future *scenario.Future, initial *control.State) (float64, error) {
	return bound.LowerBound(ctx, future.Case, future, initial)
}
