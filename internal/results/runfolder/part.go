package runfolder

import (
	"errors"
	"slices"

	"h2flow/engine"
	"h2flow/internal/results/columnar"
	"h2flow/internal/results/disk"
	"h2flow/scenario"
)

// Part gathers the rows of one worker's scenarios. After Seal it gathers the next part.
type Part struct {
	folder  *Folder
	outputs []*output
	// keys lists the finished work, and key is the work in hand.
	keys []Key
	key  Key

	stepTables []func(*engine.Record) error
	results    []*rows[Result]
	bounds     *rows[float64]
	draws      *rows[scenario.Draw]
	events     *rows[engine.Event]
	shortfalls *rows[engine.Shortfall]
	decisions  *rows[decision]
	decided    []decision
}

// output is one table's file in a part.
type output struct {
	*columnar.Writer
	table string
	draft *disk.Draft

	policy               *columnar.TextColumn
	scenario, step, time *columnar.IntColumn
}

// rows writes values of type R to an output. A nil one stands for a table that the run does not keep.
type rows[R any] struct {
	*output
	adders []func(...*R)
	// batch has the rows that are to be added, a column at a time.
	batch []*R
}

type frequency bool

const (
	perScenario frequency = false
	perStep     frequency = true
)

func newRows[R any](p *Part, table string, when frequency, labels []label, fields []field[R]) *rows[R] {
	if !slices.Contains(p.folder.request.Tables, table) {
		return nil
	}
	out := &output{
		table: table, policy: columnar.Texts("policy", nil), scenario: columnar.Ints("scenario", nil),
		step: columnar.Ints("step", nil), time: columnar.Times("time"),
	}
	columns := []columnar.Column{out.policy, out.scenario}
	if when == perStep {
		columns = append(columns, out.step, out.time)
	}
	for _, l := range labels {
		columns = append(columns, columnar.Cycle(l.column, l.values))
	}
	r := &rows[R]{output: out}
	for _, f := range fields {
		column, add := f.column()
		if held := p.folder.columns[table]; f.later && held != nil && !slices.Contains(held, column.Name()) {
			continue
		}
		columns, r.adders = append(columns, column), append(r.adders, add)
	}
	out.Writer = columnar.NewWriter(columns...)
	p.outputs = append(p.outputs, out)
	return r
}

func (r *rows[R]) addBatch(key Key, step *engine.Record) error {
	for _, add := range r.adders {
		add(r.batch...)
	}
	return r.addKeys(key, step, len(r.batch))
}

// write adds rows, which belong to a step unless that is nil.
func (r *rows[R]) write(key Key, step *engine.Record, values []R) error {
	if r == nil || len(values) == 0 {
		return nil
	}
	r.batch = r.batch[:0]
	for i := range values {
		r.batch = append(r.batch, &values[i])
	}
	return r.addBatch(key, step)
}

func (o *output) addKeys(key Key, step *engine.Record, count int) error {
	o.policy.Repeat(key.Policy, count)
	o.scenario.Repeat(int64(key.Scenario), count)
	if step != nil {
		o.step.Repeat(int64(step.Step), count)
		o.time.Repeat(step.Time.UnixMicro(), count)
	}
	return o.Added(count)
}

func (g stepTable[R]) attach(p *Part) {
	labels, count := g.shape(p.folder.request.Case)
	out := newRows(p, g.name, perStep, labels, g.fields)
	if out == nil || count == 0 {
		return
	}
	p.stepTables = append(p.stepTables, func(r *engine.Record) error {
		if len(out.batch) == 0 || out.batch[0] != g.row(r, 0) { // a simulation fills the same record at every step
			out.batch = out.batch[:0]
			for i := range count {
				out.batch = append(out.batch, g.row(r, i))
			}
		}
		return out.addBatch(p.key, r)
	})
}

// NewPart makes a part for one worker.
func (f *Folder) NewPart() *Part {
	p := &Part{folder: f}
	p.results = []*rows[Result]{
		newRows(p, Summary, perScenario, nil, summaryFields),
		newRows(p, Timings, perScenario, nil, timingFields),
	}
	p.bounds = newRows(p, Bounds, perScenario, nil, boundFields)
	p.draws = newRows(p, Draws, perScenario, nil, drawFields)
	p.events = newRows(p, Events, perStep, nil, eventFields)
	p.shortfalls = newRows(p, Shortfalls, perStep, nil, shortfallFields)
	p.decisions = newRows(p, Decisions, perStep, nil, decisionFields)
	for _, g := range stepTables {
		g.attach(p)
	}
	p.restart()
	return p
}

func (p *Part) restart() {
	p.keys = nil
	for _, out := range p.outputs {
		out.draft = p.folder.disk.NewDraft(p.folder.draftPath())
		out.Begin(out.draft)
	}
}

// Begin starts one policy's rows for one scenario. Finish or Abandon ends them.
func (p *Part) Begin(key Key, draws []scenario.Draw) error {
	p.key = key
	return p.draws.write(key, nil, draws)
}

// Record adds a step to every table.
func (p *Part) Record(r *engine.Record) error {
	for _, write := range p.stepTables {
		if err := write(r); err != nil {
			return err
		}
	}
	if err := p.shortfalls.write(p.key, r, r.Shortfalls); err != nil {
		return err
	}
	if err := p.events.write(p.key, r, r.Events); err != nil || p.decisions == nil {
		return err
	}
	p.decided = appendDecisions(p.decided[:0], p.folder.request.Case, r)
	return p.decisions.write(p.key, r, p.decided)
}

// Finish keeps the rows since Begin, with their result.
func (p *Part) Finish(result Result) error {
	for _, table := range p.results {
		if err := table.write(p.key, nil, []Result{result}); err != nil {
			return err
		}
	}
	return p.keep()
}

// Bound keeps a scenario's lower bound.
func (p *Part) Bound(scenario int, bound float64) error {
	p.key = Key{BoundPolicy, scenario}
	if err := p.bounds.write(p.key, nil, []float64{bound}); err != nil {
		return err
	}
	return p.keep()
}

func (p *Part) keep() error {
	for _, out := range p.outputs {
		if err := out.Keep(); err != nil {
			return err
		}
	}
	p.keys = append(p.keys, p.key)
	return nil
}

// Abandon takes back the rows since Begin.
func (p *Part) Abandon() (err error) {
	for _, out := range p.outputs {
		err = errors.Join(err, out.Undo())
	}
	return err
}

// Len counts the finished work in the part.
func (p *Part) Len() int { return len(p.keys) }

// Size is how many bytes the part has written so far.
func (p *Part) Size() (size int64) {
	for _, out := range p.outputs {
		size += out.Size()
	}
	return size
}

// Discard gives up the part's drafts.
func (p *Part) Discard() {
	for _, out := range p.outputs {
		out.draft.Discard()
	}
}
