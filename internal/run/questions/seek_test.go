package questions

import (
	"strings"
	"testing"

	"h2flow/internal/results/studyfolder"
)

func TestGoalStatistics(t *testing.T) {
	outcomes := make([]studyfolder.Outcome, 20)
	for i := range outcomes {
		outcomes[i].Unserved, outcomes[i].Demand = float64(20-i), 100
	}
	outcomes[19].Demand = 200
	for text, want := range map[string]float64{
		"unserved_kg<1": 10.5, "p95(unserved_kg)<1": 19, "median(unserved_kg)<1": 10, "max(unserved_kg)<1": 20,
		"min(unserved_share)<1": 0.005, "unserved_share<1": 0.1, "mean(served_share)>1": 0.9,
	} {
		goal, err := ParseGoal(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := goal.measure(outcomes); got != want {
			t.Errorf("%s measures %v, want %v", text, got, want)
		}
	}
}

func FuzzGoal(f *testing.F) {
	for _, seed := range []string{"cost<=1e9", "p99.5(starts) > 3", "served_share>=99.9%", "p101(cost)<1", "cost=1", "cost<nan", "p-1(cost)<1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		goal, err := ParseGoal(text)
		if err != nil {
			return
		}
		goal.measure(make([]studyfolder.Outcome, 3))
		if again, err := ParseGoal(goal.String()); err != nil || again.limit != goal.limit || again.name != goal.name {
			t.Errorf("%q is written as %q, which reads differently: %v", text, goal, err)
		}
	})
}

func TestTrialsThatAreNotMonotoneAreNamed(t *testing.T) {
	for _, c := range []struct {
		figures     []float64
		holds, note string
		value       float64
	}{
		{[]float64{9, 7, 3, 1}, studyfolder.Above, "", 2},
		{[]float64{9, 1, 9, 1}, studyfolder.Above, "changes between 0 and 1, and between 1 and 2, and between 2 and 3", 3},
		{[]float64{1, 9, 7, 8}, studyfolder.Below, "both rises and falls", 0},
		{[]float64{9, 1, 1, 9}, studyfolder.NeitherEnd, "changes between 0 and 1, and between 2 and 3", 0},
	} {
		var answer studyfolder.Threshold
		for i, figure := range c.figures {
			answer.Tried = append(answer.Tried, studyfolder.Try{Value: float64(i), Figure: figure, Holds: figure < 5})
		}
		conclude(&answer)
		if answer.Holds != c.holds || answer.Monotone != (c.note == "") || !strings.Contains(strings.Join(answer.Notes, ""), c.note) ||
			answer.Value != nil && *answer.Value != c.value {
			t.Errorf("%v comes to %+v", c.figures, answer)
		}
	}
}
