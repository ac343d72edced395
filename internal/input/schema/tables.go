package schema

import (
	"slices"
	"strconv"
	"strings"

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
	columns, ignored := key.columns(t)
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
			r.doubtColumn(found.key, t, i)
		case ignored[i]:
		case name != "":
			meant = append(meant, r.unknown(key, header, key.Name, name))
		case slices.ContainsFunc(t.Rows, func(row table.Row) bool { return row.Cells[i] != "" }):
			r.Refuse(header, "%s: column %d has values but no name; name it, or call it \"note\"", key.Name, i+1)
		}
	}
	var lacking []*document.Node
	for _, wanted := range key.Keys {
		if wanted.required && !slices.ContainsFunc(present, wanted.isMetBy) {
			if !slices.ContainsFunc(meant, wanted.isMetBy) {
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
	if len(t.Rows) == 0 {
		r.warn(header, "the table has no rows under its header, so there are no %s", key.Name)
	}
	r.dropFootnotes(key, t)
	doubtful := r.dropTotals(key, t, columns)
	if r.fromTable == nil {
		r.fromTable, r.mayBeTotals = map[string]bool{}, map[*document.Node]string{}
	}
	r.fromTable[t.File] = true
	inPercent := make([]bool, len(columns))
	for i, heading := range t.Header {
		inPercent[i] = table.InPercent(heading)
	}
	rows := make([]*document.Node, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = &document.Node{Place: document.Place{File: t.File, Line: row.Line}, Kind: document.Mapping, Children: slices.Clone(lacking)}
		if label, may := doubtful[row.Line]; may {
			r.mayBeTotals[rows[i]] = label
		}
		for j, column := range columns {
			if column.key != nil && row.Cells[j] != "" && (column.key.shape != number || !table.IsMissing(row.Cells[j])) {
				cell := r.cell(column.key, t, i, j, inPercent[j])
				cell.Key = names[j]
				rows[i].Children = append(rows[i].Children, cell)
			}
		}
	}
	return rows
}

// hasOnlyIDs says whether the key is a list whose items refer to nothing, as nodes do.
func (k *Key) hasOnlyIDs() bool {
	return k != nil && k.tabular && !slices.ContainsFunc(k.Keys, func(key *Key) bool { return key.shape == text && key.required && key.Stem != k.identity })
}

func (r *Reader) refer(label string) {
	if r.referred == nil {
		r.referred = map[string]bool{}
	}
	r.referred[label] = true
}

// dropFootnotes leaves out lines such as "Source: our survey" under the items.
func (r *Reader) dropFootnotes(key *Key, t *table.Table) {
	for len(t.Rows) > 1 && len(t.Header) > 1 {
		last := t.Rows[len(t.Rows)-1]
		note := last.Cells[0]
		isSentence := strings.Contains(note, ": ") || strings.Count(note, " ") > 2 || strings.HasPrefix(note, "*")
		if !isSentence || slices.ContainsFunc(last.Cells[1:], func(cell string) bool { return cell != "" }) {
			return
		}
		r.warn(document.Place{File: t.File, Line: last.Line}, "the note %s is not one of the %s and was left out", quote(note), key.Name)
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

// dropTotals leaves out a spreadsheet's sums. An item may be called Total too, but it has the other texts that are
// required, such as its node. Where there are none, it gives the lines and labels of the rows that may be either.
func (r *Reader) dropTotals(key *Key, t *table.Table, columns []spelling) (doubtful map[int]string) {
	doubtful = map[int]string{}
	if len(t.Rows) < 2 {
		return doubtful
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row table.Row) bool {
		label, texts := "", 0
		for i, column := range columns {
			if column.key != nil && column.key.shape == text && column.key.required && row.Cells[i] != "" {
				label, texts = row.Cells[i], texts+1
			}
		}
		if texts == 0 && columns[0].key == nil {
			label = row.Cells[0]
		}
		switch {
		case texts > 1 || !table.IsTotal(label):
			return false
		case texts == 1 && key.hasOnlyIDs():
			doubtful[row.Line] = label
			return false
		}
		r.warn(document.Place{File: t.File, Line: row.Line}, "the row %q is not one of the %s and was left out", label, key.Name)
		return true
	})
	return doubtful
}

// doubtColumn warns of what a column says that its key cannot honour.
func (r *Reader) doubtColumn(key *Key, t *table.Table, column int) {
	heading, header := t.Header[column], document.Place{File: t.File, Line: t.HeaderLine}
	if key.isMoney() {
		other := table.OtherCurrency(heading, r.currency)
		for row := 0; row < len(t.Rows) && other == ""; row++ {
			if cell := t.Rows[row].Cells[column]; table.IsNumber(cell) {
				other = table.OtherCurrency(cell, r.currency)
			}
		}
		if other != "" {
			r.warn(header, "the column %q is in %s, and the case in %s; nothing is converted, so set `currency` or convert the column", heading, other, r.currency)
		}
	}
	failed := slices.IndexFunc(t.Rows, func(row table.Row) bool { return row.Cells[column] == "#N/A" || row.Cells[column] == "#NV" })
	if failed >= 0 && key.shape == number && !key.required {
		r.warn(document.Place{File: t.File, Line: t.Rows[failed].Line}, "column %q has a look-up that failed; such cells count as left out", heading)
	}
}

func (r *Reader) cell(key *Key, t *table.Table, row, column int, inPercent bool) *document.Node {
	node := &document.Node{
		Place: document.Place{File: t.File, Line: t.Rows[row].Line},
		Kind:  document.Scalar, Text: t.Rows[row].Cells[column],
	}
	err := t.Fault(row, column)
	switch {
	case err != nil:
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
			if t.ReadsAsShare(row, column) && !key.takesPercent() {
				node.Text = strconv.FormatFloat(100*x, 'g', 12, 64) + "%" // to be refused as in a file's own keys
			} else if inPercent && !t.ReadsAsShare(row, column) {
				node.Text = formatNumber(x / 100)
			}
		} else if key.series && !table.IsNumber(node.Text) && !table.IsDate(node.Text) {
			err = nil // a column's name
		}
	}
	if err != nil {
		r.Add(err)
		node.Kind = refused
	}
	return node
}
