package survey

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
)

// snapshot is one step of one policy in one scenario.
type snapshot struct {
	policy, scenario, step int
	// sample is the scenario's place among those sampled, or -1.
	sample int
	// shown is true for the first policy in the scope's scenario.
	shown bool
	// values has, for each column that was asked for, the value of each element. A truth value is 0 or 1.
	values [][]float64
}

// source is some columns of a table that has the same rows at every step.
type source struct {
	table string
	// idColumn holds ids, in this order at every step. The steps table has neither.
	idColumn       string
	ids            []string
	numbers, flags []string
}

func idsOf[E any](elements []E, id func(E) string) []string {
	ids := make([]string, len(elements))
	for i, element := range elements {
		ids[i] = id(element)
	}
	return ids
}

// scan shows the snapshots that are in scope to visit. It relies on the order in which rows are written, since
// decoding the policy, scenario, step and id of every row would take most of the time.
func (s *Survey) scan(ctx context.Context, from source, visit func(*snapshot)) error {
	width := len(from.ids)
	if from.idColumn == "" {
		width = 1
	}
	files, err := s.run.Files(from.table, runfolder.EveryKey)
	if err != nil || width == 0 {
		return err
	}
	for _, path := range files {
		keys, err := s.keysOf(path)
		if err == nil && len(keys) > 0 {
			if err = from.checkOrder(path, keys, width, s.Case.Steps); err == nil {
				err = s.scanFile(ctx, path, keys, from, width, visit)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// keysOf lists the policies and scenarios of a file in their order, from the summary of the same part.
func (s *Survey) keysOf(path string) (keys []runfolder.Key, err error) {
	summary := filepath.Join(s.run.Dir, runfolder.Summary, filepath.Base(path))
	err = columnar.Scan(summary, []string{"policy", "scenario"}, func(batch *columnar.Batch) error {
		keys = append(keys, runfolder.Keys(batch)...)
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil // the file without rows has lost its fellow
	}
	return keys, err
}

func disordered(path string) error {
	return fmt.Errorf("%s has rows that are missing or out of order", path)
}

// checkOrder looks at a file's first rows, which is enough to notice one that was sorted or filtered.
func (from source) checkOrder(path string, keys []runfolder.Key, width, steps int) error {
	columns := []string{"policy", "scenario", "step"}
	if from.idColumn != "" {
		columns = append(columns, from.idColumn)
	}
	reader, err := columnar.Open(path, columns...)
	if err != nil {
		return err
	}
	defer reader.Close()
	batch, err := reader.Next()
	if batch == nil {
		return err
	}
	var ids []string
	if from.idColumn != "" {
		ids = batch.Texts(from.idColumn)
	}
	found := runfolder.Keys(batch)
	for row, step := range batch.Ints("step") {
		if at := row / width / steps; at >= len(keys) || found[row] != keys[at] || step != row/width%steps || ids != nil && ids[row] != from.ids[row%width] {
			return disordered(path)
		}
	}
	return nil
}

func (s *Survey) scanFile(ctx context.Context, path string, keys []runfolder.Key, from source, width int, visit func(*snapshot)) error {
	m := snapshot{values: grid[float64](len(from.numbers)+len(from.flags), width)}
	filled, inScope := 0, false
	err := columnar.Scan(path, slices.Concat(from.numbers, from.flags), func(batch *columnar.Batch) error {
		columns := from.read(batch)
		for row := 0; row < batch.Len; {
			if filled == 0 && m.step == 0 {
				if len(keys) == 0 {
					return disordered(path)
				}
				m.policy, m.scenario, keys = slices.Index(s.Policies, keys[0].Policy), keys[0].Scenario, keys[1:]
				m.sample = slices.Index(s.sampled, m.scenario)
				inScope, m.shown = m.policy >= 0 && s.Scenarios.Has(m.scenario), m.policy == 0 && m.scenario == s.Scenario
			}
			count := min(width-filled, batch.Len-row)
			for i, column := range columns {
				copy(m.values[i][filled:], column[row:row+count])
			}
			if row, filled = row+count, filled+count; filled == width {
				if inScope {
					visit(&m)
				}
				filled, m.step = 0, (m.step+1)%s.Case.Steps
			}
		}
		return ctx.Err()
	})
	if err == nil && (filled != 0 || m.step != 0 || len(keys) > 0) {
		return disordered(path)
	}
	return err
}

func (from source) read(batch *columnar.Batch) (columns [][]float64) {
	for _, name := range from.numbers {
		columns = append(columns, batch.Floats(name))
	}
	for _, name := range from.flags {
		column := make([]float64, batch.Len)
		for row, set := range batch.Bools(name) {
			if set {
				column[row] = 1
			}
		}
		columns = append(columns, column)
	}
	return columns
}
