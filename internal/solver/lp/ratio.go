package lp

import "math"

// breakpoint is a length of the dual step at which a variable's reduced cost changes sign.
type breakpoint struct {
	variable int32
	ratio    float64
	entry    float64 // in the tableau row
}

func (b breakpoint) before(other breakpoint) bool {
	return b.ratio < other.ratio || b.ratio == other.ratio && b.variable < other.variable
}

// chooseEntering is the bound-flipping ratio test. It passes breakpoints, listing them in s.passed, for
// as long as flipping their variables leaves some of the violation. Among those that tie with the next
// one within the dual tolerance it takes the largest pivot (Harris). It returns none if all the flips
// together cannot remove the violation.
func (s *Solver) chooseEntering(violation float64) (entering int32, pivot float64) {
	remaining := math.Abs(violation)
	heap := s.collectBreakpoints(math.Copysign(1, violation), remaining)
	for k := len(heap)/2 - 1; k >= 0; k-- {
		siftDown(heap, k)
	}
	s.passed = s.passed[:0]
	largestPassed := 0.0
	for len(heap) > 0 {
		next := heap[0]
		size := math.Abs(next.entry)
		remaining -= size * (s.upper[next.variable] - s.lower[next.variable])
		if remaining <= s.primalSlack || len(heap) == 1 && remaining <= s.roundingViolation {
			break
		}
		s.passed, largestPassed = append(s.passed, next), max(largestPassed, size)
		heap[0] = heap[len(heap)-1]
		heap = heap[:len(heap)-1]
		siftDown(heap, 0)
	}
	if len(heap) == 0 {
		return none, 0
	}
	chosen := s.largestTied(heap)
	for math.Abs(chosen.entry) < pivotShare*min(largestPassed, 1) {
		last := len(s.passed) - 1
		chosen, s.passed = s.passed[last], s.passed[:last]
	}
	return chosen.variable, chosen.entry
}

// collectBreakpoints lists the breakpoints up to the first that the step certainly cannot pass.
func (s *Solver) collectBreakpoints(sign, violation float64) []breakpoint {
	list, count, limit := s.breakpoints[:len(s.tableau)], 0, math.Inf(1)
	state := s.state
	reduced := s.reduced[:len(state)]
	// The direction in which each state can move. For Free it is whichever helps.
	sides := [4]float64{AtLower: 1, AtUpper: -1}
	for _, t := range s.tableau {
		j := t.index
		side := sides[state[j]&3]
		if side == 0 {
			side = math.Copysign(1, sign*t.value)
		}
		size, room := side*sign*t.value, side*reduced[j]
		if oneIf(size >= s.zeroPivot)&oneIf(room <= limit*size) == 0 {
			continue
		}
		list[count] = breakpoint{j, room / size, t.value}
		count++
		if size*(s.upper[j]-s.lower[j]) >= violation {
			limit = min(limit, (max(room, 0)+s.dualSlack)/size)
		}
	}
	list = list[:count]
	kept := list[:0]
	for _, b := range list {
		if b.ratio <= limit {
			kept = append(kept, b)
		}
	}
	return kept
}

func (s *Solver) largestTied(heap []breakpoint) breakpoint {
	limit := math.Inf(1)
	for _, b := range heap {
		limit = min(limit, max(b.ratio+s.dualSlack/math.Abs(b.entry), 0))
	}
	chosen := heap[0]
	for _, b := range heap[1:] {
		if b.ratio <= limit && math.Abs(b.entry) > math.Abs(chosen.entry) {
			chosen = b
		}
	}
	return chosen
}

func siftDown(heap []breakpoint, k int) {
	for child := 2*k + 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[k]) {
			return
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
}
