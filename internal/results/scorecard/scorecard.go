// Package scorecard turns the costs of a benchmark into scores, and writes and reads the folder that holds them.
//
//	benchmark.json      the scores, as `h2flow benchmark --json` prints them
//	episodes.json       what is finished, for --resume
//	tasks/, episodes/   the same as Parquet tables
package scorecard

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/results/statistics"
)

// Floor is the lowest score of a task, and that of a policy which fails there. Failing thus never pays.
const Floor = -100.0

// Episode is one policy in one test future of a task.
type Episode struct {
	Task   string `json:"task"`
	Policy string `json:"policy"`
	Future int    `json:"future"`
	// Cost is the total cost plus Penalty, which is for broken pressure bounds and cut supplies.
	Cost       float64 `json:"cost"`
	Penalty    float64 `json:"penalty"`
	DemandKg   float64 `json:"demand_kg"`
	UnservedKg float64 `json:"unserved_kg"`
	DecisionMs float64 `json:"decision_ms"`
}

// Row is a policy on a task. Its figures are means over the test futures, and nil if the policy failed.
type Row struct {
	Task   string  `json:"task"`
	Policy string  `json:"policy"`
	Score  float64 `json:"score"`
	// ScoreLow and ScoreHigh bound the score's 95% interval.
	ScoreLow      float64  `json:"score_low"`
	ScoreHigh     float64  `json:"score_high"`
	Cost          *float64 `json:"cost"`
	Penalty       *float64 `json:"penalty"`
	UnservedShare *float64 `json:"unserved_share"`
	DecisionMs    *float64 `json:"decision_ms"`
	// Failure is the message of a policy that failed or hung.
	Failure *string `json:"failure"`
}

// Table has some policies' scores.
type Table struct {
	// Scores has each policy's mean over the tasks, and Intervals the 95% interval of that.
	Scores    map[string]float64    `json:"scores"`
	Intervals map[string][2]float64 `json:"intervals"`
	Tasks     []Row                 `json:"tasks"`
}

// Card is the outcome of a benchmark. Its JSON form is that of `h2flow benchmark --json`.
type Card struct {
	Suite   string `json:"suite"`
	Version string `json:"version"`
	Out     string `json:"out"`
	// Complete says that every task was run. Only then is a score that of the suite.
	Complete bool `json:"complete"`
	// Policies has each definition by name.
	Policies map[string]string `json:"policies"`
	Table
	// Baselines has the stored scores of the built-in policies, and of the lower bound, on the same tasks.
	Baselines Table `json:"baselines"`
}

// Scale has a task's costs under the rule and the oracle, by test future.
type Scale struct{ Rule, Oracle []float64 }

// Point is the money that one point of a score stands for.
func (s Scale) Point() float64 { return (statistics.Mean(s.Rule) - statistics.Mean(s.Oracle)) / 100 }

// Score gives the row of a policy's episodes, which are in the order of the futures. The score is a ratio of two mean
// savings, so its interval is Student's for the mean residual of that ratio.
func (s Scale) Score(episodes []Episode) Row {
	n := float64(len(episodes))
	var cost, penalty, demand, unserved, time float64
	savings, possible := make([]float64, len(episodes)), make([]float64, len(episodes))
	for k, e := range episodes {
		savings[k], possible[k] = s.Rule[k]-e.Cost, s.Rule[k]-s.Oracle[k]
		cost, penalty, time = cost+e.Cost/n, penalty+e.Penalty/n, time+e.DecisionMs/n
		demand, unserved = demand+e.DemandKg, unserved+e.UnservedKg
	}
	ratio := floats.Sum(savings) / floats.Sum(possible)
	floats.AddScaled(savings, -ratio, possible)
	margin := statistics.Margin(savings) / s.Point()
	row := Row{
		Task: episodes[0].Task, Policy: episodes[0].Policy,
		Score: max(Floor, 100*ratio), ScoreLow: max(Floor, 100*ratio-margin), ScoreHigh: max(Floor, 100*ratio+margin),
		Cost: &cost, Penalty: &penalty,
	}
	if demand > 0 { // the bound has a cost alone
		row.UnservedShare, row.DecisionMs = new(unserved/demand), &time
	}
	return row
}

// Failed gives the row of a policy that did not finish a task.
func Failed(task, policy, message string) Row {
	return Row{Task: task, Policy: policy, Score: Floor, ScoreLow: Floor, ScoreHigh: Floor, Failure: &message}
}

// NewTable averages the rows by policy. The tasks' futures are independent, so their margins add in quadrature.
func NewTable(rows []Row) Table {
	t := Table{Scores: map[string]float64{}, Intervals: map[string][2]float64{}, Tasks: rows}
	for _, policy := range t.PolicyNames() {
		var sum, below, above, count float64
		for _, row := range t.Of(policy) {
			sum, count = sum+row.Score, count+1
			below, above = math.Hypot(below, row.Score-row.ScoreLow), math.Hypot(above, row.ScoreHigh-row.Score)
		}
		t.Scores[policy], t.Intervals[policy] = sum/count, [2]float64{(sum - below) / count, (sum + above) / count}
	}
	return t
}

// Of gives a policy's rows.
func (t *Table) Of(policy string) (rows []Row) {
	for _, row := range t.Tasks {
		if row.Policy == policy {
			rows = append(rows, row)
		}
	}
	return rows
}

// PolicyNames lists the policies in the order of the rows.
func (t *Table) PolicyNames() []string { return t.distinct(func(r Row) string { return r.Policy }) }

// TaskNames lists the tasks in the order of the rows.
func (t *Table) TaskNames() []string { return t.distinct(func(r Row) string { return r.Task }) }

func (t *Table) distinct(name func(Row) string) (names []string) {
	seen := map[string]bool{}
	for _, row := range t.Tasks {
		if !seen[name(row)] {
			names, seen[name(row)] = append(names, name(row)), true
		}
	}
	return names
}
