package matgas

import (
	"regexp"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/problem"
)

// script is the data in a .m file. Nothing in it is run.
type script struct {
	name     string
	settings map[string]string
	tables   []*matrix
}

type matrix struct {
	name    string
	line    int
	columns []string // from the comment above, if it names them
	rows    []matrixRow
}

type matrixRow struct {
	line  int
	cells []string
}

var (
	assignment = regexp.MustCompile(`^\w+\.(\w+)\s*=\s*(.*)$`)
	function   = regexp.MustCompile(`^function\s+\w+\s*=\s*(\S+)`)
)

func parse(file draft.File) (*script, error) {
	s := &script{settings: map[string]string{}}
	var open *matrix
	heading, number, values := "", 0, 0
	for line := range strings.Lines(file.Text) {
		number++
		line = strings.TrimSpace(line)
		if open == nil {
			if strings.HasPrefix(line, "%") {
				heading = line
				continue
			}
			if found := function.FindStringSubmatch(line); found != nil {
				s.name = strings.TrimSuffix(found[1], ";")
			}
			found := assignment.FindStringSubmatch(line)
			if found == nil {
				if line != "" && !strings.HasPrefix(line, "function") && !strings.HasPrefix(line, "end") {
					return nil, problem.At(file.Name, number, "%.40q is neither a setting nor a table; code is not run, so write out the values", line)
				}
				continue
			}
			if line = found[2]; strings.IndexAny(line, "[{") != 0 {
				cell, _ := nextCell(line)
				s.settings[found[1]], heading = unquote(cell), ""
				continue
			}
			open = &matrix{name: found[1], line: number, columns: columnNames(heading)}
			s.tables, heading, line = append(s.tables, open), "", line[1:]
		} else if assignment.MatchString(line) {
			break
		}
		closed := open.addRows(line, number, &values)
		if values > draft.MaxValues {
			return nil, file.TooLarge()
		}
		if closed {
			open = nil
		}
	}
	if open != nil {
		return nil, problem.At(file.Name, open.line, "the table %s never closes; end it with ];", open.name)
	}
	return s, nil
}

// columnNames tells a comment that names columns from one that is a title.
func columnNames(comment string) []string {
	names, marked := strings.CutPrefix(comment, "%column_names%")
	columns := strings.Fields(strings.TrimLeft(names, "%"))
	if marked || len(columns) > 1 && columns[0] == "id" {
		return columns
	}
	return nil
}

// addRows reads one line of a table, and says whether the table ends on it.
func (m *matrix) addRows(line string, number int, values *int) (closed bool) {
	var cells []string
	for *values <= draft.MaxValues {
		var cell string
		switch cell, line = nextCell(line); cell {
		case "", ";", "]", "}":
			if len(cells) > 0 {
				m.rows, cells = append(m.rows, matrixRow{number, cells}), nil
				*values += 4 // a record weighs about this many values
			}
			if cell != ";" {
				return cell != ""
			}
		default:
			cells = append(cells, unquote(cell))
			*values++
		}
	}
	return false
}

// nextCell takes a word, a quoted text or a sign off a line. It gives "" at the end or at a comment.
func nextCell(line string) (cell, rest string) {
	line = strings.TrimLeft(line, " \t,\u00a0")
	if line == "" || line[0] == '%' {
		return "", ""
	}
	end := max(strings.IndexAny(line, " \t,;]}%\u00a0"), 0)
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
