package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io/fs"
	"math"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	htmlcharset "golang.org/x/net/html/charset"
)

// cellKind is what a workbook or a Parquet file says that a cell is.
type cellKind uint8

const (
	textCell cellKind = iota
	numberCell
	percentCell
	dateCell
	dateTimeCell
	timeCell
	flagCell
	// uncomputedCell has a formula, but no result that can be trusted.
	uncomputedCell
	// paddedCell+n is a whole number that is shown with n digits, as 007.
	paddedCell
)

// sheetLayout is what the library's stream of rows leaves out. Asking it cell by cell would load the whole sheet.
type sheetLayout struct {
	kinds  [][]cellKind // by line and column, from 0
	merged []cellRange
	hidden map[int]bool // by line
}

// cellRange counts lines from 1 and columns from 0, and includes its ends.
type cellRange struct{ top, left, bottom, right int }

func (l *sheetLayout) kind(line, column int) cellKind {
	if line > len(l.kinds) || column >= len(l.kinds[line-1]) {
		return textCell
	}
	return l.kinds[line-1][column]
}

// set gives the number of cells that it had to make room for.
func (l *sheetLayout) set(line, column int, kind cellKind) (grown int) {
	l.kinds = append(l.kinds, make([][]cellKind, max(0, line-len(l.kinds)))...)
	grown = max(0, column+1-len(l.kinds[line-1]))
	l.kinds[line-1] = append(l.kinds[line-1], make([]cellKind, grown)...)
	l.kinds[line-1][column] = kind
	return grown
}

// layoutReader follows the tags of a sheet (ECMA-376 part 1, 18.3).
type layoutReader struct {
	sheetLayout
	book    *excelize.File
	formats map[string]cellKind // by style
	// neverComputed says that the workbook asks to be computed on opening, as libraries write it. They store 0 for a formula.
	neverComputed bool

	line, column, cells int
	cell                cellTags
}

type cellTags struct {
	dataType, style, value string
	formula, hasValue      bool
}

func readLayout(archive *zip.Reader, book *excelize.File, sheet string) (*sheetLayout, error) {
	part, err := sheetPart(archive, sheet)
	if err != nil {
		return nil, err
	}
	r := layoutReader{book: book, formats: map[string]cellKind{}, sheetLayout: sheetLayout{hidden: map[int]bool{}}}
	if properties, err := book.GetCalcProps(); err == nil && properties.FullCalcOnLoad != nil {
		r.neverComputed = *properties.FullCalcOnLoad
	}
	return &r.sheetLayout, eachTag(part, r.visit)
}

func (r *layoutReader) visit(tag xmlTag) error {
	switch {
	case tag.is("row"):
		line, err := strconv.Atoi(tag.attribute("r"))
		if r.line, r.column = r.line+1, 0; err == nil && line > 0 {
			r.line = line
		}
		if hidden := tag.attribute("hidden"); hidden == "1" || hidden == "true" {
			r.hidden[r.line] = true
		}
	case tag.is("c"):
		column, _, err := excelize.CellNameToCoordinates(tag.attribute("r"))
		if r.column++; err == nil {
			r.column = column
		}
		r.cell = cellTags{dataType: tag.attribute("t"), style: tag.attribute("s")}
	case tag.is("f"):
		r.cell.formula = true
	case tag.is("v"), tag.is("is"):
		r.cell.hasValue = true
	case tag.closes("v"):
		r.cell.value = string(bytes.TrimSpace(tag.textBefore))
	case tag.closes("c") && r.line > 0 && r.column > 0:
		if kind := r.kindOfCell(); kind != textCell {
			r.cells += r.set(r.line, r.column-1, kind)
		}
	case tag.is("mergeCell"):
		first, last, _ := strings.Cut(tag.attribute("ref"), ":")
		left, top, firstErr := excelize.CellNameToCoordinates(first)
		if right, bottom, err := excelize.CellNameToCoordinates(last); err == nil && firstErr == nil {
			r.merged = append(r.merged, cellRange{top, left - 1, bottom, right - 1})
		}
	}
	if r.line > maxRows || r.cells > maxCells || len(r.merged) > maxRows {
		return errors.New("its rows or cells are past the limit")
	}
	return nil
}

func (r *layoutReader) kindOfCell() cellKind {
	c := r.cell
	emptyText := c.hasValue && (c.dataType == "str" || c.dataType == "inlineStr")
	switch placeholder := c.value == "0" || c.value == "0.0" || c.value == ""; {
	case c.formula && (c.value == "" && !emptyText || placeholder && r.neverComputed && c.dataType != "s"):
		return uncomputedCell
	case c.dataType == "b":
		return flagCell
	case c.value == "" || c.dataType != "" && c.dataType != "n":
		return textCell
	}
	kind, known := r.formats[c.style]
	if !known {
		index, _ := strconv.Atoi(c.style)
		if kind = numberCell; len(r.formats) < maxColumns {
			if style, err := r.book.GetStyle(index); err == nil {
				kind = kindOfFormat(style)
			}
			r.formats[c.style] = kind
		}
	}
	return kind
}

// formatLiterals are the parts of a number format that are shown as they stand, or that give a colour or a language.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|e[+-]`)

// kindOfFormat reads a number format (ECMA-376 part 1, 18.8.30 and 31).
func kindOfFormat(style *excelize.Style) cellKind {
	if style.CustomNumFmt == nil {
		switch id := style.NumFmt; {
		case id == 9 || id == 10:
			return percentCell
		case id >= 14 && id <= 17, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
			return dateCell
		case id >= 18 && id <= 21, id >= 32 && id <= 35, id >= 45 && id <= 47:
			return timeCell
		case id == 22:
			return dateTimeCell
		}
		return numberCell
	}
	const mostDigits = 30
	code, _, _ := strings.Cut(formatLiterals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), ""), ";")
	switch hasDate, hasTime := strings.ContainsAny(code, "dy"), strings.ContainsAny(code, "hs"); {
	case strings.Contains(code, "%"):
		return percentCell
	case len(code) > 1 && len(code) <= mostDigits && strings.Trim(code, "0") == "":
		return paddedCell + cellKind(len(code))
	case strings.ContainsAny(code, "#?") || strings.Contains(code, "0") && !strings.Contains(code, "s.0"):
		return numberCell
	case hasDate && hasTime:
		return dateTimeCell
	case hasTime:
		return timeCell
	case hasDate || strings.Contains(code, "m"):
		return dateCell
	}
	return numberCell
}

// sheetPart finds a sheet's XML by way of the workbook's relationships.
func sheetPart(archive *zip.Reader, sheet string) (*zip.File, error) {
	var index struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Links []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	slashed := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }
	for _, part := range archive.File {
		if name := path.Base(slashed(part.Name)); name == "workbook.xml" || name == "workbook.xml.rels" {
			content, err := part.Open()
			if err != nil {
				return nil, err
			}
			decoder := xml.NewDecoder(content)
			decoder.CharsetReader = htmlcharset.NewReaderLabel
			if err := errors.Join(decoder.Decode(&index), content.Close()); err != nil {
				return nil, err
			}
		}
	}
	id, target := "", ""
	for _, entry := range index.Sheets {
		if entry.Name == sheet {
			id = entry.ID
		}
	}
	for _, link := range index.Links {
		if link.ID == id {
			target = path.Clean("/" + slashed(link.Target))
		}
	}
	for _, part := range archive.File {
		if target != "" && strings.HasSuffix("/"+slashed(part.Name), target) {
			return part, nil
		}
	}
	return nil, fs.ErrNotExist
}

// uncomputedText stands in a cell whose formula has no result, so that it does not pass for an empty one.
const uncomputedText = "=(not computed)"

// cellText writes a stored value as what its cell says that it is. Dates and times then read as they do in CSV, and
// neither can pass for a number.
func (t *Table) cellText(stored string, kind cellKind) string {
	const (
		secondsPerDay = 86_400
		// A time format on a later day hides a date. On an earlier one it counts hours.
		firstLikelyDay = 20_000
		lastDay        = 2_958_465 // 9999-12-31
	)
	switch kind {
	case textCell:
		return stored
	case uncomputedCell:
		return uncomputedText
	case flagCell:
		return strconv.FormatBool(stored == "1" || strings.EqualFold(stored, "true"))
	}
	x, err := strconv.ParseFloat(stored, 64)
	seconds := int64(math.Round(x * secondsPerDay))
	switch {
	case err != nil:
		return stored
	case kind > paddedCell && allDigits(stored):
		return strings.Repeat("0", max(0, int(kind-paddedCell)-len(stored))) + stored
	case kind != dateCell && kind != dateTimeCell && kind != timeCell, x < 0, x > lastDay:
		return floatText(x, 64)
	case x < 1 || kind == timeCell && x < firstLikelyDay:
		return durationText(seconds)
	}
	at := time.Unix(t.DayZero().Unix()+seconds, 0).UTC()
	if kind == dateCell && seconds%secondsPerDay == 0 {
		return at.Format(time.DateOnly)
	}
	return at.Format(time.DateTime)
}
