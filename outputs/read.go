package outputs

import (
	"context"
	"fmt"
	"iter"
	"math"
	"reflect"
	"time"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
)

//go:generate go test -run TestRowTypesFollowTheTables -update

// Row is the record of one of the tables: SummaryRow, StepRow, NodeRow and so on. Each has a field for every column.
// A column that was added after the folder was written reads as NaN or, if it is no float64, as zero.
type Row interface{ table() string }

// Rows streams the table whose record is T, by scenario, then by the policy's name, then by step. Its memory does
// not grow with the table. An error ends it.
func Rows[T Row](ctx context.Context, run *Run, filter Filter) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var row, none T
		want, err := run.wanted(filter)
		if err != nil {
			yield(none, err)
			return
		}
		for batch, err := range run.folder.Merged(ctx, none.table(), want) {
			if err != nil {
				yield(none, err)
				return
			}
			fields := bind(&row, batch)
			if err := batch.Err(); err != nil {
				yield(none, fmt.Errorf("a file of table %s cannot be read: %w", none.table(), err))
				return
			}
			for at := range batch.Len {
				for _, read := range fields {
					read(at)
				}
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}

// bind gives, for each field of a record, the function that fills it from a row of the batch.
func bind(row any, batch *columnar.Batch) (fields []func(at int)) {
	for field, value := range reflect.ValueOf(row).Elem().Fields() {
		name := field.Tag.Get("json")
		if !batch.Has(name) {
			if value.SetZero(); value.CanFloat() {
				value.SetFloat(math.NaN())
			}
			continue
		}
		switch place := value.Addr().Interface().(type) {
		case *float64:
			fields = append(fields, copier(place, batch.Floats(name)))
		case *int:
			fields = append(fields, copier(place, batch.Ints(name)))
		case *bool:
			fields = append(fields, copier(place, batch.Bools(name)))
		case *string:
			fields = append(fields, copier(place, batch.Texts(name)))
		case *time.Time:
			fields = append(fields, copier(place, batch.Times(name)))
		}
	}
	return fields
}

func copier[T any](place *T, column []T) func(int) { return func(at int) { *place = column[at] } }

// Summary gives the whole summary table, in the order of Rows.
func (r *Run) Summary() (rows []SummaryRow, err error) {
	for row, err := range Rows[SummaryRow](context.Background(), r, Filter{}) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// Events streams the event log by scenario, then by policy as they were given, then by step. An error ends it.
func (r *Run) Events(ctx context.Context, filter Filter) iter.Seq2[EventRow, error] {
	return func(yield func(EventRow, error) bool) {
		want, err := r.wanted(filter)
		if err != nil {
			yield(EventRow{}, err)
			return
		}
		for e, err := range r.folder.Events(ctx, func(e *runfolder.Event) bool { return want(e.Key) }) {
			if !yield(EventRow{e.Policy, e.Scenario, e.Step, e.Time, string(e.Kind), e.Element, e.Value, e.Message}, err) {
				return
			}
		}
	}
}
