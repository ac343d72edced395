package runfolder

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"h2flow/internal/results/columnar"
)

// Merged gives the wanted rows of a table by scenario and then by the policy's name, as each part has them, so
// their order does not depend on the workers. Only the parts whose scenarios interleave are open at once.
func (r *Run) Merged(ctx context.Context, table string, want func(Key) bool) iter.Seq2[*columnar.Batch, error] {
	return func(yield func(*columnar.Batch, error) bool) {
		m := merge{run: r, table: table, waiting: r.partsWith(table, want)}
		defer m.close()
		err := r.checkKept(table)
		for err == nil {
			var next *partReader
			if next, err = m.first(); next == nil {
				break
			}
			if key, rows := next.key(), next.take(); want(key) && !yield(rows, nil) {
				return
			}
			err = ctx.Err()
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// partsWith lists the parts that have wanted keys and rows in a table, by their first scenario.
func (r *Run) partsWith(table string, want func(Key) bool) []*stored {
	parts := slices.DeleteFunc(slices.Clone(r.parts), func(p *stored) bool { return !p.holds(table, want) })
	slices.SortFunc(parts, func(a, b *stored) int { return a.firstScenario() - b.firstScenario() })
	return parts
}

type merge struct {
	run     *Run
	table   string
	waiting []*stored
	open    []*partReader
}

// first is the reader whose next row comes first, or nil after the last row.
func (m *merge) first() (*partReader, error) {
	for {
		var first *partReader
		for _, p := range m.open {
			if err := p.fill(); err != nil {
				return nil, err
			}
			if p.batch != nil && (first == nil || p.before(first)) {
				first = p
			}
		}
		m.open = slices.DeleteFunc(m.open, func(p *partReader) bool { return p.batch == nil })
		if len(m.waiting) == 0 || first != nil && first.key().Scenario < m.waiting[0].firstScenario() {
			return first, nil
		}
		path, err := m.run.intactPath(m.table, m.waiting[0])
		if err != nil {
			return nil, err
		}
		reader, err := columnar.Open(path)
		if err != nil {
			return nil, err
		}
		m.open, m.waiting = append(m.open, &partReader{reader: reader}), m.waiting[1:]
	}
}

func (m *merge) close() {
	for _, p := range m.open {
		p.reader.Close()
	}
}

type partReader struct {
	reader *columnar.Reader
	batch  *columnar.Batch
	keys   []Key
	at     int
}

// fill reads on if the batch is used up. It leaves none at the end of the file.
func (p *partReader) fill() (err error) {
	if p.at < len(p.keys) {
		return nil
	}
	if p.batch, err = p.reader.Next(); p.batch == nil {
		p.reader.Close()
		return err
	}
	p.keys, p.at = Keys(p.batch), 0
	return nil
}

func (p *partReader) key() Key { return p.keys[p.at] }

func (p *partReader) before(other *partReader) bool {
	a, b := p.key(), other.key()
	return cmp.Or(cmp.Compare(a.Scenario, b.Scenario), cmp.Compare(a.Policy, b.Policy)) < 0
}

// take gives the next rows, as far as they have one key.
func (p *partReader) take() *columnar.Batch {
	start := p.at
	for p.at < len(p.keys) && p.keys[p.at] == p.keys[start] {
		p.at++
	}
	return p.batch.Slice(start, p.at)
}
