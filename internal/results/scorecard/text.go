package scorecard

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"h2flow/internal/results/compare"
)

// Standing is a line of the leaderboard.
type Standing struct {
	// Label is the policy's name, and says so if it is a stored baseline.
	Label    string
	Stored   bool
	Score    float64
	Interval [2]float64
	Rows     []Row
}

// Leaderboard ranks the card's policies among the baselines, the best first.
func (c *Card) Leaderboard() (board []Standing) {
	add := func(t *Table, stored bool, mark string) {
		for _, policy := range t.PolicyNames() {
			board = append(board, Standing{policy + mark, stored, t.Scores[policy], t.Intervals[policy], t.Of(policy)})
		}
	}
	add(&c.Table, false, "")
	add(&c.Baselines, true, " (stored)")
	slices.SortStableFunc(board, func(a, b Standing) int { return cmp.Compare(b.Score, a.Score) })
	return board
}

// Points writes a score to a tenth, and never as -0.0.
func Points(score float64) string { return fmt.Sprintf("%.1f", math.Round(10*score)/10+0) }

func between(low, high float64) string { return Points(low) + " to " + Points(high) }

// Ranking is the leaderboard as text, under a row of headings.
func (c *Card) Ranking() [][]string {
	cells := [][]string{append([]string{"policy", "score", "95% interval"}, c.Baselines.TaskNames()...)}
	for _, s := range c.Leaderboard() {
		line := []string{s.Label, Points(s.Score), between(s.Interval[0], s.Interval[1])}
		for _, row := range s.Rows {
			line = append(line, Points(row.Score))
		}
		cells = append(cells, line)
	}
	return cells
}

// Details is the card's own rows as text, under a row of headings.
func (c *Card) Details() [][]string {
	cells := [][]string{{"task", "policy", "score", "95% interval", "cost (EUR)", "of it penalty", "unserved", "ms a decision"}}
	for _, r := range c.Tasks {
		line := []string{r.Task, r.Policy, Points(r.Score), "failed", "", "", "", ""}
		if r.Failure == nil {
			line = append(line[:3], between(r.ScoreLow, r.ScoreHigh), compare.Amount(*r.Cost), compare.Amount(*r.Penalty),
				fmt.Sprintf("%.3f%%", 100**r.UnservedShare), fmt.Sprintf("%.3f", *r.DecisionMs))
		}
		cells = append(cells, line)
	}
	return cells
}

// Warnings are sentences that a reader must see before citing a score.
func (c *Card) Warnings() (warnings []string) {
	if !c.Complete {
		warnings = append(warnings, fmt.Sprintf("Only some tasks were run, so these are not scores of suite %s.", c.Suite))
	}
	for _, r := range c.Tasks {
		if r.Failure != nil {
			warnings = append(warnings, fmt.Sprintf("%s failed on %s, and scores %v there: %s", r.Policy, r.Task, Floor, *r.Failure))
		}
	}
	return warnings
}

// WriteText writes the tables for a person to read.
func (c *Card) WriteText(w io.Writer) error {
	fmt.Fprintf(w, "Suite %s. A score is 0 at the cost of rule and 100 at that of oracle.\n", c.Suite)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, cells := range [][][]string{c.Details(), c.Ranking()} {
		fmt.Fprintln(table)
		for _, line := range cells {
			fmt.Fprintln(table, strings.Join(line, "\t")+"\t")
		}
	}
	return table.Flush()
}
