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

const day = 24 * time.Hour

// The policies' settings where no option changes them.
var (
	dynamicSettings = plan.Settings{
		Lookahead: 14 * day, Network: 18 * time.Hour,
		Effort: plan.Effort{Hold: 1, Fine: 4, PerRung: 5, Passes: 2, Rows: 4000},
	}
	dailySettings = plan.Settings{
		Lookahead: 14 * day, Network: 30 * time.Hour, Replan: day,
		Effort: plan.Effort{PerRung: 6, Passes: 4, Rows: 12000},
	}
	stochasticSettings = plan.Settings{
		Lookahead: 14 * day, Network: day, Replan: day, Samples: 4,
		Effort: plan.Effort{PerRung: 4, Passes: 3, Rows: 12000},
	}
	oracleSettings = plan.Settings{
		Lookahead: mostHours * time.Hour, Network: 36 * time.Hour,
		Effort: plan.Effort{Hold: 6, Fine: 36, PerRung: 32, Passes: 8, Rows: 12000},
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
	if p.schedule == nil || p.schedule.Over(seen.Step) {
		p.schedule = p.planner.Plan(seen.Step, seen.State, expected, samples(seen, p.setup, p.settings.Samples))
	}
	p.schedule.Name(seen, decision)
}

func (p *planning) Pivots() int {
	if p.planner == nil {
		return 0
	}
	return p.planner.Pivots()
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
