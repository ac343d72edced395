package pandapipes

import (
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

type object = map[string]any

// notJSON finds what Python writes for numbers that JSON lacks, and strings, so as to pass over them.
var notJSON = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?Infinity|NaN`)

func decode(text string) (any, error) {
	var value any
	err := json.Unmarshal([]byte(text), &value)
	if err != nil && (strings.Contains(text, "NaN") || strings.Contains(text, "Infinity")) {
		err = json.Unmarshal([]byte(notJSON.ReplaceAllStringFunc(text, func(found string) string {
			if found[0] == '"' {
				return found
			}
			return "null"
		})), &value)
	}
	return value, err
}

func parse(file draft.File) (object, error) {
	if strings.Count(file.Text, ",")+strings.Count(file.Text, "{")+strings.Count(file.Text, "[") > draft.MaxValues {
		return nil, file.TooLarge()
	}
	value, err := decode(file.Text)
	var syntax *json.SyntaxError
	if errors.As(err, &syntax) {
		return nil, diag.At(file.Name, 1+strings.Count(file.Text[:min(int(syntax.Offset), len(file.Text))], "\n"), "broken JSON: %v", err)
	}
	net, _ := unwrap(value).(object)
	if err != nil || net["junction"] == nil {
		return nil, diag.At(file.Name, 0, "this is not a pandapipes network: it has no junction table; save one with pandapipes.to_json")
	}
	return net, nil
}

// unwrap takes off the envelope that pandapipes puts around a Python object, whose content is often JSON in a string.
func unwrap(value any) any {
	envelope, _ := value.(object)
	content, wrapped := envelope["_object"]
	if !wrapped {
		return value
	}
	if text, isText := content.(string); isText {
		if inner, err := decode(text); err == nil {
			return inner
		}
	}
	return content
}

// field is a member of an object, both unwrapped; nil if there is none.
func field(value any, name string) any {
	members, _ := unwrap(value).(object)
	return unwrap(members[name])
}

func number(value any) (float64, bool) {
	n, ok := unwrap(value).(float64)
	return n, ok
}

func numbers(value any) []float64 {
	list, _ := unwrap(value).([]any)
	var all []float64
	for _, item := range list {
		if n, ok := number(item); ok {
			all = append(all, n)
		}
	}
	return all
}

func text(value any) string {
	switch value := unwrap(value).(type) {
	case nil:
		return ""
	case string:
		return value
	case bool:
		return strconv.FormatBool(value)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return "object"
}

// rows reads a table in pandas' "split" form. A row's id is its index.
func (n *network) rows(table string) []*draft.Record {
	stored := n.tables[table]
	delete(n.tables, table)
	if stored == nil {
		return nil
	}
	frame := object{}
	if content, ok := unwrap(stored).(object); ok {
		frame = content
	}
	columns, _ := frame["columns"].([]any)
	index, _ := frame["index"].([]any)
	data, isList := frame["data"].([]any)
	if !isList || len(index) != len(data) {
		n.reader.Record(n.file, 0, "table", table).Refuse("is damaged; save the network again with pandapipes.to_json")
		return nil
	}
	records := make([]*draft.Record, len(data))
	for i, row := range data {
		records[i] = n.reader.Record(n.file, 0, table, text(index[i]))
		cells, _ := row.([]any)
		if len(cells) != len(columns) {
			records[i].Refuse("has %d values for %d columns; save the network again", len(cells), len(columns))
			return nil
		}
		for j, cell := range cells {
			records[i].Set(text(columns[j]), text(cell))
		}
	}
	return records
}
