package runfolder

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"h2flow/internal/input/diag"
)

// LastScenario is the highest number that the scenario column holds.
const LastScenario = math.MaxInt32

// Set is a set of scenario numbers, written as in "1-100,250".
type Set struct{ spans []span }

// span is first to last, both included. A set's spans rise and do not touch.
type span struct{ first, last int }

// Range is the scenarios from first to last.
func Range(first, last int) Set { return Set{[]span{{first, last}}} }

// SetOf is the scenarios of a list.
func SetOf(scenarios []int) (set Set) {
	for _, k := range slices.Sorted(slices.Values(scenarios)) {
		set.Add(k)
	}
	return set
}

// CheckHasAny refuses a choice among a run's scenarios that would leave none.
func (s Set) CheckHasAny(chosen Set) error {
	if chosen.Minus(s).Len() == chosen.Len() {
		return diag.New("the run has no scenario %s, only %s", chosen, s)
	}
	return nil
}

// ParseSet reads numbers and ranges, separated by commas.
func ParseSet(text string) (Set, error) {
	var set Set
	for item := range strings.SplitSeq(text, ",") {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.Atoi(strings.TrimSpace(from))
		last, err2 := strconv.Atoi(strings.TrimSpace(to))
		if err1 != nil || err2 != nil || first > last || last > LastScenario {
			return Set{}, fmt.Errorf("%q is not a scenario or a rising range of them; write 7, or 3,7,10-20", item)
		}
		set.add(span{first, last})
	}
	return set, nil
}

// from is the index of the first span that ends at k or later.
func (s Set) from(k int) int {
	return sort.Search(len(s.spans), func(i int) bool { return s.spans[i].last >= k })
}

func (s *Set) add(added span) {
	start := s.from(added.first - 1)
	end := start
	for ; end < len(s.spans) && s.spans[end].first-1 <= added.last; end++ {
		added = span{min(added.first, s.spans[end].first), max(added.last, s.spans[end].last)}
	}
	s.spans = slices.Replace(s.spans, start, end, added)
}

// Add puts a scenario in the set. Copies of the set must not be in use.
func (s *Set) Add(k int) { s.add(span{k, k}) }

// Has says whether a scenario is in the set.
func (s Set) Has(k int) bool {
	i := s.from(k)
	return i < len(s.spans) && s.spans[i].first <= k
}

// Len counts the scenarios.
func (s Set) Len() (n int) {
	for _, each := range s.spans {
		n += each.last - each.first + 1
	}
	return n
}

// All gives the scenarios in rising order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, each := range s.spans {
			for i := range each.last - each.first + 1 {
				if !yield(each.first + i) {
					return
				}
			}
		}
	}
}

// Union is the scenarios of either set.
func (s Set) Union(other Set) Set {
	spans := slices.Concat(s.spans, other.spans)
	slices.SortFunc(spans, func(a, b span) int { return a.first - b.first })
	var union Set
	for _, each := range spans {
		union.add(each)
	}
	return union
}

// Minus is the scenarios that the other set lacks.
func (s Set) Minus(other Set) Set {
	var left Set
	for _, each := range s.spans {
		for _, hole := range other.spans[other.from(each.first):] {
			if hole.first > each.last {
				break
			}
			if hole.first > each.first {
				left.spans = append(left.spans, span{each.first, hole.first - 1})
			}
			each.first = hole.last + 1
		}
		if each.first <= each.last {
			left.spans = append(left.spans, each)
		}
	}
	return left
}

func (s Set) String() string {
	items := make([]string, len(s.spans))
	for i, each := range s.spans {
		if items[i] = strconv.Itoa(each.first); each.last > each.first {
			items[i] += "-" + strconv.Itoa(each.last)
		}
	}
	return strings.Join(items, ",")
}

// MarshalText implements encoding.TextMarshaler.
func (s Set) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Set) UnmarshalText(text []byte) (err error) {
	if *s = (Set{}); len(text) > 0 {
		*s, err = ParseSet(string(text))
	}
	return err
}
