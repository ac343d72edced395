package scorecard

import (
	"math"
	"testing"
)

func costing(costs ...float64) (episodes []Episode) {
	for _, cost := range costs {
		episodes = append(episodes, Episode{Policy: "p", Cost: cost, DemandKg: 10, UnservedKg: 1})
	}
	return episodes
}

func TestScoresByHand(t *testing.T) {
	scale := Scale{Rule: []float64{110, 220, 330}, Oracle: []float64{100, 200, 300}}
	// Savings of 4, 10 and 16 are half of what can be saved. The residuals -1, 0 and 1 have a standard error of 1/√3,
	// Student's quantile is 4.3027, and a point is 0.2.
	margin := 4.302653 / math.Sqrt(3) / 0.2
	var rows []Row
	for _, c := range []struct {
		costs         []float64
		score, margin float64
	}{{scale.Rule, 0, 0}, {scale.Oracle, 100, 0}, {[]float64{106, 210, 314}, 50, margin}, {[]float64{160, 320, 480}, Floor, 0}} {
		row := scale.Score(costing(c.costs...))
		if math.Abs(row.Score-c.score)+math.Abs(row.ScoreHigh-c.score-c.margin)+math.Abs(c.score-row.ScoreLow-c.margin) > 1e-4 || *row.UnservedShare != 0.1 {
			t.Errorf("costs %v give %+v", c.costs, row)
		}
		rows = append(rows, row)
	}
	table := NewTable(append(rows, Failed("", "p", "it crashed")))
	if got := table.Intervals["p"][1]; table.Scores["p"] != -10 || math.Abs(got+10-margin/5) > 1e-4 {
		t.Errorf("the mean is %v, up to %v", table.Scores["p"], got)
	}
}
