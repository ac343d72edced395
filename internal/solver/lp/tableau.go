package lp

import (
	"slices"
)

// Most non-basic variables are slacks, supplies and the like, with one entry each. Listing that entry beside
// the variable makes a dense row of the tableau one pass over the list.

// candidate is a non-basic variable that is not fixed.
type candidate struct {
	variable int32
	// row and value are its column's only entry. Other columns have none for a row.
	row   int32
	value float64
}

func (s *Solver) candidate(j int32) candidate {
	if rows, values := s.a.column(j); len(rows) == 1 {
		return candidate{j, rows[0], values[0]}
	}
	return candidate{variable: j, row: none}
}

func (s *Solver) listMovable() {
	movable := s.movable[:0]
	lower, upper := s.lower[:len(s.state)], s.upper[:len(s.state)]
	for j, state := range s.state {
		if state != Basic && lower[j] < upper[j] {
			movable = append(movable, s.candidate(int32(j)))
		}
	}
	s.movable = movable
}

// exchangeMovable keeps the list in step with a pivot, and in order.
func (s *Solver) exchangeMovable(leaving, entering int32) {
	byVariable := func(c candidate, j int32) int { return int(c.variable - j) }
	at, _ := slices.BinarySearchFunc(s.movable, entering, byVariable)
	s.movable = slices.Delete(s.movable, at, at+1)
	if s.lower[leaving] < s.upper[leaving] {
		at, _ = slices.BinarySearchFunc(s.movable, leaving, byVariable)
		s.movable = slices.Insert(s.movable, at, s.candidate(leaving))
	}
}

// computeRow solves for a slot's row of the tableau, in the movable variables.
func (s *Solver) computeRow(slot int32) {
	if s.focus.on {
		s.focus.solveUnitTransposed(&s.factors, slot, &s.row)
	} else if s.invertRow(slot); float64(len(s.row.index)) < sparseShare*float64(s.m) {
		s.multiplySparseRow()
		return
	}
	values, slotOfRow := s.row.value, s.factors.slotOfRow
	tableau, count := s.tableau[:len(s.movable)], 0
	for _, c := range s.movable {
		var entry float64
		if c.row >= 0 {
			entry = c.value * values[slotOfRow[c.row]]
		} else {
			entry = s.tableauEntry(c.variable)
		}
		tableau[count] = term{c.variable, entry}
		count += oneIf(significant(entry))
	}
	s.tableau = tableau[:count]
}

func (s *Solver) tableauEntry(j int32) float64 {
	sum := 0.0
	rows, values := s.a.column(j)
	for k, i := range rows {
		sum += values[k] * s.row.value[s.factors.slotOfRow[i]]
	}
	return sum
}

func (s *Solver) multiplySparseRow() {
	sums, touched := s.byVariable, s.touched
	for _, k := range s.row.index {
		multiple := s.row.value[k]
		for _, e := range s.a.row(s.factors.rowOfSlot[k]) {
			sums[e.column] += multiple * s.a.value[e.at]
			touched.add(e.column)
		}
	}
	tableau := s.tableau[:0]
	for word := range touched {
		for touched[word] != 0 {
			j := touched.takeLowest(word)
			if s.state[j] != Basic && s.lower[j] != s.upper[j] && significant(sums[j]) {
				tableau = append(tableau, term{j, sums[j]})
			}
			sums[j] = 0
		}
	}
	s.tableau = tableau
}
