package lp

// State says where a column, or a row's activity, stands in the basis.
type State uint8

// The states. A non-basic state that the bounds do not allow becomes one that they do at the next solve.
const (
	Basic State = iota
	AtLower
	AtUpper
	Free // non-basic at zero, for want of a finite bound
)

// ColumnState returns the state of a column.
func (s *Solver) ColumnState(c Column) State { return s.state[c] }

// RowState returns the state of a row.
func (s *Solver) RowState(r Row) State { return s.state[s.logical(r)] }

// SetColumnState changes the basis from which the next solve starts. Any guess will do: surplus and
// dependent columns are dropped, and slacks fill the gaps.
func (s *Solver) SetColumnState(c Column, state State) { s.setState(int32(c), state) }

// SetRowState is SetColumnState for a row.
func (s *Solver) SetRowState(r Row, state State) { s.setState(s.logical(r), state) }

func (s *Solver) setState(j int32, state State) {
	if (state == Basic) != (s.state[j] == Basic) {
		s.spoil(basisStale)
		s.cold = false
	}
	s.state[j] = state
}

// Reset returns to the slack basis. What follows depends on the program alone, not on earlier solves.
func (s *Solver) Reset() {
	fill(s.state[:s.n], Free)
	fill(s.state[s.n:], Basic)
	s.factors.ordered = false
	clear(s.known)
	for _, v := range []*vector{&s.column, &s.row, &s.flipped} {
		clear(v.halves[:])
	}
	s.stale, s.cold = basisStale, true
}

// Checkpoint is a basis to return to. The zero value is ready for Mark.
type Checkpoint struct {
	state []State
	// edition is that of the factors, if they were the basis's.
	edition int
}

// Mark stores the present basis in the checkpoint.
func (s *Solver) Mark(c *Checkpoint) {
	f := &s.factors
	f.forgetRetired()
	f.edition++
	if c.state, c.edition = append(c.state[:0], s.state...), f.edition; s.stale >= factorsStale {
		c.edition = none
	}
}

// Rewind returns to a marked basis. The program, and the results of the last solve, stay as they are.
func (s *Solver) Rewind(c *Checkpoint) {
	if c.edition == s.factors.edition && s.stale < factorsStale {
		s.factors.undoUpdates()
		copy(s.state, c.state)
		s.spoil(dualsStale)
		return
	}
	for j, state := range c.state {
		if state != s.state[j] {
			s.setState(int32(j), state)
		}
	}
}
