package main

import (
	"math"
	"slices"
	"time"

	"h2flow/internal/solver/lp"
)

// chain is the programs that one solver was given, each as the changes to the one before.
type chain struct {
	// model has the solver's entries, with all numbers zero.
	model   lp.Model
	options lp.Options
	places  [][2]int
	latest  *lp.Solver
	solves  []solve
}

type solve struct {
	changes []change
	// What the run found.
	status    string
	objective float64
}

// change sets a pair of bounds, or one number in low.
type change struct {
	kind      kind
	index     int32
	low, high float64
}

type kind uint8

const (
	coefficient kind = iota
	cost
	columnBounds
	rowBounds
)

func (k kind) String() string { return [...]string{"coefficient", "cost", "column", "row"}[k] }

func (c change) apply(s *lp.Solver) {
	switch c.kind {
	case coefficient:
		s.SetCoefficient(lp.Entry(c.index), c.low)
	case cost:
		s.SetCost(lp.Column(c.index), c.low)
	case columnBounds:
		s.SetBounds(lp.Column(c.index), c.low, c.high)
	case rowBounds:
		s.SetRowBounds(lp.Row(c.index), c.low, c.high)
	}
}

// read returns the change that would give another solver this one's number.
func read(s *lp.Solver, k kind, index int32) change {
	c := change{kind: k, index: index}
	switch k {
	case coefficient:
		c.low = s.Coefficient(lp.Entry(index))
	case cost:
		c.low = s.Cost(lp.Column(index))
	case columnBounds:
		c.low, c.high = s.Bounds(lp.Column(index))
	case rowBounds:
		c.low, c.high = s.RowBounds(lp.Row(index))
	}
	return c
}

func newChain(s *lp.Solver) *chain {
	c := chain{options: s.Options()}
	rows, columns, entries := s.Size()
	for range rows {
		c.model.AddRow(0, 0)
	}
	for range columns {
		c.model.AddColumn(0, 0, 0)
	}
	for e := range lp.Entry(entries) {
		row, column := s.Place(e)
		c.model.AddEntry(row, column, 0)
		c.places = append(c.places, [2]int{int(row), int(column)})
	}
	c.latest = lp.NewSolver(&c.model, lp.Options{})
	return &c
}

func (c *chain) record(s *lp.Solver, status lp.Status) {
	next := solve{status: status.String(), objective: s.Objective()}
	if status == lp.Optimal && s.Indifference() > 0 {
		next.status = "indifferent"
	}
	rows, columns, entries := s.Size()
	for k, count := range [...]int{coefficient: entries, cost: columns, columnBounds: columns, rowBounds: rows} {
		for index := range int32(count) {
			if now := read(s, kind(k), index); now != read(c.latest, kind(k), index) {
				now.apply(c.latest)
				next.changes = append(next.changes, now)
			}
		}
	}
	c.solves = append(c.solves, next)
}

// replay solves the programs in order, each to its optimum from the basis of the one before, with none
// of the cutoffs and bases that the run supplied. A program's time includes making its changes, and is
// the least of the repeats.
func (c *chain) replay(repeats int) (total time.Duration, stats lp.Stats) {
	least := slices.Repeat([]time.Duration{math.MaxInt64}, len(c.solves))
	for range repeats {
		s := lp.NewSolver(&c.model, c.options)
		for k, next := range c.solves {
			start := time.Now()
			for _, change := range next.changes {
				change.apply(s)
			}
			s.Solve()
			least[k] = min(least[k], time.Since(start))
		}
		stats = s.Stats()
	}
	for _, t := range least {
		total += t
	}
	return total, stats
}
