package runfolder

import (
	"context"
	"errors"
	"iter"
	"slices"

	"golang.org/x/sync/errgroup"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/scenario"
)

// Records gives the steps of one policy in one scenario. It can be ranged over once, and each record overwrites
// the last. An error ends it.
type Records = iter.Seq2[*engine.Record, error]

// Replay rebuilds from the tables the records of the results that are wanted, or of all if want is nil. What a
// table that the run does not keep would hold is zero, and nothing is named in Asked. Up to so many workers call
// visit at once.
func (r *Run) Replay(ctx context.Context, c *scenario.Case, want func(Key) bool, workers int, visit func(Result, Records) error) error {
	if want == nil {
		want = EveryKey
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(1, workers))
	for _, part := range r.parts {
		if slices.ContainsFunc(part.keys, func(key Key) bool { return key.Policy != BoundPolicy && want(key) }) {
			group.Go(func() error { return r.replayPart(ctx, c, part, want, visit) })
		}
	}
	return group.Wait()
}

// replay reads all the tables of a part side by side.
type replay struct {
	c *scenario.Case
	// cursors has the step tables', then those of the events and the shortfalls.
	cursors []*cursor
	record  engine.Record
}

func (r *Run) replayPart(ctx context.Context, c *scenario.Case, part *stored, want func(Key) bool, visit func(Result, Records) error) error {
	results, err := r.resultsOf(part)
	if err != nil || len(results) == 0 {
		return err
	}
	p := &replay{c: c, record: newRecord(c)}
	defer p.close()
	if err := p.open(r, part); err != nil {
		return err
	}
	for i, result := range results {
		if !slices.ContainsFunc(results[i:], func(later Result) bool { return want(later.Key) }) {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if want(result.Key) {
			if err := visit(result, p.records(ctx, result.Key)); err != nil {
				return err
			}
		}
		for _, rows := range p.cursors {
			if err := rows.skip(result.Key); err != nil {
				return err
			}
		}
	}
	for _, rows := range p.cursors {
		if rows.reader != nil {
			return rows.unexpected()
		}
	}
	return nil
}

func newRecord(c *scenario.Case) engine.Record {
	asked := control.NewDecision(c)
	asked.SupplyRunning = nil // not known, which differs from left open
	return engine.Record{
		Nodes:       make([]engine.NodeRecord, len(c.Network.Nodes)),
		Pipes:       make([]engine.PipeRecord, len(c.Network.Pipes)),
		Compressors: make([]engine.CompressorRecord, len(c.Network.Compressors)),
		ValveFlow:   make([]float64, len(c.Network.Valves)),
		Supplies:    make([]engine.SupplyRecord, len(c.Supplies)),
		Demands:     make([]engine.DemandRecord, len(c.Demands)),
		Storages:    make([]engine.StorageRecord, len(c.Storages)),
		Asked:       asked,
	}
}

func (p *replay) open(r *Run, part *stored) error {
	for _, g := range stepTables {
		rows, err := g.cursor(r, part, p.c)
		if err != nil {
			return err
		}
		if rows != nil {
			p.cursors = append(p.cursors, rows)
		}
	}
	events, eventsErr := listCursor(r, part, Events, eventFields, func(into *engine.Record) *[]engine.Event { return &into.Events })
	shortfalls, err := listCursor(r, part, Shortfalls, shortfallFields, func(into *engine.Record) *[]engine.Shortfall { return &into.Shortfalls })
	p.cursors = append(p.cursors, events, shortfalls)
	return errors.Join(eventsErr, err)
}

func (p *replay) close() {
	for _, rows := range p.cursors {
		rows.close()
	}
}

func (p *replay) records(ctx context.Context, key Key) Records {
	return func(yield func(*engine.Record, error) bool) {
		for step := range p.c.Steps {
			err := ctx.Err()
			if err == nil {
				err = p.readStep(key, step)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(&p.record, nil) {
				return
			}
		}
		if at := slices.IndexFunc(p.cursors, func(rows *cursor) bool { return rows.within(key) }); at >= 0 {
			yield(nil, p.cursors[at].unexpected())
		}
	}
}

func (p *replay) readStep(key Key, step int) (err error) {
	r, last := &p.record, len(p.cursors)-2
	r.Step, r.Time, r.Events, r.Shortfalls = step, p.c.TimeAt(step), r.Events[:0], r.Shortfalls[:0]
	for _, rows := range p.cursors[:last] {
		if err := rows.readStep(key, step, r.Time, r); err != nil {
			return err
		}
	}
	for _, rows := range p.cursors[last:] {
		for ; err == nil && rows.isAt(key, step); err = rows.advance() {
			rows.read(rows.at, 0, r)
		}
	}
	return err
}
