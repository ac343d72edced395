package study_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/internal/results/runtest"
	"h2flow/scenario"
	"h2flow/study"
)

type picky struct{ control.Rule }

func (picky) Start(_ context.Context, setup control.Setup) error {
	if setup.Scenario == 2 {
		return errors.New("not this one")
	}
	return nil
}

func named(name string) policies.Spec {
	return policies.Spec{Name: name, New: func() control.Policy { return picky{} }}
}

func TestResultsComeWithTheErrorOfAFailedScenario(t *testing.T) {
	results, err := study.Run(t.Context(), study.Plan{Case: runtest.Valley(t), Out: t.TempDir(), Scenarios: 3, Policies: []policies.Spec{named("picky")}})
	if !errors.Is(err, study.ErrScenarioFailed) || !strings.Contains(err.Error(), "policy picky, scenario 2: not this one") {
		t.Errorf("the error is %v", err)
	}
	if len(results) != 2 || results[0].Scenario != 1 || results[1].Scenario != 3 {
		t.Errorf("the results are %+v", results)
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for _, test := range []struct {
		want   string
		change func(*study.Plan)
	}{
		{"needs a Case", func(p *study.Plan) { p.Case = nil }},
		{"scenario.Load", func(p *study.Plan) { p.Case = &scenario.Case{} }},
		{"must be from 1", func(p *study.Plan) { p.Scenarios = -1 }},
		{`did you mean "nodes"`, func(p *study.Plan) { p.Tables = []string{"node"} }},
		{"has no New", func(p *study.Plan) { p.Policies = []policies.Spec{{Name: "a"}} }},
		{"a Name of its own", func(p *study.Plan) { p.Policies = []policies.Spec{named("a"), named("a")} }},
		{"a Name of its own", func(p *study.Plan) { p.Policies = []policies.Spec{named("rule,b")} }},
		{"a Name of its own", func(p *study.Plan) { p.Policies = []policies.Spec{named("")} }},
	} {
		plan := study.Plan{Case: runtest.Valley(t), Out: t.TempDir()}
		test.change(&plan)
		if _, err := study.Run(t.Context(), plan); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("want an error with %q, got %v", test.want, err)
		}
	}
}
