package lp

import "math"

// knownOrders remembers the pivot orders of a small program, whose solves keep returning to the same few
// hundred bases. Each basis hashes to one record: 1 + the peeled count, the variables, then the rows.
type knownOrders []uint16

const (
	knownOrderBits = 8
	// smallBasis is the number of rows up to which orders are remembered, and all solves are dense.
	smallBasis = 100
)

func newKnownOrders(m, variables int) knownOrders {
	if m > smallBasis || variables > math.MaxUint16 {
		return nil
	}
	return make(knownOrders, (1+2*m)<<knownOrderBits)
}

// record returns the place of the basis's order, which may hold another's or none.
func (o knownOrders) record(states []State) []uint16 {
	var hash uint64
	for j, state := range states {
		square := uint64(j+1) * uint64(j+1)
		hash += square * square & uint64(-oneIf(state == Basic))
	}
	size := len(o) >> knownOrderBits
	return o[int(hash*golden>>(64-knownOrderBits))*size:][:size]
}

func (s *Solver) rememberOrder() {
	if s.known == nil {
		return
	}
	f, record := &s.factors, s.known.record(s.state)
	record[0] = uint16(1 + f.peeled)
	for k, j := range f.basic {
		record[1+k], record[1+len(f.basic)+k] = uint16(j), uint16(f.rowOfSlot[k])
	}
}

// recallOrder lays the factors out for a basis of the right size, and reports whether its order was known.
func (s *Solver) recallOrder() bool {
	if s.known == nil {
		return false
	}
	f, record := &s.factors, s.known.record(s.state)
	if record[0] == 0 {
		return false
	}
	variables, rows := record[1:1+s.m], record[1+s.m:]
	for _, j := range variables {
		if s.state[j] != Basic {
			return false
		}
	}
	f.dropUpdates()
	f.peeled = int(record[0]) - 1
	for k, j := range variables {
		f.basic[k], f.rowOfSlot[k] = int32(j), int32(rows[k])
	}
	f.layOut(&s.a)
	return true
}
