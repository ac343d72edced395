package policies

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"h2flow/control"
	"h2flow/control/external"
	"h2flow/control/internal/plan"
)

const (
	ruleKind = "rule"
	execKind = "exec"
)

// kind is one thing that --policy can name.
type kind struct {
	name  string
	parse func(request) (Spec, error)
}

// request is a policy as it was asked for: its kind, and what followed the colon if there was one.
type request struct {
	kind, rest string
	hasRest    bool
	timeout    time.Duration
}

var kinds = []kind{
	{ruleKind, parseRule},
	{"deterministic", parsePlanning(newPlanning, dailySettings)},
	{"stochastic", parsePlanning(newPlanning, stochasticSettings, samplesOption)},
	{"dynamic", parsePlanning(newPlanning, dynamicSettings)},
	{"oracle", parsePlanning(newOracle, oracleSettings)},
	{execKind, parseExec},
}

func parsePlanning(create func(plan.Settings) control.Policy, defaults plan.Settings, own ...planOption) func(request) (Spec, error) {
	options := append([]planOption{lookaheadOption, networkOption, replanOption}, own...)
	return func(r request) (Spec, error) {
		settings, definition := defaults, []string{r.kind}
		if r.hasRest {
			given, err := applyOptions(strings.Split(r.rest, ":"), options, &settings)
			if err != nil {
				return Spec{}, err
			}
			definition = append(definition, given...)
			if !slices.ContainsFunc(given, func(pair string) bool { return strings.HasPrefix(pair, replanOption.name) }) {
				settings.Replan = min(settings.Replan, settings.Lookahead)
			}
		}
		if settings.Lookahead < settings.Replan {
			return Spec{}, fmt.Errorf("a plan would be followed for %g h but look only %g h ahead; raise lookahead_h or lower replan_h",
				settings.Replan.Hours(), settings.Lookahead.Hours())
		}
		return Spec{Definition: strings.Join(definition, ":"), New: func() control.Policy { return create(settings) }}, nil
	}
}

func parseExec(r request) (Spec, error) {
	if r.rest == "" {
		return Spec{}, errors.New("exec needs a command, as in mine=exec:python policy.py")
	}
	return Spec{Definition: execKind + ":" + r.rest, New: func() control.Policy { return external.New(r.rest, r.timeout) }}, nil
}

func kindNames() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

func kindList() string {
	return strings.Replace(strings.Join(kindNames(), ", "), execKind, execKind+":COMMAND", 1)
}
