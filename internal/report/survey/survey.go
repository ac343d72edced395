// Package survey reads a run's large tables once and keeps what the report draws of them. Its memory does not
// grow with the number of scenarios or steps: time is gathered into windows, each with its extremes.
package survey

import (
	"context"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"h2flow/internal/report/chart"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// Scope says what to read.
type Scope struct {
	// Policies has first the one that is shown in detail. Figures by policy follow this order.
	Policies  []string
	Scenarios runfolder.Set
	// Scenario is the one that is shown in detail.
	Scenario int
}

// Survey is what the tables hold, in their own units. What a table would give is nil if the run does not keep it,
// or if it cannot be read.
type Survey struct {
	Scope
	Case *scenario.Case
	// Whole is the whole run, and CloseUp the steps around the costliest of the shown scenario.
	Whole, CloseUp Timeline

	Steps       *Steps
	Nodes       *Nodes
	Pipes       *Pipes
	Compressors *Compressors
	Supplies    *Supplies
	Demands     *Demands
	Shortfalls  *Shortfalls
	// Levels is by storage of Largest, and policy.
	Levels    [][]Stock
	Largest   []int
	Events    *Events
	Animation Animation
	// Unreadable has an error for each table that is damaged.
	Unreadable []error

	run     *runfolder.Run
	sampled []int
	prices  prices
}

// Of reads the tables that the run keeps.
func Of(ctx context.Context, run *runfolder.Run, c *scenario.Case, scope Scope) (*Survey, error) {
	s := &Survey{Scope: scope, Case: c, run: run, Whole: windows(c.Steps, c.Step, mostWindows), Animation: newAnimation(c)}
	s.prices = newPrices(c.Steps, len(c.Network.Nodes))
	for k := range scope.Scenarios.All() {
		if s.sampled = append(s.sampled, k); len(s.sampled) == MostSampled {
			break
		}
	}
	type reading struct {
		table string
		read  func(context.Context) error
	}
	// The shortfalls and the nodes choose the animation's steps, and the steps table the close-up, so each goes first in its chain.
	chains := [][]reading{
		{{runfolder.Shortfalls, s.readShortfalls}, {runfolder.Nodes, s.readNodes},
			{runfolder.Pipes, s.readPipes}, {runfolder.Compressors, s.readCompressors}, {runfolder.Valves, s.readValves}},
		{{runfolder.Steps, s.readSteps}, {runfolder.Supplies, s.readSupplies}, {runfolder.Demands, s.readDemands},
			{runfolder.Storages, s.readStorages}, {runfolder.Events, s.readEvents}},
	}
	var group errgroup.Group
	damage := make([][]error, len(chains))
	for i, chain := range chains {
		group.Go(func() error {
			for _, r := range chain {
				if !run.Has(r.table) {
					continue
				}
				if err := r.read(ctx); err != nil {
					damage[i] = append(damage[i], err)
				}
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	s.Unreadable = slices.Concat(damage...)
	return s, err
}

// Spread sums up some values.
type Spread struct {
	Min, Max, Sum float64
	Count         int
}

func (s *Spread) add(value float64) {
	if s.Count == 0 || value < s.Min {
		s.Min = value
	}
	if s.Count == 0 || value > s.Max {
		s.Max = value
	}
	s.Sum += value
	s.Count++
}

// Mean is NaN without values.
func (s Spread) Mean() float64 { return s.Sum / float64(s.Count) }

// Peak is the value that is farthest from zero, without its sign.
func (s Spread) Peak() float64 { return max(math.Abs(s.Min), math.Abs(s.Max)) }

func addEach(spreads []Spread, values []float64) {
	for i, value := range values {
		spreads[i].add(value)
	}
}

func grid[T any](rows, columns int) [][]T {
	cells := make([][]T, rows)
	for i := range cells {
		cells[i] = make([]T, columns)
	}
	return cells
}

// mostWindows lets a year be drawn by the day.
const mostWindows = 400

// Timeline is some steps, in windows of equal length but for the last.
type Timeline struct{ First, Steps, Window int }

// windows prefers those of a round length.
func windows(steps int, step time.Duration, most int) Timeline {
	least := (steps + most - 1) / most
	for _, span := range chart.Spans {
		if window := int(span / step); least > 1 && span%step == 0 && window >= least && window < 3*least {
			return Timeline{0, steps, window}
		}
	}
	return Timeline{0, steps, least}
}

// Len counts the windows.
func (t Timeline) Len() int {
	if t.Steps == 0 {
		return 0
	}
	return (t.Steps + t.Window - 1) / t.Window
}

// Edge is the first step of a window, or for the one after the last, the end.
func (t Timeline) Edge(window int) int { return t.First + min(window*t.Window, t.Steps) }

// record adds a step's value to its window, if the timeline has the step.
func (t Timeline) record(into []Spread, step int, value float64) {
	if step >= t.First && step < t.First+t.Steps {
		into[(step-t.First)/t.Window].add(value)
	}
}

// TimeSeries is a quantity of the shown policy and scenario, by window of the two timelines.
type TimeSeries struct{ Whole, CloseUp []Spread }

func (s *Survey) newTimeSeries() TimeSeries {
	return TimeSeries{make([]Spread, s.Whole.Len()), make([]Spread, s.CloseUp.Len())}
}

func (s *Survey) follow(c TimeSeries, step int, value float64) {
	s.Whole.record(c.Whole, step, value)
	s.CloseUp.record(c.CloseUp, step, value)
}
