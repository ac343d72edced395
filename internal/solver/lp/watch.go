package lp

// Watch, if set, is called after every solve of every solver. It lets a benchmark record the programs of
// a run, and must be set before the run starts.
var Watch func(*Solver, Status)

// Size returns the numbers of rows, columns and entries.
func (s *Solver) Size() (rows, columns, entries int) { return int(s.m), int(s.n), len(s.a.places) }

// Options returns those that the solver was made with.
func (s *Solver) Options() Options { return s.options }

// Indifference returns what SetIndifference last set.
func (s *Solver) Indifference() float64 { return s.indifference }

// Place returns the row and column of an entry.
func (s *Solver) Place(e Entry) (Row, Column) {
	entry := s.a.places[e]
	return Row(s.a.rowOf[entry.at]), Column(entry.column)
}
