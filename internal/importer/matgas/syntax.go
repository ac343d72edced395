package matgas

import (
	"cmp"
	"regexp"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

// script is the data in a .m file. Nothing in it is run.
type script struct {
	name     string
	settings map[string]string
	tables   []*matrix

	// The rest is the state of reading: heading is the last comment, and open a table that has not ended.
	file         draft.File
	line, values int
	heading      string
	open         *matrix
}

type matrix struct {
	name    string
	line    int
	columns []string // from the comment above, if it names them
	marked  bool     // that comment begins with %column_names%
	rows    []matrixRow
}

type matrixRow struct {
	line  int
	cells []string
}

var (
	assignment = regexp.MustCompile(`^\w+\.(\w+)\s*=\s*`)
	function   = regexp.MustCompile(`^(?:function\s+\w+\s*=\s*([^\s;(]+)|end(?:function)?\b)`)
)

func parse(file draft.File) (*script, error) {
	s := &script{file: file, settings: map[string]string{}}
	for line := range strings.Lines(strings.ReplaceAll(file.Text, "\u00a0", " ")) { // as text copied from a web page has them
		s.line++
		for rest := strings.TrimSpace(line); rest != ""; rest = strings.TrimLeft(rest, " \t;,") {
			var err error
			if s.open != nil {
				rest, err = s.readRows(rest)
			} else if strings.HasPrefix(rest, "%") {
				if s.heading = ""; rest == strings.TrimSpace(line) {
					s.heading = rest
				}
				rest = ""
			} else {
				rest, err = s.readStatement(rest)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	if s.open != nil {
		return nil, s.unclosed()
	}
	return s, nil
}

func (s *script) unclosed() error {
	return diag.At(s.file.Name, s.open.line, "the table %s never closes; end it with ];", s.open.name)
}

// readStatement reads a setting or the start of a table, and gives the rest of the line.
func (s *script) readStatement(text string) (rest string, err error) {
	if s.values += 4; s.values > draft.MaxValues {
		return "", s.file.TooLarge()
	}
	if found := function.FindStringSubmatch(text); found != nil {
		s.name = cmp.Or(s.name, found[1])
		return "", nil
	}
	if found := assignment.FindStringSubmatch(text); found != nil {
		heading, value := s.heading, text[len(found[0]):]
		if s.heading = ""; strings.HasPrefix(value, "[") || strings.HasPrefix(value, "{") {
			s.open = &matrix{name: found[1], line: s.line, columns: columnNames(heading), marked: strings.HasPrefix(heading, namesMark)}
			s.tables = append(s.tables, s.open)
			return value[1:], nil
		}
		cell, rest := nextCell(value)
		if next, _ := nextCell(rest); next == "" || next == ";" {
			s.settings[found[1]] = unquote(cell)
			return rest, nil
		}
	}
	return "", diag.At(s.file.Name, s.line, "%.40q is neither a plain setting nor a table; code is not run, so write out the values", text)
}

// readRows reads a line of the open table, and gives what follows the table's end.
func (s *script) readRows(line string) (rest string, err error) {
	if assignment.MatchString(line) {
		return "", s.unclosed()
	}
	var cells []string
	for ; s.values <= draft.MaxValues; s.values++ {
		var cell string
		if cell, line = nextCell(line); cell != "" && cell != ";" && cell != "]" && cell != "}" {
			cells = append(cells, unquote(cell))
			continue
		}
		if len(cells) > 0 {
			s.open.rows, cells = append(s.open.rows, matrixRow{s.line, cells}), nil
			s.values += 4 // a record weighs about this many values
		}
		if cell == "]" || cell == "}" {
			s.open = nil
		}
		if cell != ";" {
			return line, nil
		}
	}
	return "", s.file.TooLarge()
}

const namesMark = "%column_names%"

// columnNames tells a comment that names columns from one that is a title.
func columnNames(comment string) []string {
	names, marked := strings.CutPrefix(comment, namesMark)
	columns := strings.Fields(strings.NewReplacer("%", " ", ",", " ", ";", " ").Replace(names))
	if marked || len(columns) > 1 && columns[0] == "id" {
		return columns
	}
	return nil
}

// nextCell takes a word, a quoted text or a sign off a line. It gives "" at the end or at a comment.
func nextCell(line string) (cell, rest string) {
	line = strings.TrimLeft(line, " \t,")
	if line == "" || line[0] == '%' {
		return "", ""
	}
	end := max(strings.IndexAny(line, " \t,;]}%"), 0)
	switch quote := line[0]; {
	case quote == '\'' || quote == '"':
		for end = 1; end < len(line); end++ {
			if line[end] == quote {
				if end++; end == len(line) || line[end] != quote {
					break
				}
			}
		}
	case strings.ContainsRune(";]}", rune(quote)):
		end = 1
	case end == 0:
		end = len(line)
	}
	return line[:end], line[end:]
}

func unquote(cell string) string {
	if len(cell) < 2 || cell[0] != '\'' && cell[0] != '"' {
		return cell
	}
	quote := cell[:1]
	return strings.ReplaceAll(strings.TrimSuffix(cell[1:], quote), quote+quote, quote)
}

// usualColumns are the leading columns of a table with no names above it.
var usualColumns = map[string]string{
	"junction":      "id p_min p_max p_nominal junction_type status pipeline_name edi_id lat lon",
	"pipe":          "id fr_junction to_junction diameter length friction_factor p_min p_max status is_bidirectional",
	"short_pipe":    "id fr_junction to_junction status is_bidirectional",
	"resistor":      "id fr_junction to_junction drag diameter status is_bidirectional",
	"loss_resistor": "id fr_junction to_junction p_loss status is_bidirectional",
	"regulator":     "id fr_junction to_junction reduction_factor_min reduction_factor_max flow_min flow_max status",
	"control_valve": "id fr_junction to_junction reduction_factor_min reduction_factor_max flow_min flow_max status",
	"valve":         "id fr_junction to_junction status",
	"receipt":       "id junction_id injection_min injection_max injection_nominal is_dispatchable status offer_price name",
	"delivery":      "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status bid_price name",
	"transfer": "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status bid_price offer_price " +
		"exchange_point_name",
	"compressor": "id fr_junction to_junction c_ratio_min c_ratio_max power_max flow_min flow_max inlet_p_min inlet_p_max " +
		"outlet_p_min outlet_p_max status operating_cost directionality compressor_station_name",
	"storage": "id junction_id well_diameter well_depth well_friction_factor reservoir_p_max base_gas_capacity " +
		"total_field_capacity initial_field_capacity_percent reduction_factor_max c_ratio_max status flow_injection_rate_min " +
		"flow_injection_rate_max flow_withdrawal_rate_min flow_withdrawal_rate_max name",
}
