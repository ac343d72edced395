package table

import (
	"regexp"
	"strings"
	"unicode"
)

var separatorNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "bars"}

var jsonStart = regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`)

// sampleRows is how far into a file its separator and header are looked for.
const sampleRows = 200

func (t *Table) readText(data []byte, encoding string) error {
	text, name, err := Decode(t.File, data, encoding)
	if err != nil {
		return err
	}
	t.format = name
	if markupStart.MatchString(text) {
		return t.readHTML(text)
	}
	if jsonStart.MatchString(text) {
		return t.refuse(0, "this is JSON, not a table; save or download the data as CSV, xlsx or Parquet")
	}
	if t.separator = findSeparator(text); t.separator == 0 {
		t.separator = ','
		if inner := unwrap(text); findSeparator(inner) != 0 {
			text, t.separator = inner, findSeparator(inner)
		}
	}
	grid := grid{table: t}
	for s := newScanner(text, t.separator); s.next(); {
		if s.unclosed {
			return t.refuse(s.row.Line, "a quotation mark opens here and never closes; close it or remove it")
		}
		if err := grid.add(s.row); err != nil {
			return err
		}
	}
	return grid.finish()
}

// findSeparator gives zero when nothing splits the lines. One that brings out a known header wins. Otherwise the count
// of split lines decides, where commas count half, since they also serve in numbers and titles.
func findSeparator(text string) byte {
	if rest, ok := strings.CutPrefix(strings.TrimPrefix(text, `"`), "sep="); ok && rest != "" && separatorNames[rest[0]] != "" {
		return rest[0]
	}
	const headerRows, sampleBytes = 30, 1 << 20
	text = text[:min(len(text), sampleBytes)]
	best, most := byte(0), 0
	for _, separator := range []byte{'\t', ';', '|', ','} {
		score, header := 0, 0
		for s, rows := newScanner(text, separator), 0; rows < sampleRows && s.next(); {
			cells := filled(s.row.Cells)
			if rows += min(cells, 1); cells < 2 {
				continue
			}
			if score += 2; separator == ',' {
				score--
			}
			if header == 0 && rows <= headerRows && namesColumns(s.row.Cells) {
				header = 2 * sampleRows
			}
		}
		if score+header > most {
			best, most = separator, score+header
		}
	}
	return best
}

// unwrap undoes what a spreadsheet does to a CSV file that it took for one column: quotes around each line.
func unwrap(text string) string {
	var inner strings.Builder
	for s, line := newScanner(text, ','), 1; s.next(); {
		for ; line < s.row.Line; line++ {
			inner.WriteByte('\n')
		}
		inner.WriteString(s.row.Cells[0])
	}
	return inner.String()
}

// scanner splits text into rows as RFC 4180 does. Unlike encoding/csv it allows spaces around quoted cells and
// quotes within bare ones without running on into the next lines, and hands over comment lines whole.
type scanner struct {
	rest      string
	separator byte
	line      int
	row       Row // its cells are overwritten by next
	unclosed  bool
}

func newScanner(text string, separator byte) *scanner {
	return &scanner{rest: text, separator: separator, line: 1}
}

func (s *scanner) next() bool {
	filledFrom := strings.TrimLeft(s.rest, "\n")
	if s.line, s.rest = s.line+len(s.rest)-len(filledFrom), filledFrom; s.rest == "" {
		return false
	}
	s.row = Row{Line: s.line, Cells: s.row.Cells[:0]}
	if isComment(s.rest) {
		s.row.Cells = append(s.row.Cells, trim(s.until('\n')))
	} else {
		s.row.Cells = append(s.row.Cells, s.cell())
	}
	for s.rest != "" && s.rest[0] == s.separator && len(s.row.Cells) <= maxColumns {
		s.rest = s.rest[1:]
		s.row.Cells = append(s.row.Cells, s.cell())
	}
	s.rest = strings.TrimPrefix(s.rest, "\n")
	s.line++
	return true
}

func (s *scanner) cell() string {
	s.rest = strings.TrimLeft(s.rest, " ")
	if !strings.HasPrefix(s.rest, `"`) {
		cell := trim(s.until(s.separator))
		// ="007" is how exports keep a spreadsheet from dropping zeros.
		if len(cell) > 2 && cell[:2] == `="` && cell[len(cell)-1] == '"' {
			return cell[2 : len(cell)-1]
		}
		return cell
	}
	for end := 1; end < len(s.rest); end++ {
		if s.rest[end] != '"' {
			continue
		}
		if strings.HasPrefix(s.rest[end+1:], `"`) {
			end++
			continue
		}
		quoted := s.rest[1:end]
		s.line += strings.Count(quoted, "\n")
		s.rest = s.rest[end+1:]
		return trim(strings.ReplaceAll(quoted, `""`, `"`) + s.until(s.separator))
	}
	s.rest, s.unclosed = "", true
	return ""
}

// until takes the text before a stop or the line's end.
func (s *scanner) until(stop byte) string {
	end := 0
	for end < len(s.rest) && s.rest[end] != stop && s.rest[end] != '\n' {
		end++
	}
	taken := s.rest[:end]
	s.rest = s.rest[end:]
	return taken
}

// isComment spares an id such as #1 and a column named #.
func isComment(line string) bool {
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "##")
}

func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' })
}

func filled(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}
