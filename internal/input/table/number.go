package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// ErrAmbiguous marks a number such as 1,234, whose mark may stand for decimals or for thousands.
var ErrAmbiguous = errors.New("set `decimal` to \".\" or \",\"")

// mark is a set of decimal marks.
type mark uint8

const (
	point mark = 1 << iota
	comma
	either = point | comma
)

var markNames = map[mark]string{point: "decimal point", comma: "decimal comma"}

func parseMark(name string) (mark, error) {
	switch strings.ToLower(name) {
	case "":
		return 0, nil
	case ".", "point":
		return point, nil
	case ",", "comma":
		return comma, nil
	}
	return 0, fmt.Errorf("`decimal` is %q; it must be \".\" or \",\"", name)
}

// numeral is a number's text under both readings.
type numeral struct {
	fits                 mark
	withPoint, withComma float64
	percent              bool
}

func (n numeral) valid() bool { return n.fits != 0 }

func (n numeral) ambiguous() bool { return n.fits == either && n.withPoint != n.withComma }

var (
	// Groups are of three digits; India has groups of two before the last.
	grouped = regexp.MustCompile(`^[1-9]\d{0,2}((_\d{3})+|(_\d{2})+_\d{3})$`)
)

func readNumeral(text string) numeral {
	var n numeral
	// Most numerals have one point, and not three digits after it.
	if whole, fraction, ok := strings.Cut(text, "."); ok && len(fraction) != 3 && allDigits(fraction) && allDigits(strings.TrimPrefix(whole, "-")) {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return numeral{fits: point, withPoint: value}
		}
	}
	if strings.TrimLeft(strings.TrimLeft(text, "+-"), "0123456789.,") != "" {
		text, n.percent = stripFormatting(text)
	}
	var ok bool
	if n.withPoint, ok = readWith(text, '.', ','); ok {
		n.fits |= point
	}
	if n.withComma, ok = readWith(text, ',', '.'); ok {
		n.fits |= comma
	}
	return n
}

// stripFormatting takes off what a spreadsheet's number format puts on.
func stripFormatting(text string) (bare string, percent bool) {
	const longest = 100
	if !strings.ContainsFunc(text, unicode.IsDigit) || len(text) > longest {
		return "", false
	}
	text = trim(currency.ReplaceAllString(width.Narrow.String(strings.TrimPrefix(text, "'")), ""))
	if rest, ok := strings.CutSuffix(text, "-"); ok && strings.TrimRight(rest, ".,") == rest { // as SAP writes it
		text = "-" + rest
	}
	text, percent = strings.CutSuffix(text, "%")
	if len(text) > 2 && text[0] == '(' && text[len(text)-1] == ')' {
		text = "-" + text[1:len(text)-1]
	}
	for _, minus := range []string{"-", "−", "–"} {
		if rest, ok := strings.CutPrefix(text, minus); ok {
			return "-" + trim(rest), percent
		}
	}
	return trim(text), percent
}

func readWith(text string, decimal byte, thousands rune) (float64, bool) {
	digits := strings.TrimLeft(text, "+-")
	sign, exponent := text[:len(text)-len(digits)], ""
	if at := strings.IndexAny(digits, "eE"); at >= 0 {
		digits, exponent = digits[:at], digits[at:]
	}
	whole, fraction, _ := strings.Cut(digits, string(decimal))
	if !allDigits(fraction) || !allDigits(strings.TrimLeft(exponent, "eE+-")) {
		return 0, false
	}
	if !allDigits(whole) {
		if whole[0] == '0' || exponent != "" {
			return 0, false
		}
		whole = strings.Map(func(r rune) rune {
			if r == thousands || r == '\'' || r == '’' || unicode.IsSpace(r) {
				return '_'
			}
			return r
		}, whole)
		if !grouped.MatchString(whole) {
			return 0, false
		}
		whole = strings.ReplaceAll(whole, "_", "")
	}
	value, err := strconv.ParseFloat(sign+whole+"."+fraction+exponent, 64)
	return value, err == nil
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// value reads the numeral with the stated mark, or else with the only one that fits, or else with the likely one.
func (n numeral) value(text string, stated mark, likely func() mark) (float64, error) {
	use := n.fits
	switch {
	case !n.valid():
		return 0, fmt.Errorf("%.60q is not a number", text)
	case stated != 0 && n.fits&stated == 0:
		return 0, fmt.Errorf("%.60q is not a number with a %s, which `decimal` asks for", text, markNames[stated])
	case stated != 0:
		use = stated
	case n.ambiguous():
		if use = likely(); use != point && use != comma {
			return 0, fmt.Errorf("%q may be %v or %v, and nothing else in the file settles which; %w",
				text, min(n.withPoint, n.withComma), max(n.withPoint, n.withComma), ErrAmbiguous)
		}
	}
	value := n.withPoint
	if use == comma {
		value = n.withComma
	}
	if n.percent {
		value /= 100
	}
	return value, nil
}

// ParseNumber reads a number that stands alone. With no decimal mark stated, 1.234 has a decimal point.
func ParseNumber(text, decimal string) (float64, error) {
	stated, err := parseMark(decimal)
	if err != nil {
		return 0, err
	}
	return readNumeral(text).value(text, stated, func() mark { return pointIfShown(text) })
}

func pointIfShown(text string) mark {
	if strings.Contains(text, ".") {
		return point
	}
	return 0
}

// IsNumber says whether a cell can be read as a number.
func IsNumber(cell string) bool { return readNumeral(cell).valid() }

// Spelling is how the text of a number is written.
type Spelling struct {
	Percent bool
	// Ambiguous is a number such as 1.234. The others have one reading, as 0,5 and 1.100.000 do.
	Ambiguous, DecimalComma, ThousandsPoints bool
}

// SpellingOf tells how a number is written. It is the zero value for any other text.
func SpellingOf(text string) Spelling {
	n := readNumeral(text)
	return Spelling{
		Percent: n.valid() && n.percent, Ambiguous: n.ambiguous(),
		DecimalComma: n.fits == comma && strings.Contains(text, ","), ThousandsPoints: n.fits == comma && strings.Contains(text, "."),
	}
}

var percentWord = regexp.MustCompile(`(^|_)(pct|percent|prozent)(_|$)`)

// InPercent says whether a heading gives its column in percent.
func InPercent(heading string) bool { return percentWord.MatchString(Key(heading)) }

// IsPercent says whether a cell has a percent sign, written or as its format.
func (t *Table) IsPercent(row, column int) bool {
	return t.kind(row, column) == percentCell || strings.HasSuffix(t.Rows[row].Cells[column], "%")
}

// ReadsAsShare says whether Number gives 0.8 for a cell that shows 80%.
func (t *Table) ReadsAsShare(row, column int) bool {
	return t.kind(row, column) == percentCell || t.IsPercent(row, column) && !strings.Contains(t.Header[column], "%")
}

// Number reads a cell. Under a heading with %, the text 80% is 80, and elsewhere 0.8. It is not safe for use from
// several goroutines.
func (t *Table) Number(row, column int) (float64, error) {
	text := t.Rows[row].Cells[column]
	if err := t.Fault(row, column); err != nil {
		return 0, err
	}
	if t.kind(row, column) != textCell {
		// Workbooks and Parquet store numbers in one form, whatever the user's language.
		if value, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(value) && !math.IsInf(value, 0) {
			return value, nil
		}
	}
	n := readNumeral(text)
	if !n.valid() {
		text = withoutUnit(text, Key(t.Header[column]))
		n = readNumeral(text)
	}
	if !n.valid() && IsDate(text) {
		return 0, t.refuse(t.Rows[row].Line, "column %q: %.60q is a date or a time, not a number; a spreadsheet may have made it "+
			"of one such as 10.5, so format the cell as a number and type it again", t.Header[column], text)
	}
	n.percent = n.percent && !strings.Contains(t.Header[column], "%")
	value, err := n.value(text, t.stated, func() mark { return t.likelyMark(column, text) })
	if err != nil {
		return 0, t.refuse(t.Rows[row].Line, "column %q: %v", t.Header[column], err)
	}
	return value, nil
}

var dateAlone = regexp.MustCompile(`(?i)^(\d+[-./]\d+[-./]\d+( .*)?|\d+:\d\d(:\d\d)?|\d\d?[-. ]+` + months + `|` + months + `[-. ]+\d\d)$`)

const months = `(jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)`

// IsDate says whether a cell is a date or a time as spreadsheets show them, such as 10-May.
func IsDate(cell string) bool { return dateAlone.MatchString(cell) }

// withoutUnit takes the unit off "8 km", if it is the one that the heading ends with.
func withoutUnit(cell, key string) string {
	at := strings.IndexFunc(cell, func(r rune) bool { return unicode.IsLetter(r) || strings.ContainsRune("°€$£", r) })
	if at > 0 && strings.HasSuffix(key, "_"+Key(cell[at:])) {
		return trim(cell[:at])
	}
	return cell
}
