package lp

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
)

// mpsReader reads the fixed-column MPS format, leaving out any constant in the objective.
type mpsReader struct {
	model     Model
	objective string
	rows      map[string]Row
	columns   map[string]Column
	senses    []string
}

func readMPS(text string) (*Model, error) {
	r := mpsReader{rows: map[string]Row{}, columns: map[string]Column{}}
	section := ""
	for number, line := range strings.Split(text, "\n") {
		switch {
		case strings.TrimSpace(line) == "" || line[0] == '*':
		case strings.HasPrefix(line, "ENDATA"):
			return &r.model, nil
		case line[0] != ' ':
			section = strings.Fields(line)[0]
		default:
			if err := r.line(section, line); err != nil {
				return nil, fmt.Errorf("line %d: %w", number+1, err)
			}
		}
	}
	return nil, errors.New("no ENDATA")
}

func (r *mpsReader) line(section, line string) error {
	field := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	kind, name := field(1, 3), field(4, 12)
	switch section {
	case "ROWS":
		return r.row(kind, name)
	case "BOUNDS":
		return r.bound(kind, field(14, 22), field(24, 36))
	}
	for _, pair := range [][2]string{{field(14, 22), field(24, 36)}, {field(39, 47), field(49, 61)}} {
		if pair[0] == "" {
			continue
		}
		if err := r.number(section, name, pair[0], pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (r *mpsReader) row(sense, name string) error {
	if sense == "N" && r.objective == "" {
		r.objective = name
		return nil
	}
	bounds, ok := map[string]interval{"E": {0, 0}, "L": {-inf, 0}, "G": {0, inf}, "N": {-inf, inf}}[sense]
	if !ok {
		return fmt.Errorf("unknown row type %q", sense)
	}
	r.rows[name] = r.model.AddRow(bounds.lower, bounds.upper)
	r.senses = append(r.senses, sense)
	return nil
}

func (r *mpsReader) column(name string) Column {
	if _, ok := r.columns[name]; !ok {
		r.columns[name] = r.model.AddColumn(0, inf, 0)
	}
	return r.columns[name]
}

func (r *mpsReader) number(section, name, rowName, text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return err
	}
	if rowName == r.objective {
		if section == "COLUMNS" {
			c := r.column(name)
			r.model.costs[c] = value
		}
		return nil
	}
	row, ok := r.rows[rowName]
	if !ok {
		return fmt.Errorf("unknown row %q", rowName)
	}
	switch b, sense := &r.model.rows[row], r.senses[row]; {
	case section == "COLUMNS":
		r.model.AddEntry(row, r.column(name), value)
	case section == "RHS":
		b.lower, b.upper = b.lower+value, b.upper+value
	case section != "RANGES":
		return fmt.Errorf("unknown section %q", section)
	case sense == "L" || sense == "E" && value < 0:
		b.lower = b.upper - math.Abs(value)
	default:
		b.upper = b.lower + math.Abs(value)
	}
	return nil
}

func (r *mpsReader) bound(kind, name, text string) error {
	c, ok := r.columns[name]
	if !ok {
		return fmt.Errorf("unknown column %q", name)
	}
	value, err := strconv.ParseFloat(text, 64)
	switch b := &r.model.columns[c]; kind {
	case "UP":
		b.upper = value
	case "LO":
		b.lower = value
	case "FX":
		*b = interval{value, value}
	case "FR":
		*b, err = interval{-inf, inf}, nil
	case "MI":
		b.lower, err = -inf, nil
	case "PL":
		b.upper, err = inf, nil
	default:
		err = fmt.Errorf("unknown bound type %q", kind)
	}
	return err
}

// Minimise x - 2y with 2 <= x + y <= 5, x - y = -1, x free and y <= 4: x = 2, y = 3.
const smallMPS = `NAME          SMALL
ROWS
 N  COST
 L  SUM
 E  THE GAP
COLUMNS
    X         COST               1.0   SUM                1.0
    X         THE GAP            1.0
    Y         COST              -2.0   SUM                1.0
    Y         THE GAP           -1.0
RHS
              SUM                5.0   THE GAP           -1.0
RANGES
    RNG       SUM                3.0
BOUNDS
 FR BND       X
 UP BND       Y                  4.0
ENDATA
`

func TestReadMPS(t *testing.T) {
	model, err := readMPS(smallMPS)
	if err != nil {
		t.Fatal(err)
	}
	s := NewSolver(model, Options{})
	if status := s.Solve(); status != Optimal || s.Value(0) != 2 || s.Value(1) != 3 || model.rows[0].lower != 2 {
		t.Errorf("%v at (%g, %g) with rows %v", status, s.Value(0), s.Value(1), model.rows)
	}
}

// Whatever the reader accepts, NaN and infinities included, the solver must answer without a panic.
func FuzzReadAndSolve(f *testing.F) {
	f.Add(smallMPS)
	for _, number := range []string{"NaN", "Inf", "  0"} {
		f.Add(strings.ReplaceAll(smallMPS, "1.0", number))
	}
	f.Fuzz(func(t *testing.T, text string) {
		model, err := readMPS(text)
		if err != nil {
			return
		}
		for _, scale := range []bool{false, true} {
			if s := NewSolver(model, Options{Scale: scale}); s.Solve() == Optimal && math.IsNaN(s.Objective()) {
				t.Error("the optimum is NaN")
			}
		}
	})
}
