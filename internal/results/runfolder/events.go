package runfolder

import (
	"context"
	"iter"
	"math"
	"slices"
	"time"

	"h2flow/engine"
	"h2flow/internal/results/columnar"
)

// Event is a row of the events table.
type Event struct {
	Key
	Step int
	Time time.Time
	engine.Event
}

// Events gives the events that are wanted, by scenario, policy and step. It holds back only those of the parts
// whose scenarios interleave.
func (r *Run) Events(ctx context.Context, want func(*Event) bool) iter.Seq2[Event, error] {
	return func(yield func(Event, error) bool) {
		if err := r.checkKept(Events); err != nil {
			yield(Event{}, err)
			return
		}
		parts := r.partsWith(Events, EveryKey)
		var held []Event
		for i, part := range parts {
			path, err := r.intactPath(Events, part)
			if err == nil {
				err = columnar.Scan(path, nil, func(batch *columnar.Batch) error {
					held = appendEvents(held, batch, want)
					return ctx.Err()
				})
			}
			if err != nil {
				yield(Event{}, err)
				return
			}
			slices.SortStableFunc(held, func(a, b Event) int { return r.compare(a.Key, b.Key) })
			for len(held) > 0 && (i == len(parts)-1 || held[0].Scenario < parts[i+1].firstScenario()) {
				if !yield(held[0], nil) {
					return
				}
				held = held[1:]
			}
		}
	}
}

func (p *stored) firstScenario() int {
	first := math.MaxInt32
	for _, key := range p.keys {
		first = min(first, key.Scenario)
	}
	return first
}

func appendEvents(to []Event, batch *columnar.Batch, want func(*Event) bool) []Event {
	steps, times, read := batch.Ints("step"), batch.Times("time"), readers(eventFields, batch)
	var event Event
	for i, key := range Keys(batch) {
		event.Key, event.Step, event.Time = key, steps[i], times[i]
		if read(i, &event.Event); want(&event) {
			to = append(to, event)
		}
	}
	return to
}
