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
	elastic bool

	// column is by variable and row by row; none where eliminated. beyond is a kinked variable's second column.
	column, beyond []lp.Column
	row            []lp.Row
	// The variables that have a column: with a span, with neither span nor kink, and of either kind.
	spanned, plain, kept []nlp.Var
	keptRows             []nlp.Row
	// judged are the rows that a step may leave broken.
	judged []nlp.Row
	// slacks are those of the rows with a penalty, and stretches those of the other elastic rows.
	slacks, stretches []slack
	stretchOf         []int32 // by row
	softBounds        []softBound

	definitions []definition
	terms       []term
	direct      []directEntry
	substituted []substitutedEntry
	uses        []use
	// The entries that make up the rows' constants, and those of linear rows that do not.
	lawValues, linearChanges, linearValues []place
	// lawChanges are the entries of kept laws in variables with a span.
	lawChanges []place

	linearisation
}

// place is an entry of the program's Jacobian.
type place struct {
	entry nlp.Entry
	row   nlp.Row
	v     nlp.Var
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

// definition is an eliminated variable: its offset, plus the ratio of each of its terms times that term's variable.
type definition struct {
	place
	firstTerm, endTerm int32
	offset             float64
}

type term struct {
	entry nlp.Entry
	v     nlp.Var
	ratio float64
}

// directEntry adds a slope to a coefficient, and substitutedEntry a slope times a term's ratio.
type directEntry struct {
	entry nlp.Entry
	to    lp.Entry
}

type substitutedEntry struct {
	directEntry
	term int32
}

// use is an entry of an eliminated variable in a row that is kept.
type use struct {
	entry      nlp.Entry
	row        nlp.Row
	definition int32
}

func newSubproblem(p *nlp.Program, elastic bool) *subproblem {
	s := &subproblem{p: p, elastic: elastic}
	var matrix lp.Model
	definitionOf := s.addRowsAndColumns(&matrix)
	varying := s.addEntries(&matrix, definitionOf)
	s.addSlacks(&matrix)
	s.lp = lp.NewSolver(&matrix, lp.Options{Strict: true})
	s.linearisation = newLinearisation(p, varying)
	s.coldStart()
	return s
}

// addRowsAndColumns gives each variable's place in definitions, or none.
func (s *subproblem) addRowsAndColumns(matrix *lp.Model) (definitionOf []int32) {
	p := s.p
	s.column, s.row = make([]lp.Column, len(p.X)), make([]lp.Row, len(p.Value))
	s.beyond, definitionOf = slices.Repeat([]lp.Column{none}, len(p.X)), slices.Repeat([]int32{none}, len(p.X))
	for _, match := range p.Matches {
		if match.Defines && !s.stretchable(match.Row) {
			s.column[match.Var], s.row[match.Row], definitionOf[match.Var] = none, none, int32(len(s.definitions))
			s.definitions = append(s.definitions, definition{place: place{row: match.Row, v: match.Var}})
		}
	}
	for row := range nlp.Row(len(p.Value)) {
		if s.row[row] != none {
			s.row[row], s.keptRows = matrix.AddRow(0, 0), append(s.keptRows, row)
		}
		if p.Penalty[row] == unlimited && (p.IsLaw[row] || s.stretchable(row)) {
			s.judged = append(s.judged, row)
		}
	}
	for v := range nlp.Var(len(p.X)) {
		if s.column[v] != none {
			s.column[v], s.kept = matrix.AddColumn(0, 0, 0), append(s.kept, v)
		}
	}
	for _, kink := range p.Kinks {
		s.beyond[kink.Var] = matrix.AddColumn(0, 0, 0)
	}
	for _, v := range s.kept {
		if p.Span[v] < unlimited {
			s.spanned = append(s.spanned, v)
		} else if s.beyond[v] == none {
			s.plain = append(s.plain, v)
		}
	}
	return definitionOf
}

func (s *subproblem) stretchable(row nlp.Row) bool { return s.elastic && s.p.Elasticity[row] > 0 }

// addEntries works out once how the program's slopes add up to the coefficients, and gives the number of those.
func (s *subproblem) addEntries(matrix *lp.Model, definitionOf []int32) (count int) {
	p := s.p
	inDefinition := map[nlp.Row][]place{}
	var inKeptRows []place
	for e, row := range p.EntryRow {
		at := place{nlp.Entry(e), row, p.EntryVar[e]}
		switch isChange := p.Span[at.v] < unlimited; {
		case p.IsLaw[row] && !isChange:
			s.lawValues = append(s.lawValues, at)
		case !p.IsLaw[row] && isChange:
			s.linearChanges = append(s.linearChanges, at)
		case !p.IsLaw[row]:
			s.linearValues = append(s.linearValues, at)
		case s.row[row] != none:
			s.lawChanges = append(s.lawChanges, at)
		}
		if s.row[row] == none {
			inDefinition[row] = append(inDefinition[row], at)
		} else {
			inKeptRows = append(inKeptRows, at)
		}
	}
	for i := range s.definitions {
		d := &s.definitions[i]
		d.firstTerm = int32(len(s.terms))
		for _, at := range inDefinition[d.row] {
			if at.v == d.v {
				d.entry = at.entry
			} else {
				s.terms = append(s.terms, term{entry: at.entry, v: at.v})
			}
		}
		d.endTerm = int32(len(s.terms))
	}
	coefficients := func(row nlp.Row, v nlp.Var) (entries []lp.Entry) {
		for _, column := range [2]lp.Column{s.column[v], s.beyond[v]} {
			if column != none {
				entries = append(entries, matrix.AddEntry(s.row[row], column, 0))
			}
		}
		count = max(count, int(slices.Max(entries))+1)
		return entries
	}
	for _, at := range inKeptRows {
		i := definitionOf[at.v]
		if i == none {
			for _, to := range coefficients(at.row, at.v) {
				s.direct = append(s.direct, directEntry{at.entry, to})
			}
			continue
		}
		s.uses = append(s.uses, use{at.entry, at.row, i})
		for t := s.definitions[i].firstTerm; t < s.definitions[i].endTerm; t++ {
			for _, to := range coefficients(at.row, s.terms[t].v) {
				s.substituted = append(s.substituted, substitutedEntry{directEntry{at.entry, to}, t})
			}
		}
	}
	return count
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
	for _, match := range s.p.Matches {
		if row := s.row[match.Row]; row != none {
			s.lp.SetRowState(row, lp.AtLower)
			s.lp.SetColumnState(s.column[match.Var], lp.Basic)
		}
	}
}
