package report

import (
	"h2flow/internal/report/chart"
	"h2flow/internal/results/scorecard"
)

// ofBenchmark makes the page of a benchmark's folder.
func ofBenchmark(dir string) (*Page, error) {
	scores, err := scorecard.Read(dir)
	if err != nil {
		return nil, err
	}
	p := &Page{
		Kind: "benchmark", Title: "Suite " + scores.Suite, Warnings: scores.Warnings(),
		Facts:    []string{counted(len(scores.TaskNames()), "task"), counted(len(scores.Scores), "policy"), "scored by h2flow " + scores.Version},
		Footnote: "Rows marked (stored) come with the suite. No policy can score above the bound.",
	}
	board := scores.Leaderboard()
	for i, s := range board {
		if !s.Stored {
			p.Cards = append(p.Cards, card{
				ID: numbered("score", i), Question: chart.Printable(s.Label), Answer: scorecard.Points(s.Score), Unit: "points",
				Detail: "95% interval: " + scorecard.Points(s.Interval[0]) + " to " + scorecard.Points(s.Interval[1]),
			})
		}
	}
	ranking := &section{
		ID: "leaderboard", Tab: "Leaderboard", Title: "How do the policies rank?",
		Lead: "On each task a score is 0 at the cost of rule and 100 at that of oracle, in the same futures. The suite's score is their mean.",
	}
	ranking.draw(block{ID: "scores", Title: "Scores, with their 95% intervals"}, scoreChart(board))
	ranking.add(block{ID: "ranking", Title: "Scores by task", Table: tableOfCells(scores.Ranking())})
	tasks := &section{ID: "tasks", Tab: "Tasks", Title: "What happened on each task?"}
	details := tableOfCells(scores.Details())
	details.Text = map[int]bool{1: true}
	tasks.add(block{
		ID: "details", Title: "Means over the test futures", Table: details,
		Caption: "The penalty is for pressures out of bounds, and for supplies cut below their minimum or against their ramp.",
	})
	p.addSections(ranking, tasks)
	return p, nil
}

func scoreChart(board []scorecard.Standing) *chart.Chart {
	c := &chart.Chart{X: chart.Axis{Label: "Score", Zero: true}}
	own := chart.Series{Shape: chart.Bars, Name: "this run", Colour: chart.Blue}
	stored := chart.Series{Shape: chart.Bars, Name: "stored", Colour: chart.Faint(chart.Ink, 0.25)}
	intervals := chart.Series{Shape: chart.Strokes, Colour: chart.Ink, Size: 1}
	for i, s := range board {
		bars, y := &own, float64(i)
		if s.Stored {
			bars = &stored
		}
		bars.Span(0, y-0.3, s.Score, y+0.3)
		intervals.Span(s.Interval[0], y, s.Interval[1], y)
		c.Y.Names = append(c.Y.Names, short(s.Label))
	}
	c.Add(own, stored, intervals)
	return c
}

func tableOfCells(cells [][]string) *table {
	t := &table{Head: cells[0]}
	for _, line := range cells[1:] {
		t.add("", line...)
	}
	return t
}
