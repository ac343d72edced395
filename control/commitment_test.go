package control_test

import (
	"testing"
	"time"

	"h2flow/control"
	"h2flow/physics"
)

func TestMinimumTimesAndOutages(t *testing.T) {
	// In wishes # asks to run, . to stop, and x to run during an outage.
	for name, want := range map[string]struct {
		step, up, down time.Duration
		wishes, states string
	}{
		"no minimum times":                  {time.Hour, 0, 0, "#.#.", "#.#."},
		"three hours up":                    {time.Hour, 3 * time.Hour, 0, "#....#..", "###..###"},
		"two hours down":                    {time.Hour, 0, 2 * time.Hour, "#.###", "#..##"},
		"hours at a quarter-hour step":      {15 * time.Minute, time.Hour, 0, "#.....", "####.."},
		"a part of a step counts as one":    {time.Hour, 90 * time.Minute, 0, "#...", "##.."},
		"an outage overrides the time up":   {time.Hour, 5 * time.Hour, 0, "#x..", "#..."},
		"an outage starts the time down":    {time.Hour, 0, 3 * time.Hour, "#x###", "#...#"},
		"the time down has long been met":   {time.Hour, 0, 9 * time.Hour, "##", "##"},
		"a long outage serves as time down": {time.Hour, 0, 2 * time.Hour, "#xxx#", "#...#"},
	} {
		compressor, unit, states := &physics.Compressor{MinUp: want.up, MinDown: want.down}, control.Unit{}, ""
		for _, wish := range want.wishes {
			command := map[rune]control.Command{'#': control.Run, 'x': control.Run, '.': control.Stop}[wish]
			running := unit.Allowed(command, wish != 'x') == control.Run
			next, started, stopped := unit.Next(compressor, running, want.step)
			if started != (running && !unit.Running) || stopped != (unit.Running && !running) {
				t.Errorf("%s: from %+v to %+v, started is %t and stopped %t", name, unit, next, started, stopped)
			}
			unit, states = next, states+map[bool]string{true: "#", false: "."}[next.Running]
		}
		if states != want.states {
			t.Errorf("%s: %s gives %s, want %s", name, want.wishes, states, want.states)
		}
	}
}

func TestAnOpenCommandIsLeftOpenOnlyWhenFree(t *testing.T) {
	for unit, want := range map[control.Unit]control.Command{
		{}: control.Open, {Running: true}: control.Open, {Held: 1}: control.Stop, {Running: true, Held: 1}: control.Run,
	} {
		if got := unit.Allowed(control.Open, true); got != want {
			t.Errorf("%+v allows %v, want %v", unit, got, want)
		}
	}
}
