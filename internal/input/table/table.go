// Package table reads CSV, xlsx and Parquet files as people really save them. Whatever the format, the result is
// a header and rows of text, each with the line it came from. A typed cell is written as what it is, so a date
// cannot pass for a number. Numbers are read on request, with the decimal mark that the file as a whole shows.
package table

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"h2flow/internal/input/diag"
)

// Limits that keep reading within a few hundred megabytes of memory.
const (
	MaxFileBytes     = 64 << 20
	maxUnpackedBytes = 128 << 20
	maxRows          = 2_000_000
	maxColumns       = 16_384
	maxCells         = 10_000_000
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Decimal is "." or ",".
	Decimal string
	// Encoding is a name such as "windows-1250". A byte-order mark overrules it.
	Encoding string
}

// Table is the header and the data rows of a file.
type Table struct {
	File string
	// Preamble holds the titles and comments above the header.
	Preamble   []string
	HeaderLine int
	// Header has a row of units folded in: "Length (km)". A column without a name has "".
	Header []string
	Rows   []Row

	format    string // for Describe
	separator byte   // zero unless the file is text
	from1904  bool
	// A workbook has a layout, in whose columns origins finds ours. Parquet has columnKinds.
	layout      *sheetLayout
	origins     []int
	columnKinds []cellKind
	stated      mark
	marks       *evidence // gathered on first need
}

// Row is one line of a table, with one trimmed cell for each column.
type Row struct {
	Line  int
	Cells []string
}

// Parse reads a table, telling the format from the content. The file's name serves only for messages.
func Parse(file string, data []byte, sheet string, options Options) (*Table, error) {
	stated, err := parseMark(options.Decimal)
	if err != nil {
		return nil, diag.At(file, 0, "%v", err)
	}
	t := &Table{File: file, stated: stated}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = t.readWorkbook(data, sheet)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		err = t.refuse(0, "this is an old .xls workbook, or one with a password; save it as .xlsx without a password")
	case bytes.HasPrefix(data, []byte("\x1F\x8B")):
		err = t.refuse(0, "this file is compressed with gzip; unpack it first")
	case sheet != "":
		err = t.refuse(0, "only an xlsx workbook has sheets; leave out %q", "#"+sheet)
	case bytes.HasPrefix(data, []byte("PAR1")):
		err = t.readParquet(data)
	default:
		err = t.readText(data, options.Encoding)
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// SplitSheet takes "grid.xlsx#Pipes" apart. A # in any other name is part of the path.
func SplitSheet(reference string) (path, sheet string) {
	const extension = len(".xlsx")
	for i := extension; i < len(reference); i++ {
		if end := reference[i-extension : i]; reference[i] == '#' &&
			(strings.EqualFold(end, ".xlsx") || strings.EqualFold(end, ".xlsm")) {
			return reference[:i], reference[i+1:]
		}
	}
	return reference, ""
}

// Locate finds the table that a file refers to: beside that file unless the path is absolute, with either slash.
func Locate(file, reference string) (path, sheet string) {
	path, sheet = SplitSheet(reference)
	if path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")); !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(file), path)
	}
	return path, sheet
}

// Describe says how the file was read.
func (t *Table) Describe() string {
	parts := []string{t.format}
	if t.separator != 0 {
		parts = append(parts, "separated by "+separatorNames[t.separator])
		if name := markNames[t.fileMark()]; name != "" {
			parts = append(parts, name)
		}
	}
	if t.HeaderLine > 1 {
		parts = append(parts, fmt.Sprintf("header on line %d", t.HeaderLine))
	}
	if len(t.Rows) == 1 {
		parts = append(parts, "1 row")
	} else {
		parts = append(parts, fmt.Sprintf("%d rows", len(t.Rows)))
	}
	if hidden := t.hiddenRows(); hidden > 0 {
		parts = append(parts, fmt.Sprintf("%d of them hidden", hidden))
	}
	return strings.Join(parts, ", ")
}

func (t *Table) hiddenRows() (count int) {
	for _, row := range t.Rows {
		if t.layout != nil && t.layout.hidden[row.Line] {
			count++
		}
	}
	return count
}

func (t *Table) kind(row, column int) cellKind {
	switch {
	case t.layout != nil:
		return t.layout.kind(t.Rows[row].Line, t.origins[column])
	case t.columnKinds != nil:
		return t.columnKinds[column]
	}
	return textCell
}

var formulaError = regexp.MustCompile(`^(#(DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|BEZUG!|WERT!|ZAHL!)|Err:\d{3}|####+)$`)

// Fault refuses a cell that holds a spreadsheet's error, or a formula that was never computed. It is nil for any other.
func (t *Table) Fault(row, column int) error {
	line, text := t.Rows[row].Line, t.Rows[row].Cells[column]
	if t.kind(row, column) == uncomputedCell {
		name, _ := excelize.CoordinatesToCellName(t.origins[column]+1, line)
		return t.refuse(line, "cell %s has a formula that was never computed; open the workbook in a spreadsheet, recalculate it and save it", name)
	}
	if text != "" && (text[0] == '#' || text[0] == 'E') && formulaError.MatchString(text) {
		return t.refuse(line, "column %q holds the spreadsheet's error %s; correct the cell", t.Header[column], text)
	}
	return nil
}

func (t *Table) refuse(line int, format string, args ...any) error {
	return diag.At(t.File, line, format, args...)
}

// checkSize refuses a table past the limits, before the memory for it is taken.
func (t *Table) checkSize(line int, rows, columns, cells int64) error {
	const remedy = "split it into several files, or leave out what the case does not use"
	switch {
	case columns > maxColumns:
		return t.refuse(line, "the table is past the limit of %d columns; %s", maxColumns, remedy)
	case rows > maxRows:
		return t.refuse(line, "the table is past the limit of %d rows; %s", maxRows, remedy)
	case cells > maxCells:
		return t.refuse(line, "the table is past the limit of %d cells; %s", maxCells, remedy)
	}
	return nil
}

// refuseDamage, deferred, turns a library's panic over a damaged file into a refusal.
func (t *Table) refuseDamage(kind string, err *error) {
	if cause := recover(); cause != nil {
		*err = t.damaged(kind, cause)
	}
}

func (t *Table) damaged(kind string, cause any) error {
	return t.refuse(0, "cannot be read as %s (%v); save or download it again", kind, cause)
}
