package scenario

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/series"
)

const (
	day = 24 * time.Hour
	// longestRun keeps every time of a run within a time.Duration of its start.
	longestRun = 200 * 365 * day
)

// readTime says whether the steps of the run are known.
func (l *loader) readTime() bool {
	clock := l.root.Group("time")
	known := clock.Number("steps") >= 1
	if known {
		l.steps = int(clock.Number("steps"))
	}
	var ok bool
	if l.step, ok = parseStep(clock.Text("step")); !ok {
		if known = false; clock.Text("step") != "" {
			l.Refuse(clock.Place("step"), "time: step must be whole seconds, written with a unit such as 1h, 15m, 30s or 1d, not %q", clock.Text("step"))
		}
	} else if float64(l.steps)*l.step.Seconds() > longestRun.Seconds() {
		known = false
		l.Refuse(clock.Place("steps"), "time: %d steps of %s are past the limit of 200 years", l.steps, clock.Text("step"))
	}
	if l.timeZone, ok = l.zone(clock); !ok || clock.Text("start") == "" {
		return false
	}
	start, err := series.ParseTime(clock.Text("start"), l.timeZone, clock.Text("date_order"))
	if err != nil {
		l.Refuse(clock.Place("start"), "time: start: %v", err)
		return false
	}
	l.start = start.UTC()
	return known
}

// zone is the zone that a record names, or nil if it names none.
func (l *loader) zone(record *schema.Record) (zone *time.Location, ok bool) {
	if record.Text("zone") == "" {
		return nil, true
	}
	zone, err := series.Zone(record.Text("zone"))
	if err != nil {
		l.Refuse(record.Place("zone"), "%s: %v", record.Label(), err)
	}
	return zone, err == nil
}

var (
	stepPart  = regexp.MustCompile(`^(\d+(?:\.\d+)?) *([a-z]+) *`)
	stepUnits = map[string]time.Duration{
		"s": time.Second, "sec": time.Second, "second": time.Second, "seconds": time.Second,
		"m": time.Minute, "min": time.Minute, "minute": time.Minute, "minutes": time.Minute,
		"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "hours": time.Hour,
		"d": day, "day": day, "days": day,
	}
)

// parseStep reads lengths such as 1h, 15 min, 1h30m, 0.5h, 1d and ISO 8601's PT15M.
func parseStep(text string) (step time.Duration, ok bool) {
	text = strings.TrimPrefix(strings.ToLower(text), "pt")
	for text != "" {
		part := stepPart.FindStringSubmatch(text)
		if part == nil || stepUnits[part[2]] == 0 {
			return 0, false
		}
		count, _ := strconv.ParseFloat(part[1], 64)
		length := count * float64(stepUnits[part[2]])
		if length > float64(longestRun-step) {
			return 0, false
		}
		step += time.Duration(length).Round(time.Microsecond)
		text = text[len(part[0]):]
	}
	return step, step > 0 && step%time.Second == 0
}

// formatStep writes a step in the largest of h, m and s that divides it.
func formatStep(step time.Duration) string {
	unit := "s"
	for _, larger := range []string{"m", "h"} {
		if step%stepUnits[larger] == 0 {
			unit = larger
		}
	}
	return strconv.Itoa(int(step/stepUnits[unit])) + unit
}
