package lp

import "math"

// renewFactors brings the factors up to date by the cheapest way that is stable. Choosing a pivot order
// costs as much as many updates, so a basis near the last ordered one is reached from that by exchanges,
// until those detours together have cost as much as a new order.
func (s *Solver) renewFactors() {
	f := &s.factors
	s.stats.Factorisations++
	if s.followsTree() {
		s.factoriseByTree()
		return
	}
	distance, reachable := s.distanceFromOrder()
	if reachable && distance > 0 && s.recallOrder() {
		distance, s.newcomers = 0, s.newcomers[:0]
	}
	if f.detours += distance; !reachable || f.detours > f.patience() || !s.replay() || !s.admitNewcomers() {
		s.reorder()
	}
}

// factorise computes factors without updates, and reports whether the basis had to be repaired first.
func (s *Solver) factorise() (repaired bool) {
	s.stats.Factorisations++
	if s.followsTree() {
		return s.factoriseByTree()
	}
	if distance, reachable := s.distanceFromOrder(); reachable && distance == 0 && s.replay() {
		return false
	}
	return s.reorder()
}

func (s *Solver) followsTree() bool { return s.options.Diagonal != nil && s.m > smallBasis }

// factoriseByTree needs no detours, since a new order costs it little more than an old one.
func (s *Solver) factoriseByTree() (repaired bool) {
	f := &s.factors
	if f.ordered && s.stale < basisStale && f.updates() == 0 && s.replay() {
		return false
	}
	if s.tree == nil {
		s.tree = newEliminationTree(&s.a, s.options.Diagonal)
	}
	s.stale = dualsStale
	f.dropUpdates()
	c := climb{s.tree, &s.a, s.state, f, s.singularPivot}
	return !c.factorise() && s.reorder()
}

// patience is about how many updates cost as much as a new pivot order.
func (f *factors) patience() int { return min(12+len(f.rowOfSlot)/100, 100) }

func (s *Solver) replay() (stable bool) {
	s.stale = dualsStale
	s.factors.dropUpdates()
	return s.factors.compute(&s.a, s.state, s.singularPivot, s.followsTree())
}

// reorder chooses a new pivot order: for sparsity or, if that proves unstable, by size alone.
func (s *Solver) reorder() (repaired bool) {
	f := &s.factors
	f.dropUpdates()
	if s.ordering == nil {
		s.ordering = newOrdering(int(s.m), len(s.x), len(s.a.value))
		s.ordering.kernel.singularPivot = s.singularPivot
	}
	for _, threshold := range [...]float64{markowitzThreshold, 1} {
		s.ordering.kernel.threshold = threshold
		repaired = s.ordering.choose(&s.a, s.state, f) || repaired
		f.layOut(&s.a)
		if s.replay() {
			break
		}
	}
	s.rememberOrder()
	return repaired
}

// distanceFromOrder lists the newcomers, and returns how many exchanges lead from the ordered basis to
// the present one. None do if their sizes differ.
func (s *Solver) distanceFromOrder() (distance int, reachable bool) {
	f := &s.factors
	s.newcomers = s.newcomers[:0]
	if !f.ordered || s.stale < basisStale && f.updates() == 0 {
		return 0, f.ordered
	}
	ordered := f.basic[:s.m]
	for _, j := range ordered {
		if s.state[j] != Basic {
			distance++
		}
		s.byVariable[j] = 1
	}
	for j, state := range s.state {
		if state == Basic && s.byVariable[j] == 0 {
			s.newcomers = append(s.newcomers, int32(j))
		}
	}
	clear(s.byVariable)
	return distance, distance == len(s.newcomers)
}

// admitNewcomers exchanges each for a variable that is no longer basic, and reports whether all found a
// sound pivot.
func (s *Solver) admitNewcomers() bool {
	for _, j := range s.newcomers {
		if s.admit(j, func(old int32) bool { return s.state[old] != Basic }) == none {
			return false
		}
	}
	return true
}

// admit puts a variable into the factors in place of the replaceable one with the largest pivot, which it
// returns, or none if no pivot is sound.
func (s *Solver) admit(j int32, replaceable func(int32) bool) (replaced int32) {
	f := &s.factors
	s.computeColumn(j)
	slot, pivot, largest := int32(none), 0.0, 0.0
	for _, k := range s.column.index {
		size := math.Abs(s.column.value[k])
		largest = larger(largest, size)
		if size > pivot && replaceable(f.basic[k]) {
			slot, pivot = k, size
		}
	}
	if pivot < weakPivot || pivot < detourShare*largest {
		return none
	}
	s.invertRow(slot)
	f.update(slot, j, &s.column, &s.row)
	return f.basic[slot]
}

// admitFreed makes basic the variables that have lost both bounds since the last solve, each in place of a
// fixed one, and reports whether it found any. Neither has a sign to keep, whereas a free variable left
// outside would need its cost shifted, and no cutoff could be proven until it entered.
func (s *Solver) admitFreed() (admitted bool) {
	fixed := func(j int32) bool { return s.lower[j] == s.upper[j] }
	for j, lower := range s.lower {
		if lower >= -math.MaxFloat64 || s.upper[j] <= math.MaxFloat64 || s.state[j] == Basic || s.state[j] == Free || s.factors.worn() {
			continue
		}
		if replaced := s.admit(int32(j), fixed); replaced != none {
			s.state[j], s.state[replaced], admitted = Basic, AtLower, true
			s.stats.Pivots++
			s.spoil(dualsStale)
		}
	}
	return admitted
}
