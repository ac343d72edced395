// Package benchmark scores policies on a frozen suite of tasks.
//
// A task is a case with a few test futures. Its score is the share of the oracle's saving over the rule that a policy
// takes, with both costs stored in v1.json. Two things keep a score honest. What a step allows only as a last resort
// is fined (Fines). And each case values the gas left at its end above its dearest firm supply, so that emptying a
// store costs more than the purchase that it avoids.
package benchmark

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"h2flow/engine"
	"h2flow/internal/input/example"
	"h2flow/internal/results/scorecard"
	"h2flow/scenario"
)

// testSeed draws the test futures. The scenarios of every other seed are for training.
const testSeed = 7_301_884_562_019_447

// Bound names the lower bound among the baselines.
const Bound = "bound"

// testFutures is how many each task has.
var testFutures = map[string]int{"belgium": 8, "valley": 8, "mesh": 8, "outages": 8, "national": 4}

// Task is a case of the suite.
type Task struct {
	Name    string
	Case    *scenario.Case
	Futures int
}

// Tasks loads the named tasks, in the suite's order. No names mean all.
func Tasks(names ...string) (tasks []*Task, err error) {
	for _, name := range names {
		_, unknown := example.TaskFiles(name)
		err = errors.Join(err, unknown)
	}
	for _, name := range example.Tasks {
		if err == nil && (len(names) == 0 || slices.Contains(names, name)) {
			task := &Task{Name: name, Futures: testFutures[name]}
			task.Case, err = scenario.Load(example.Suite + ":" + name)
			tasks = append(tasks, task)
		}
	}
	return tasks, err
}

// Future draws a test future. They count from 1.
func (t *Task) Future(k int) (*scenario.Future, error) { return t.Case.Future(testSeed, k) }

//go:embed v1.json
var storedText []byte

var stored = sync.OnceValue(func() (episodes []scorecard.Episode) {
	_ = json.Unmarshal(storedText, &episodes) // a test reads it
	return episodes
})

// episodesOf picks a policy's episodes of a task, in the order of the futures.
func episodesOf(all []scorecard.Episode, task, policy string) []scorecard.Episode {
	picked := slices.DeleteFunc(slices.Clone(all), func(e scorecard.Episode) bool { return e.Task != task || e.Policy != policy })
	slices.SortFunc(picked, func(a, b scorecard.Episode) int { return a.Future - b.Future })
	return picked
}

func scaleOf(baselines []scorecard.Episode, task string) scorecard.Scale {
	costs := func(policy string) (costs []float64) {
		for _, episode := range episodesOf(baselines, task, policy) {
			costs = append(costs, episode.Cost)
		}
		return costs
	}
	return scorecard.Scale{Rule: costs("rule"), Oracle: costs("oracle")}
}

// Baselines are the built-in policies whose episodes are stored, and the bound.
var Baselines = []string{Bound, "oracle", "dynamic", "stochastic", "deterministic", "rule"}

// ScoreBaselines scores the episodes of the Baselines on their own scale.
func ScoreBaselines(baselines []scorecard.Episode, tasks []*Task) scorecard.Table {
	var rows []scorecard.Row
	for _, task := range tasks {
		for _, policy := range Baselines {
			rows = append(rows, scaleOf(baselines, task.Name).Score(episodesOf(baselines, task.Name, policy)))
		}
	}
	return scorecard.NewTable(rows)
}

// Point is the money that one point of a task's score stands for, or zero for a case that is no task as it stands.
func Point(c *scenario.Case) float64 {
	for _, name := range example.Tasks {
		if c.Name != fmt.Sprint(example.Suite, ":", name) {
			continue
		}
		if tasks, err := Tasks(name); err == nil && tasks[0].Case.Hash() == c.Hash() {
			return scaleOf(stored(), name).Point()
		}
	}
	return 0
}

// Fines are prices on the limits that a step breaks only when it must, and that cost nothing in a run. A policy can
// bring that about, so they are far above all that it could gain by it.
type Fines struct {
	Violation float64 // per Pa s
	Cut       float64 // per kg
}

// FinesOf prices a cut kilogram at ten of the dearest lost load, and a bar-hour as an hour of all demand at that price.
func FinesOf(c *scenario.Case) Fines {
	const lostLoads, pascalsPerBar = 10, 1e5
	dearest := 0.0
	for i := range c.Demands {
		dearest = max(dearest, c.Demands[i].LostLoad)
	}
	return Fines{Cut: lostLoads * dearest, Violation: lostLoads * dearest * MeanDemand(c) / pascalsPerBar}
}

// Penalty is the fine on an account.
func (f Fines) Penalty(account *engine.Summary) float64 {
	return f.Violation*account.Violation + f.Cut*account.SupplyCut
}

// MeanDemand is that of the case as written, in kg/s.
func MeanDemand(c *scenario.Case) (flow float64) {
	for i := range c.Demands {
		for step := range c.Steps {
			flow += c.Demands[i].Flow.At(step) / float64(c.Steps)
		}
	}
	return flow
}
