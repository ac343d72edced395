package schema

import (
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/table"
)

// Beside finds the tables that a file names, by paths relative to it.
type Beside struct {
	Path     string
	ReadFile func(path string) ([]byte, error)
}

// Open reads the table that is named at a place.
func (b Beside) Open(place document.Place, name string, options table.Options) (*table.Table, error) {
	path, sheet := table.Locate(b.Path, name)
	data, err := b.ReadFile(path)
	if err != nil {
		return nil, place.Problem("%v", err)
	}
	return table.Parse(path, data, sheet, options)
}

// expand puts in place of a table's name, or of a shorthand for one item, the list that it stands for.
func (r *Reader) expand(key *Key, node *document.Node) {
	switch {
	case key.shorthand && (node.Kind == document.Scalar || node.Kind == document.Mapping):
		item := *node
		node.Kind, node.Children = document.List, []*document.Node{&item}
	case key.tabular && node.Kind == document.Scalar && r.OpenTable != nil:
		t, err := r.OpenTable(node)
		if err == nil {
			err = r.admit(key, node, t)
		}
		if err != nil {
			r.Add(err)
			node.Kind = refused
			return
		}
		node.Kind, node.Children = document.List, r.rows(key, t)
	}
}

// mostCells bounds the filled cells of all the tables that stand in for lists.
const mostCells = 2_000_000

func (r *Reader) admit(key *Key, name *document.Node, t *table.Table) error {
	if len(t.Rows) > key.most {
		return name.Problem("%s has more than the limit of %d rows", name.Text, key.most)
	}
	for _, row := range t.Rows {
		for _, cell := range row.Cells {
			r.cells += min(1, len(cell))
		}
	}
	if r.cells > mostCells {
		return name.Problem("with %s, the sections' tables have more than the limit of %d filled cells", name.Text, mostCells)
	}
	return nil
}

// rows turns a table into mappings. A mistake in the header is noted once, not for every row.
func (r *Reader) rows(key *Key, t *table.Table) []*document.Node {
	header := document.Place{File: t.File, Line: t.HeaderLine}
	columns, ignored := key.columns(t.Header)
	var present, meant []*Key
	for i, name := range t.Header {
		found, ok := columns[i], columns[i].key != nil
		first := slices.IndexFunc(columns[:i], func(s spelling) bool { return ok && s.key == found.key })
		switch {
		case first >= 0 && slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[first] != "" && row.Cells[i] != "" }):
			r.Refuse(header, "%s: %s is given twice, as %s and as %s; keep one column", key.Name, found.key.Stem, quote(t.Header[first]), quote(name))
			columns[i] = spelling{}
		case ok:
			present = append(present, found.key)
		case ignored[i]:
		case name != "":
			meant = append(meant, r.unknown(key, header, key.Name, name))
		case i > 0 && slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[i] != "" }): // the first is pandas' index
			r.Refuse(header, "%s: column %d has values but no name; name it, or call it \"note\"", key.Name, i+1)
		}
	}
	var lacking []*document.Node
	for _, wanted := range key.Keys {
		if wanted.required && !slices.Contains(present, wanted) {
			if !slices.Contains(meant, wanted) {
				r.Refuse(header, "%s: the column %s is missing: %s", key.Name, wanted.Name, wanted.Doc)
			}
			lacking = append(lacking, &document.Node{Key: wanted.Name, Kind: refused})
		}
	}
	names := make([]string, len(columns))
	for i, column := range columns {
		if column.key != nil {
			names[i] = column.String()
		}
	}
	r.dropTotals(key, t, columns)
	rows := make([]*document.Node, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = &document.Node{Place: document.Place{File: t.File, Line: row.Line}, Kind: document.Mapping, Children: slices.Clone(lacking)}
		for j, column := range columns {
			if column.key != nil && row.Cells[j] != "" && (column.key.shape != number || !table.IsMissing(row.Cells[j])) {
				cell := r.cell(column.key, t, i, j)
				cell.Key = names[j]
				rows[i].Children = append(rows[i].Children, cell)
			}
		}
	}
	return rows
}

// dropTotals leaves out a spreadsheet's closing sums. An item may be called Total too, but it has the other texts
// that are required, such as its node.
func (r *Reader) dropTotals(key *Key, t *table.Table, columns []spelling) {
	for len(t.Rows) > 1 {
		last := t.Rows[len(t.Rows)-1]
		var texts []string
		required := 0
		for i, column := range columns {
			if column.key != nil && column.key.shape == text && column.key.required {
				if required++; last.Cells[i] != "" {
					texts = append(texts, last.Cells[i])
				}
			}
		}
		if required < 2 || len(texts) != 1 || !table.IsTotal(texts[0]) {
			return
		}
		r.Warnings = append(r.Warnings, diag.At(t.File, last.Line, "the row %q is not one of the %s and was left out", texts[0], key.Name).Error())
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

func (r *Reader) cell(key *Key, t *table.Table, row, column int) *document.Node {
	node := &document.Node{
		Place: document.Place{File: t.File, Line: t.Rows[row].Line},
		Kind:  document.Scalar, Text: t.Rows[row].Cells[column],
	}
	var err error
	switch {
	case (key.series || key.shape == group) && strings.ContainsAny(node.Text[:1], "{["),
		key.shape == text && len(node.Text) > 2 && node.Text[0] == '"' && strings.HasSuffix(node.Text, `"`):
		var parsed *document.Node
		if parsed, err = document.ParseValue(node.Place, node.Text); err == nil {
			return parsed
		}
	case key.shape == number:
		var x float64
		if x, err = t.Number(row, column); err == nil {
			node.Text = formatNumber(x)
		} else if key.series && !table.IsNumber(node.Text) {
			err = nil // a column's name
		}
	}
	if err != nil {
		r.Add(err)
		node.Kind = refused
	}
	return node
}
