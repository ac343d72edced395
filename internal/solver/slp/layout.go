package slp

import (
	"slices"

	"h2flow/internal/solver/lp"
	"h2flow/internal/solver/nlp"
)

// subproblem is the linear program of an iteration, in one form.
//
// The column of a variable with a span is its change from the point, which keeps rounding small beside steep
// slopes. That of any other is its value, so that it can rest exactly on a bound or on zero.
type subproblem struct {
	p       *nlp.Program
	lp      *lp.Solver
	numbers lp.Numbers
	elastic bool

	// column is by variable and row by row; none where eliminated. beyond is a kinked variable's second column.
	column, beyond []lp.Column
	row            []lp.Row
	// spanned are the variables with a span, whose columns come first, and plain those with neither span nor kink.
	spanned, plain     []nlp.Var
	keptRows, keptLaws []nlp.Row
	// judged are the rows that a step may leave broken.
	judged []nlp.Row
	// slacks are those of the rows with a penalty, and stretches those of the other elastic rows.
	slacks, stretches []slack
	stretchOf         []int32 // by row
	softBounds        []softBound

	arcs        []arc
	definitions []definition
	terms       []term
	// The entries of the kept rows, by kind of row and of variable, and those in a defined variable.
	linearChanges, linearValues, lawChanges, lawValues []entry
	uses                                               []use
	// seconds copy a coefficient to a kinked variable's second column.
	seconds []struct{ from, to int32 }

	linearisation
}

// entry is a slope of the program as it was last taken, and where it goes.
type entry struct {
	slope float64
	of    nlp.Entry
	// at is the column of a variable with a span, and otherwise the variable.
	at  int32
	row lp.Row
	to  int32
}

// slack lets a row be over or under its bounds.
type slack struct {
	row         nlp.Row
	over, under lp.Column
}

type softBound struct {
	row         lp.Row
	over, under lp.Column
}

// arc is a flow out of one row and into another, which a law defines by two variables with a span. It is eliminated
// as in the nodal analysis of a circuit: it is its offset, plus each ratio times the change of that variable.
type arc struct {
	offset, perSlope float64
	ratio            [2]float64

	flow    nlp.Var
	law     nlp.Row
	own     nlp.Entry
	entries [2]nlp.Entry
	columns [2]lp.Column
	out, in lp.Row
	outTo   [2]int32
	inTo    [2]int32
}

// definition is a variable that a linear row defines: its offset, plus the ratio of each term times that variable.
type definition struct {
	v                  nlp.Var
	row                nlp.Row
	own                nlp.Entry
	firstTerm, endTerm int32
	offset             float64
}

type term struct {
	of    nlp.Entry
	v     nlp.Var
	ratio float64
}

// use is an entry of a defined variable in a kept row. It adds to one coefficient for each term.
type use struct {
	slope      float64
	of         nlp.Entry
	row        lp.Row
	definition int32
	to         []int32
}

func newSubproblem(p *nlp.Program, elastic bool) *subproblem {
	s := &subproblem{p: p, elastic: elastic, column: make([]lp.Column, len(p.X)), row: make([]lp.Row, len(p.Value))}
	var matrix lp.Model
	matrix.Reserve(len(p.Value), len(p.X), len(p.Slope))
	byVariable := groupEntries(p.EntryVar, len(p.X))
	s.eliminate(groupEntries(p.EntryRow, len(p.Value)), byVariable)
	s.addRowsAndColumns(&matrix)
	s.addEntries(&matrix, byVariable)
	s.addSlacks(&matrix)
	diagonal := slices.Repeat([]lp.Column{none}, matrix.Rows())
	for _, match := range p.Matches {
		if row := s.row[match.Row]; row != none {
			diagonal[row] = s.column[match.Var]
		}
	}
	s.lp = lp.NewSolver(&matrix, lp.Options{Strict: true, Diagonal: diagonal})
	s.numbers = s.lp.Numbers()
	s.findPositions()
	s.linearisation = newLinearisation(s)
	s.coldStart()
	return s
}

// groupEntries gives the entries of each row, or of each variable.
func groupEntries[T ~int32](owners []T, count int) func(T) []nlp.Entry {
	start, entries := make([]int32, count+1), make([]nlp.Entry, len(owners))
	for _, owner := range owners {
		start[owner]++
	}
	for i := range count {
		start[i+1] += start[i]
	}
	for e, owner := range slices.Backward(owners) {
		start[owner]--
		entries[start[owner]] = nlp.Entry(e)
	}
	return func(owner T) []nlp.Entry { return entries[start[owner]:start[owner+1]] }
}

func (s *subproblem) hasSpan(v nlp.Var) bool { return s.p.Span[v] < unlimited }

func (s *subproblem) stretchable(row nlp.Row) bool { return s.elastic && s.p.Elasticity[row] > 0 }

// eliminate takes out the defined variables that have the shape of an arc or of a definition.
func (s *subproblem) eliminate(inRow func(nlp.Row) []nlp.Entry, ofVariable func(nlp.Var) []nlp.Entry) {
	p := s.p
	s.arcs = make([]arc, 0, max(0, len(p.Matches)-len(p.SoftBounds)))
	var others []nlp.Entry
	for _, match := range p.Matches {
		if !match.Defines || s.stretchable(match.Row) {
			continue
		}
		own, spans := nlp.Entry(none), 0
		others = others[:0]
		for _, e := range inRow(match.Row) {
			if v := p.EntryVar[e]; v == match.Var {
				own = e
			} else if others = append(others, e); s.hasSpan(v) {
				spans++
			}
		}
		switch {
		case !p.IsLaw[match.Row] && spans == 0:
			first := int32(len(s.terms))
			for _, e := range others {
				s.terms = append(s.terms, term{of: e, v: p.EntryVar[e]})
			}
			s.definitions = append(s.definitions, definition{v: match.Var, row: match.Row, own: own, firstTerm: first, endTerm: int32(len(s.terms))})
		case p.IsLaw[match.Row] && spans == 2 && len(others) == 2 && s.flows(ofVariable(match.Var)):
			s.arcs = append(s.arcs, arc{flow: match.Var, law: match.Row, own: own, entries: [2]nlp.Entry(others)})
		default:
			continue
		}
		s.column[match.Var], s.row[match.Row] = none, none
	}
}

// flows says whether a variable's entries take it out of one linear row and into another, and then into its law.
func (s *subproblem) flows(entries []nlp.Entry) bool {
	is := func(e nlp.Entry, slope float64) bool { return !s.p.IsLaw[s.p.EntryRow[e]] && s.p.Slope[e] == slope }
	return len(entries) == 3 && is(entries[0], -1) && is(entries[1], 1)
}

func (s *subproblem) addRowsAndColumns(matrix *lp.Model) {
	p := s.p
	for row := range nlp.Row(len(p.Value)) {
		if s.row[row] != none {
			s.row[row], s.keptRows = matrix.AddRow(0, 0), append(s.keptRows, row)
			if p.IsLaw[row] {
				s.keptLaws = append(s.keptLaws, row)
			}
		}
		if p.Penalty[row] == unlimited && (p.IsLaw[row] || s.stretchable(row)) {
			s.judged = append(s.judged, row)
		}
	}
	for v := range nlp.Var(len(p.X)) {
		if s.column[v] != none && s.hasSpan(v) {
			s.column[v], s.spanned = matrix.AddColumn(0, 0, 0), append(s.spanned, v)
		}
	}
	s.beyond = slices.Repeat([]lp.Column{none}, len(p.X))
	for _, kink := range p.Kinks {
		s.column[kink.Var], s.beyond[kink.Var] = matrix.AddColumn(0, 0, 0), matrix.AddColumn(0, 0, 0)
	}
	for v := range nlp.Var(len(p.X)) {
		if s.column[v] != none && !s.hasSpan(v) && s.beyond[v] == none {
			s.column[v], s.plain = matrix.AddColumn(0, 0, 0), append(s.plain, v)
		}
	}
}

// addEntries works out once how the program's slopes add up to the coefficients. Until findPositions, those are known
// by their entries in the matrix.
func (s *subproblem) addEntries(matrix *lp.Model, ofVariable func(nlp.Var) []nlp.Entry) {
	p := s.p
	add := func(row lp.Row, v nlp.Var) int32 {
		to := int32(matrix.AddEntry(row, s.column[v], 0))
		if s.beyond[v] != none {
			s.seconds = append(s.seconds, struct{ from, to int32 }{to, int32(matrix.AddEntry(row, s.beyond[v], 0))})
		}
		return to
	}
	for i := range s.arcs {
		a := &s.arcs[i]
		ends := ofVariable(a.flow)
		a.out, a.in = s.row[p.EntryRow[ends[0]]], s.row[p.EntryRow[ends[1]]]
		for k, e := range a.entries {
			v := p.EntryVar[e]
			a.columns[k], a.outTo[k], a.inTo[k] = s.column[v], add(a.out, v), add(a.in, v)
		}
	}
	for i, d := range s.definitions {
		for _, e := range ofVariable(d.v) {
			if u := (use{of: e, row: s.row[p.EntryRow[e]], definition: int32(i)}); u.row != none {
				for _, t := range s.terms[d.firstTerm:d.endTerm] {
					u.to = append(u.to, add(u.row, t.v))
				}
				s.uses = append(s.uses, u)
			}
		}
	}
	s.linearChanges = make([]entry, 0, 2*len(s.spanned))
	for e, row := range p.EntryRow {
		v := p.EntryVar[e]
		if s.row[row] == none || s.column[v] == none {
			continue
		}
		changes, values := &s.linearChanges, &s.linearValues
		if p.IsLaw[row] {
			changes, values = &s.lawChanges, &s.lawValues
		}
		if to := add(s.row[row], v); s.hasSpan(v) {
			*changes = append(*changes, entry{of: nlp.Entry(e), at: int32(s.column[v]), row: s.row[row], to: to})
		} else {
			*values = append(*values, entry{of: nlp.Entry(e), at: int32(v), row: s.row[row], to: to})
		}
	}
}

func (s *subproblem) findPositions() {
	find := func(to *int32) { *to = s.lp.Position(lp.Entry(*to)) }
	for i := range s.arcs {
		for k := range 2 {
			find(&s.arcs[i].outTo[k])
			find(&s.arcs[i].inTo[k])
		}
	}
	for _, entries := range [][]entry{s.linearChanges, s.linearValues, s.lawChanges, s.lawValues} {
		for i := range entries {
			find(&entries[i].to)
		}
	}
	for _, u := range s.uses {
		for i := range u.to {
			find(&u.to[i])
		}
	}
	for i := range s.seconds {
		find(&s.seconds[i].from)
		find(&s.seconds[i].to)
	}
}

func (s *subproblem) addSlacks(matrix *lp.Model) {
	soften := func(row lp.Row) (over, under lp.Column) {
		over, under = matrix.AddColumn(0, unlimited, 0), matrix.AddColumn(0, unlimited, 0)
		matrix.AddEntry(row, over, -1)
		matrix.AddEntry(row, under, 1)
		return over, under
	}
	s.stretchOf = slices.Repeat([]int32{none}, len(s.row))
	for _, row := range s.keptRows {
		if s.p.Penalty[row] < unlimited {
			over, under := soften(s.row[row])
			s.slacks = append(s.slacks, slack{row, over, under})
		} else if s.stretchable(row) {
			over, under := soften(s.row[row])
			s.stretchOf[row], s.stretches = int32(len(s.stretches)), append(s.stretches, slack{row, over, under})
		}
	}
	if !s.elastic {
		return
	}
	for _, bound := range s.p.SoftBounds {
		soft := softBound{row: matrix.AddRow(0, 0)}
		matrix.AddEntry(soft.row, s.column[bound.Var], 1)
		soft.over, soft.under = soften(soft.row)
		s.softBounds = append(s.softBounds, soft)
	}
}

// coldStart sets the basis in which each matched row is solved for its variable. It saves a large program thousands
// of pivots.
func (s *subproblem) coldStart() {
	s.lp.Reset()
	for row, column := range s.lp.Options().Diagonal {
		if column != none {
			s.lp.SetRowState(lp.Row(row), lp.AtLower)
			s.lp.SetColumnState(column, lp.Basic)
		}
	}
}
