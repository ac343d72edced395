package questions

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/series"
	"h2flow/scenario"
)

// Outages says which elements to take out in turn, and when, as the flags have it.
type Outages struct {
	// Targets are as in pipes.ID or pipes.*, and may be joined by commas. Without any, all but the valves are taken.
	Targets []string
	// Start is a time or a length of time into the run, and Duration a length. Empty, they cover the whole run.
	Start, Duration string
}

// target is an element as the case wrote it: one, or the segments of a pipe.
type target struct {
	section, id string
	elements    []int
}

func (t target) String() string { return t.section + "." + t.id }

func allTargets(c *scenario.Case) (targets []target) {
	add := func(section, id string, element int) {
		if last := len(targets) - 1; last >= 0 && targets[last].section == section && targets[last].id == id {
			targets[last].elements = append(targets[last].elements, element)
		} else {
			targets = append(targets, target{section, id, []int{element}})
		}
	}
	for i := range c.Network.Pipes {
		add("pipes", c.Network.Pipes[i].Parent, i)
	}
	for i := range c.Network.Compressors {
		add("compressors", c.Network.Compressors[i].ID, i)
	}
	for i := range c.Supplies {
		add("supplies", c.Supplies[i].ID, i)
	}
	for i := range c.Storages {
		add("storages", c.Storages[i].ID, i)
	}
	for i := range c.Network.Valves {
		add("valves", c.Network.Valves[i].ID, i)
	}
	return targets
}

// targets gives each chosen element once, in the order of the case.
func (o Outages) targets(c *scenario.Case) (chosen []target, err error) {
	all, wanted := allTargets(c), map[string]bool{}
	var names []string
	for _, t := range all {
		names = append(names, t.String())
	}
	for _, given := range o.Targets {
		patterns := []string{given}
		if !slices.Contains(names, given) { // an id may hold a comma
			patterns = strings.Split(given, ",")
		}
		for _, pattern := range patterns {
			pattern = strings.TrimSpace(pattern)
			found := false
			for i, t := range all {
				if pattern == names[i] || pattern == t.section || pattern == t.section+".*" {
					wanted[names[i]], found = true, true
				}
			}
			if !found {
				err = errors.Join(err, diag.New("--targets: the case has no %q; write pipes.ID, compressors.ID, supplies.ID, storages.ID or valves.ID, with * for any id%s",
					pattern, diag.Suggest(pattern, names)))
			}
		}
	}
	chosen = slices.DeleteFunc(all, func(t target) bool {
		return len(o.Targets) > 0 && !wanted[t.String()] || len(o.Targets) == 0 && t.section == "valves"
	})
	if err == nil && len(chosen) == 0 {
		err = diag.New("the case has no pipe, compressor, supply or storage to take out")
	}
	return chosen, err
}

// steps gives the first step of the outages, and the first that is back in service.
func (o Outages) steps(c *scenario.Case) (from, until int, err error) {
	whole := func(flag, text string, seconds float64) (int, error) {
		steps := seconds / c.Step.Seconds()
		if math.Abs(steps-math.Round(steps)) > 1e-6 {
			return 0, diag.New("%s %s does not fall on a step; the case has steps of %v from %s", flag, text, c.Step, c.Start.Format(time.RFC3339))
		}
		return int(max(-1, min(math.Round(steps), float64(c.Steps)))), nil
	}
	if o.Start != "" {
		seconds, isLength := secondsIn(o.Start)
		if !isLength {
			instant, err := series.ParseTime(o.Start, nil, "")
			if err != nil {
				return 0, 0, diag.New("--start %q: write how far into the run, as in 48h or 7d, or a time, as in 2024-02-01T06:00Z", o.Start)
			}
			seconds = instant.Sub(c.Start).Seconds()
		}
		if from, err = whole("--start", o.Start, seconds); err != nil {
			return 0, 0, err
		} else if from < 0 || from >= c.Steps {
			return 0, 0, diag.New("--start %s is outside the run, which lasts from %s to %s", o.Start, c.Start.Format(time.RFC3339), c.TimeAt(c.Steps).Format(time.RFC3339))
		}
	}
	if o.Duration == "" {
		return from, c.Steps, nil
	}
	seconds, isLength := secondsIn(o.Duration)
	length, err := whole("--duration", o.Duration, seconds)
	if err == nil && (!isLength || length < 1) {
		err = diag.New("--duration %q: write a length of time above 0, as in 12h or 3d", o.Duration)
	}
	return from, min(from+length, c.Steps), err
}

// secondsIn reads a length of time: 90m, 12h, 3d, or a number of hours.
func secondsIn(text string) (seconds float64, ok bool) {
	if length, err := time.ParseDuration(text); err == nil {
		return length.Seconds(), true
	}
	unit := time.Hour
	if days, inDays := strings.CutSuffix(text, "d"); inDays {
		text, unit = days, 24*time.Hour
	}
	count, ok := finite(text)
	return count * unit.Seconds(), ok
}
