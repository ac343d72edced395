package compare

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"reflect"
	"strconv"

	"h2flow/internal/results/export"
)

// WriteJSON writes the whole comparison.
func (c *Comparison) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(c)
}

// WriteCSV writes one row for each policy.
func (c *Comparison) WriteCSV(w io.Writer) error { return writeCSV(w, c.Policies) }

// WritePairsCSV writes one row for each difference.
func (c *Comparison) WritePairsCSV(w io.Writer) error { return writeCSV(w, c.Differences) }

// writeCSV takes its columns from the JSON keys, so that the two forms cannot drift apart.
func writeCSV[T any](w io.Writer, items []T) error {
	rows := make([][]string, 1+len(items))
	for field := range reflect.TypeFor[T]().Fields() {
		name := field.Tag.Get("json")
		if name == "-" {
			continue
		}
		rows[0] = append(rows[0], name)
		for i := range items {
			rows[i+1] = append(rows[i+1], cell(reflect.Indirect(reflect.ValueOf(items[i]).FieldByIndex(field.Index))))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func cell(value reflect.Value) string {
	switch value.Kind() {
	case reflect.Invalid:
		return ""
	case reflect.String:
		return export.Cell(value.String())
	case reflect.Float64:
		return strconv.FormatFloat(value.Float(), 'f', -1, 64)
	}
	return fmt.Sprint(value)
}
