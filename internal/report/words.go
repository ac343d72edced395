package report

import (
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/report/chart"
)

// significant writes a number with at least so many significant digits, and all of its whole part.
func significant(value float64, digits int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return "–"
	} else if math.Abs(value) < 1e-7 {
		return "0"
	}
	return chart.Fixed(value, max(0, digits-1-int(math.Floor(math.Log10(math.Abs(value))))))
}

func number(value float64) string { return significant(value, 3) }

// compact is a large number in a few digits, and the word that scales it with its unit.
func compact(value float64, unit string) (digits, scaledUnit string) {
	scale, word := chart.Magnitude(value)
	return significant(value/scale, 4), word + unit
}

func amount(value float64, unit string) string {
	digits, unit := compact(value, unit)
	return digits + " " + unit
}

func mass(kg float64) string {
	if math.Abs(kg) < 1000 {
		return number(kg) + " kg"
	}
	return number(kg/1000) + " t"
}

// percent writes a share so that only none is 0% and only all is 100%.
func percent(share float64) string {
	switch {
	case share == 0 || share == 1:
		return chart.Fixed(100*share, 0) + "%"
	case share > 0 && share < 1e-6:
		return "<0.0001%"
	case share < 1 && share > 1-1e-6:
		return ">99.9999%"
	}
	gap := 100 * min(math.Abs(share), math.Abs(1-share))
	return chart.Fixed(100*share, min(4, max(1, 1-int(math.Floor(math.Log10(gap)))))) + "%"
}

func counted(n int, noun string) string { return english.Plural(n, noun, "") }

// duration writes a length of time in the largest unit that divides it.
func duration(d time.Duration) string {
	for _, unit := range []struct {
		name   string
		length time.Duration
	}{{"day", 24 * time.Hour}, {"hour", time.Hour}, {"minute", time.Minute}, {"second", time.Second}} {
		if d%unit.length == 0 {
			return counted(int(d/unit.length), unit.name)
		}
	}
	return d.String()
}

// each is a length of time as it follows "each".
func each(d time.Duration) string { return strings.TrimPrefix(duration(d), "1 ") }

func stamp(t time.Time) string {
	if t.Second() != 0 {
		return t.Format("2 Jan 2006 15:04:05")
	}
	return t.Format("2 Jan 2006 15:04")
}

// short keeps a long name from swamping a sentence.
func short(name string) string { return chart.Fit(name, 12, 260) }
