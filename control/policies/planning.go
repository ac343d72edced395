package policies

import (
	"context"
	"errors"
	"time"

	"h2flow/control"
	"h2flow/control/internal/plan"
	"h2flow/internal/foresight"
	"h2flow/scenario"
)

const (
	day      = 24 * time.Hour
	wholeRun = mostHours * time.Hour
)

// The policies' settings where no option changes them.
var (
	dynamicSettings = plan.Settings{
		Lookahead: wholeRun, Network: 12 * time.Hour,
		Effort: plan.Effort{Hold: 72, Margin: 3, PerTier: 2, NearSize: 3100, FarSize: 1200, Spread: 0.07, FewestNear: 27},
	}
	dailySettings = plan.Settings{
		Lookahead: wholeRun, Network: day, Replan: day,
		Effort: plan.Effort{Margin: 4, PerTier: 2, NearSize: 3200, FarSize: 1200, Spread: 0.07, FewestNear: 36},
	}
	stochasticSettings = plan.Settings{
		Lookahead: wholeRun, Network: day, Replan: day, Samples: 4,
		Effort: plan.Effort{Margin: 2, PerTier: 2, NearSize: 11000, FarSize: 4000, Spread: 0.07, FewestNear: 36},
	}
	oracleSettings = plan.Settings{
		Lookahead: wholeRun, Network: 36 * time.Hour,
		Effort: plan.Effort{
			Hold: 72, Margin: 12, PerTier: 12, NearSize: 5000, FarSize: 3000, Spread: 0.045, FewestNear: 36,
			TrialWork: 1e8, Fine: true,
		},
	}
)

// planning is a policy that follows a plan until it is time for the next.
type planning struct {
	settings plan.Settings
	setup    control.Setup
	planner  *plan.Planner
	schedule *plan.Schedule
}

func newPlanning(settings plan.Settings) control.Policy { return &planning{settings: settings} }

func (p *planning) Start(_ context.Context, setup control.Setup) error {
	p.setup, p.planner, p.schedule = setup, nil, nil
	return nil
}

func (p *planning) Decide(seen *control.Observation, decision *control.Decision) error {
	p.follow(seen.Forecast, seen, decision)
	return nil
}

func (p *planning) follow(expected scenario.Source, seen *control.Observation, decision *control.Decision) {
	if p.planner == nil {
		p.planner = plan.NewPlanner(p.setup.Case, seen.Inputs, p.settings)
	}
	if p.schedule == nil || p.settings.Replan == 0 && p.schedule.Overtaken(seen) || p.schedule.Over(seen.Step) {
		p.schedule = p.planner.Plan(seen.Step, seen.State, expected, samples(seen, p.setup, p.settings.Samples))
	}
	p.schedule.Name(seen, decision)
}

func (p *planning) Pivots() int {
	if p.planner == nil {
		return 0
	}
	return p.planner.Iterations()
}

// oracle is the only policy with a way to the true future.
type oracle struct {
	planning
	future foresight.Future
}

func newOracle(settings plan.Settings) control.Policy {
	return &oracle{planning: planning{settings: settings}}
}

func (o *oracle) Foresee(future foresight.Future) { o.future = future }

func (o *oracle) Decide(seen *control.Observation, decision *control.Decision) error {
	if o.future.Source == nil {
		return errors.New("oracle was not shown the future: start it through the engine, and not inside another policy")
	}
	o.follow(o.future, seen, decision)
	return nil
}
