package studyfolder

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/results/columnar"
)

// Where a goal holds.
const (
	// Above is from the value up, and Below from the value down.
	Above = "above"
	Below = "below"
	// With BothEnds and NeitherEnd there is no value.
	BothEnds   = "both_ends"
	NeitherEnd = "neither_end"
)

// Threshold is the answer to a seek. Its JSON form is that of `h2flow seek --json`.
type Threshold struct {
	Heading
	Policy string  `json:"policy"`
	Key    string  `json:"key"`
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
	// Goal compares Figure, which names its statistic, with Limit.
	Goal   string  `json:"goal"`
	Figure string  `json:"figure"`
	Limit  float64 `json:"limit"`
	Holds  string  `json:"holds"`
	// Value is the last trial at which the goal holds, and FailsAt the next one.
	Value   *float64 `json:"value"`
	FailsAt *float64 `json:"fails_at"`
	// Monotone says that the figure never turned round as the value rose.
	Monotone bool `json:"monotone"`
	// Tried is in the order of the values.
	Tried []Try `json:"tried"`
}

// Try is the goal at one value.
type Try struct {
	Value  float64 `json:"value"`
	Figure float64 `json:"figure"`
	Holds  bool    `json:"holds"`
}

// SaveThreshold stores a seek's answer.
func (f *Folder) SaveThreshold(t *Threshold) error {
	return f.saveAnswer(t, "tried",
		columnar.Floats("value", columnar.Pick(t.Tried, func(try Try) float64 { return try.Value })),
		columnar.Floats("figure", columnar.Pick(t.Tried, func(try Try) float64 { return try.Figure })),
		columnar.Bools("holds", columnar.Pick(t.Tried, func(try Try) bool { return try.Holds })))
}

// Decimal writes a number with all its digits, in a form that --set reads.
func Decimal(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-6 || size >= 1e15) {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Sentence gives the answer in words.
func (t *Threshold) Sentence() string {
	switch ends := fmt.Sprintf("%s = %s and %s", t.Key, Decimal(t.Low), Decimal(t.High)); {
	case t.Holds == BothEnds:
		return fmt.Sprintf("The goal %s holds at both ends, %s.", t.Goal, ends)
	case t.Value == nil || t.FailsAt == nil:
		return fmt.Sprintf("The goal %s holds at neither end, %s.", t.Goal, ends)
	case t.Holds == Above:
		return fmt.Sprintf("The goal %s begins to hold at %s = %s. It fails at %s.", t.Goal, t.Key, Decimal(*t.Value), Decimal(*t.FailsAt))
	}
	return fmt.Sprintf("The goal %s holds up to %s = %s. It fails at %s.", t.Goal, t.Key, Decimal(*t.Value), Decimal(*t.FailsAt))
}

// WriteText writes the answer for a person to read.
func (t *Threshold) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s: %s of %s, seed %d, policy %s\n\n", t.Case, english.Plural(t.Scenarios, "scenario", ""), english.Plural(t.Steps, "step", ""), t.Seed, t.Policy)
	fmt.Fprintf(table, "%s\t%s\tgoal\t\n", t.Key, t.Figure)
	for _, try := range t.Tried {
		fmt.Fprintf(table, "%s\t%.7g\t%s\t\n", Decimal(try.Value), try.Figure, try.Verdict())
	}
	fmt.Fprintf(table, "\n%s\n", t.Sentence())
	for _, note := range t.Notes {
		fmt.Fprintln(table, note)
	}
	return table.Flush()
}

// Verdict is Holds in a word.
func (t Try) Verdict() string {
	if t.Holds {
		return "holds"
	}
	return "fails"
}
