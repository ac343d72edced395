package table

import (
	"strings"
)

// evidence holds the marks that cells with only one reading have shown.
type evidence struct {
	columns []mark
	file    mark
	// searched says of each column whether all its cells were looked at, and not only those up to the first with a mark.
	searched []bool
}

func (t *Table) evidence() *evidence {
	if t.marks != nil {
		return t.marks
	}
	t.marks = &evidence{columns: make([]mark, len(t.Header)), searched: make([]bool, len(t.Header))}
	for column, heading := range t.Header {
		if !holdsIDs(heading) { // 1.1 may be a name
			t.marks.columns[column] = t.marksIn(column, false)
			t.marks.file |= t.marks.columns[column]
		}
	}
	return t.marks
}

func (t *Table) marksIn(column int, all bool) (shown mark) {
	heading := Key(t.Header[column])
	for row := range t.Rows {
		cell := t.Rows[row].Cells[column]
		if !strings.ContainsAny(cell, ".,") || strings.Contains(cell, ":") || t.kind(row, column) != textCell {
			continue
		}
		if fits := readNumeral(withoutUnit(cell, heading)).fits; fits == point || fits == comma {
			if shown |= fits; !all || shown == either {
				break
			}
		}
	}
	return shown
}

func holdsIDs(heading string) bool {
	key := Key(heading)
	return key == "id" || key == "from" || key == "to" || key == "node"
}

func (t *Table) likelyMark(column int, text string) mark {
	shown := t.evidence()
	if !shown.searched[column] && shown.columns[column] != 0 {
		shown.columns[column], shown.searched[column] = t.marksIn(column, true), true
	}
	switch {
	case shown.columns[column] != 0:
		return shown.columns[column]
	case shown.file == 0 && (t.separator == ',' || t.separator == 0):
		return pointIfShown(text)
	}
	return shown.file
}

func (t *Table) fileMark() mark {
	if t.stated != 0 {
		return t.stated
	}
	return t.evidence().file
}
