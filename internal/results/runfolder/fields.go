package runfolder

import (
	"math"
	"slices"

	"h2flow/internal/results/columnar"
	"h2flow/storage"
)

// The tables' units, in SI.
const (
	si      = 1
	bar     = 1e5
	mw      = 1e6
	mwh     = 3.6e9
	hour    = 3600
	barHour = bar * hour
	perMWh  = 1 / mwh
)

// field ties a column to its place in a row of type R, for writing and for reading.
type field[R any] struct {
	// column makes the column, and the function that adds the values of some rows to it.
	column func() (columnar.Column, func(...*R))
	// reader gives the function that fills in a row from a batch. It is nil for a column that is derived from others.
	reader func(*columnar.Batch) func(at int, into *R)
	// figure gives a row's number, in the column's unit. It is nil for a column of text or truth values.
	figure func(*R) float64
	// later marks a column that some folders lack.
	later bool
	// meaning is for docs/columns.md. It is empty where the name says all.
	meaning string
}

func (f field[R]) means(meaning string) field[R] {
	f.meaning = meaning
	return f
}

// addedLater is a column that is newer than the format. In a folder that lacks it, absent fills in the row.
func addedLater[R any](f field[R], absent func(*R)) field[R] {
	column, _ := f.column()
	name, read := column.Name(), f.reader
	f.later, f.reader = true, func(batch *columnar.Batch) func(int, *R) {
		if batch.Has(name) {
			return read(batch)
		}
		return func(_ int, into *R) { absent(into) }
	}
	return f
}

func each[R any](add func(*R)) func(...*R) {
	return func(rows ...*R) {
		for _, row := range rows {
			add(row)
		}
	}
}

func readInto[R, T any](name string, column func(*columnar.Batch, string) []T, set func(*R, T)) func(*columnar.Batch) func(int, *R) {
	return func(batch *columnar.Batch) func(int, *R) {
		values := column(batch, name)
		return func(at int, into *R) { set(into, values[at]) }
	}
}

func number[R any](name string, unit float64, place func(*R) *float64) field[R] {
	return field[R]{
		column: func() (columnar.Column, func(...*R)) {
			column := columnar.Floats(name, nil)
			return column, func(rows ...*R) {
				values := column.Extend(len(rows))
				for i, row := range rows {
					values[i] = *place(row) / unit
				}
			}
		},
		reader: readInto(name, (*columnar.Batch).Floats, func(row *R, value float64) { *place(row) = value * unit }),
		figure: func(row *R) float64 { return *place(row) / unit },
	}
}

// asWritten is a number that the user gave in this unit. The way to SI and back can change its last bits, so a
// value that close to a short decimal is written as that decimal.
func asWritten[R any](name string, unit float64, place func(*R) *float64) field[R] {
	const decimals, rounding = 1e9, 0x1p-51
	f := derived(name, func(row *R) float64 {
		value := *place(row) / unit
		if short := math.Round(value*decimals) / decimals; math.Abs(short-value) <= rounding*math.Abs(value) {
			return short
		}
		return value
	})
	f.reader = number(name, unit, place).reader
	return f
}

func derived[R any](name string, value func(*R) float64) field[R] {
	return field[R]{figure: value, column: func() (columnar.Column, func(...*R)) {
		column := columnar.Floats(name, nil)
		return column, each(func(row *R) { column.Add(value(row)) })
	}}
}

func count[R any](name string, place func(*R) *int) field[R] {
	return field[R]{
		column: func() (columnar.Column, func(...*R)) {
			column := columnar.Longs(name)
			return column, each(func(row *R) { column.Add(int64(*place(row))) })
		},
		reader: readInto(name, (*columnar.Batch).Ints, func(row *R, value int) { *place(row) = value }),
		figure: func(row *R) float64 { return float64(*place(row)) },
	}
}

func flag[R any](name string, place func(*R) *bool) field[R] {
	return field[R]{
		column: func() (columnar.Column, func(...*R)) {
			column := columnar.Bools(name, nil)
			return column, each(func(row *R) { column.Add(*place(row)) })
		},
		reader: readInto(name, (*columnar.Batch).Bools, func(row *R, value bool) { *place(row) = value }),
	}
}

func coded[R any](name string, get func(*R) string, set func(*R, string)) field[R] {
	return field[R]{
		column: func() (columnar.Column, func(...*R)) {
			column := columnar.Texts(name, nil)
			return column, each(func(row *R) { column.Add(get(row)) })
		},
		reader: readInto(name, (*columnar.Batch).Texts, set),
	}
}

func text[R any, T ~string](name string, place func(*R) *T) field[R] {
	return coded(name, func(row *R) string { return string(*place(row)) }, func(row *R, value string) { *place(row) = T(value) })
}

func parseBranch(name string) storage.Branch {
	branches := []storage.Branch{storage.Charge, storage.Discharge, storage.Supply}
	return branches[max(0, slices.IndexFunc(branches, func(b storage.Branch) bool { return b.String() == name }))]
}

// readers binds the fields to a batch.
func readers[R any](fields []field[R], batch *columnar.Batch) func(at int, into *R) {
	var all []func(int, *R)
	for _, f := range fields {
		if f.reader != nil {
			all = append(all, f.reader(batch))
		}
	}
	return func(at int, into *R) {
		for _, read := range all {
			read(at, into)
		}
	}
}
