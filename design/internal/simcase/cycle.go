package simcase

import (
	"math"
	"strconv"
	"strings"
	"time"

	"h2flow/design/internal/sizing"
)

const stampLayout = time.RFC3339

var firstInstant = time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC)

// cycle lays a design's periods out as the steps and the series of a case.
type cycle struct {
	operations []sizing.Operation
	// step is in seconds, and stepsIn has the number of steps in each period.
	step, steps int
	stepsIn     []int
	header      []string
	columns     []func(*sizing.Operation) float64
}

// newCycle takes the longest step of up to an hour that divides every period, rounded to minutes.
func newCycle(d *sizing.Design) *cycle {
	c := &cycle{operations: d.Operations, step: 3600, header: []string{"time"}}
	seconds := func(o *sizing.Operation) int { return 60 * max(1, int(math.Round(o.Period.Duration/60))) }
	for i := range d.Operations {
		for rest := seconds(&d.Operations[i]); rest > 0; {
			c.step, rest = rest, c.step%rest
		}
	}
	for i := range d.Operations {
		c.stepsIn = append(c.stepsIn, seconds(&d.Operations[i])/c.step)
		c.steps += c.stepsIn[i]
	}
	return c
}

func (c *cycle) add(name string, of func(*sizing.Operation) float64) string {
	c.header, c.columns = append(c.header, name), append(c.columns, of)
	return name
}

func (c *cycle) csv() []byte {
	var out strings.Builder
	out.WriteString(strings.Join(c.header, ",") + "\n")
	at := firstInstant
	for i := range c.operations {
		cells := ""
		for _, column := range c.columns {
			cells += "," + formatNumber(column(&c.operations[i]))
		}
		for range c.stepsIn[i] {
			out.WriteString(at.Format(stampLayout) + cells + "\n")
			at = at.Add(time.Duration(c.step) * time.Second)
		}
	}
	return []byte(out.String())
}

// formatNumber keeps ten digits: far more than limitMargin needs, and few enough to hide binary fractions.
func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }
