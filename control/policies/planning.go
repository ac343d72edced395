package policies

import (
	"context"
	"math/rand/v2"
	"time"

	"h2flow/control"
	"h2flow/internal/plan"
	"h2flow/internal/truth"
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
		Lookahead: 14 * day, Network: day, Replan: day, Samples: 6,
		Effort: plan.Effort{PerRung: 4, Passes: 2, Rows: 12000},
	}
	oracleSettings = plan.Settings{
		Lookahead: mostHours * time.Hour, Network: 36 * time.Hour,
		Effort: plan.Effort{Hold: 6, Fine: 36, PerRung: 32, Passes: 8, Rows: 12000},
	}
)

// planning is a policy that follows a plan until it is time for the next.
type planning struct {
	settings plan.Settings
	// futures gives what the next plan looks at.
	futures func(p *planning, seen *control.Observation) []scenario.Source
	name    func(*plan.Schedule, *control.Observation, *control.Decision)

	setup    control.Setup
	planner  *plan.Planner
	schedule *plan.Schedule
}

func newDynamic(settings plan.Settings) control.Policy {
	return &planning{settings: settings, futures: forecast, name: (*plan.Schedule).NameAll}
}

func newDeterministic(settings plan.Settings) control.Policy {
	return &planning{settings: settings, futures: forecast, name: (*plan.Schedule).NameSchedules}
}

func newStochastic(settings plan.Settings) control.Policy {
	return &planning{settings: settings, futures: samples, name: (*plan.Schedule).NameSchedules}
}

func forecast(_ *planning, seen *control.Observation) []scenario.Source {
	return []scenario.Source{seen.Forecast}
}

func samples(p *planning, seen *control.Observation) []scenario.Source {
	seeds := rand.NewPCG(p.setup.Seed, uint64(seen.Step))
	futures := make([]scenario.Source, p.settings.Samples)
	for i := range futures {
		futures[i] = seen.Forecast.Sample(seeds.Uint64())
	}
	return futures
}

func (p *planning) Start(_ context.Context, setup control.Setup) error {
	p.setup, p.planner, p.schedule = setup, nil, nil
	return nil
}

func (p *planning) Decide(seen *control.Observation, decision *control.Decision) error {
	if p.planner == nil {
		p.planner = plan.NewPlanner(p.setup.Case, seen.Inputs, p.settings)
	}
	if p.schedule == nil || p.schedule.Over(seen.Step) {
		p.schedule = p.planner.Plan(seen.Step, seen.State, p.futures(p, seen)...)
	}
	p.name(p.schedule, seen, decision)
	return nil
}

func (p *planning) Pivots() int {
	if p.planner == nil {
		return 0
	}
	return p.planner.Pivots()
}

// oracle is the only policy with a way to the true future.
type oracle struct{ planning }

func newOracle(settings plan.Settings) control.Policy {
	return &oracle{planning{settings: settings, futures: forecast, name: (*plan.Schedule).NameAll}}
}

func (o *oracle) Foresee(future truth.Future) {
	o.futures = func(*planning, *control.Observation) []scenario.Source { return []scenario.Source{future} }
}
