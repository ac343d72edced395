package lp

import "math"

// kernel is the part of the basis still to be eliminated: values by column, and the pattern by row.
// A row's list keeps columns that are done until it is next read, so a dense row costs no search.
type kernel struct {
	columns                  lists[term]
	rows                     lists[int32]
	columnsBy, rowsBy        buckets
	largest                  []float64 // by column; negative when unknown
	multipliers              []term
	multiplier, present      []int32 // by row: 1 + its place in multipliers, and the last visit that saw it
	visit                    int32
	threshold, singularPivot float64
}

func newKernel(m, variables, entries int) kernel {
	return kernel{
		columns: newLists[term](variables, 4*entries), rows: newLists[int32](m, 4*entries),
		columnsBy: newBuckets(variables, m), rowsBy: newBuckets(m, variables),
		largest: make([]float64, variables), multipliers: make([]term, 0, m),
		multiplier: make([]int32, m), present: make([]int32, m),
	}
}

// lists are growing lists that share one array.
type lists[T any] struct {
	pool  []T
	spans []span
}

type span struct{ start, end, limit int32 }

func newLists[T any](count, room int) lists[T] {
	return lists[T]{make([]T, 0, room), make([]span, count)}
}

func (l *lists[T]) at(k int32) []T { return l.pool[l.spans[k].start:l.spans[k].end] }

// open starts an empty list with room to spare.
func (l *lists[T]) open(k, size int32) {
	start := int32(len(l.pool))
	limit := start + 2*size + 2
	for cap(l.pool) < int(limit) {
		var zero T
		l.pool = append(l.pool[:cap(l.pool)], zero)
	}
	l.pool = l.pool[:limit]
	l.spans[k] = span{start, start, limit}
}

// reserve makes room for more members.
func (l *lists[T]) reserve(k, more int32) {
	if old := l.spans[k]; old.end+more > old.limit {
		l.open(k, old.end-old.start+more)
		l.spans[k].end += int32(copy(l.pool[l.spans[k].start:], l.pool[old.start:old.end]))
	}
}

// push adds a member for which there is room.
func (l *lists[T]) push(k int32, member T) {
	s := &l.spans[k]
	l.pool[s.end] = member
	s.end++
}

// buckets group rows or columns by their count, in rings. The ring of a count begins at base + count.
type buckets struct {
	links []link
	base  int32
}

type link struct{ previous, next int32 }

func newBuckets(members, largestCount int) buckets {
	return buckets{make([]link, members+largestCount+1), int32(members)}
}

func (b *buckets) empty() {
	for k := b.base; int(k) < len(b.links); k++ {
		b.links[k] = link{k, k}
	}
}

func (b *buckets) insert(k, count int32) {
	head := b.base + count
	next := b.links[head].next
	b.links[k] = link{head, next}
	b.links[head].next, b.links[next].previous = k, k
}

func (b *buckets) remove(k int32) {
	l := b.links[k]
	b.links[l.previous].next, b.links[l.next].previous = l.next, l.previous
}

// orderKernel eliminates the kernel until no column has a pivot to offer.
func (o *ordering) orderKernel(a *matrix, f *factors) {
	o.loadKernel(a)
	for o.pivots < len(o.rowCount) {
		i, j := o.search()
		if j == none {
			return
		}
		o.pivot(f, i, j)
		o.eliminate(i, j)
	}
}

func (o *ordering) loadKernel(a *matrix) {
	k := &o.kernel
	k.columns.pool, k.rows.pool, k.visit = k.columns.pool[:0], k.rows.pool[:0], 0
	clear(k.present)
	k.columnsBy.empty()
	k.rowsBy.empty()
	for i, count := range o.rowCount {
		if count >= 0 {
			k.rows.open(int32(i), count)
			k.rowsBy.insert(int32(i), count)
		}
	}
	for _, j := range o.variables {
		count := o.columnCount[j]
		if count < 0 {
			continue
		}
		k.columns.open(j, count)
		k.columnsBy.insert(j, count)
		k.largest[j] = -1
		rows, values := a.column(j)
		for at, i := range rows {
			if o.rowCount[i] >= 0 {
				k.columns.push(j, term{i, values[at]})
				k.rows.push(i, j)
			}
		}
	}
}

// leastPivot is the size that a pivot in the column must have.
func (k *kernel) leastPivot(j int32) float64 {
	if k.largest[j] < 0 {
		largest := 0.0
		for _, e := range k.columns.at(j) {
			if size := math.Abs(e.value); size > largest {
				largest = size
			}
		}
		k.largest[j] = largest
	}
	if least := k.threshold * k.largest[j]; least > k.singularPivot {
		return least
	}
	return k.singularPivot
}

// search returns a stable pivot with a small Markowitz count (r-1)(c-1), from the shortest few rows and
// columns, or none.
func (o *ordering) search() (row, column int32) {
	const enough = 4
	k := &o.kernel
	row, column = none, none
	best, searched := math.MaxInt, 0
	for count := int32(1); int(count) <= len(o.rowCount)-o.pivots; count++ {
		others := int(count - 1)
		head := k.columnsBy.base + count
		for j := k.columnsBy.links[head].next; j != head; j = k.columnsBy.links[j].next {
			least := k.leastPivot(j)
			for _, e := range k.columns.at(j) {
				if merit := others * int(o.rowCount[e.index]-1); merit < best && math.Abs(e.value) >= least {
					best, row, column = merit, e.index, j
				}
			}
			if searched++; column != none && (searched >= enough || best <= others*others) {
				return row, column
			}
		}
		head = k.rowsBy.base + count
		for i := k.rowsBy.links[head].next; i != head; i = k.rowsBy.links[i].next {
			for _, j := range o.liveColumns(i) {
				merit := others * int(o.columnCount[j]-1)
				if merit < best && math.Abs(k.columns.at(j)[k.find(i, j)].value) >= k.leastPivot(j) {
					best, row, column = merit, i, j
				}
			}
			if searched++; column != none && (searched >= enough || best <= others*(others+1)) {
				return row, column
			}
		}
	}
	return row, column
}

// liveColumns returns a row's list, rid of the columns that are done.
func (o *ordering) liveColumns(i int32) []int32 {
	rows := &o.kernel.rows
	list := rows.at(i)
	if len(list) == int(o.rowCount[i]) {
		return list
	}
	live := list[:0]
	for _, j := range list {
		if o.columnCount[j] >= 0 {
			live = append(live, j)
		}
	}
	rows.spans[i].end = rows.spans[i].start + int32(len(live))
	return live
}

// find returns the place of row i in column j.
func (k *kernel) find(i, j int32) int {
	column, at := k.columns.at(j), 0
	for column[at].index != i {
		at++
	}
	return at
}

// take removes row i from column j and returns its value.
func (k *kernel) take(i, j int32) float64 {
	column, at := k.columns.at(j), k.find(i, j)
	value := column[at].value
	column[at] = column[len(column)-1]
	k.columns.spans[j].end--
	return value
}

// eliminate subtracts multiples of the pivot row from the other rows of the pivot column.
func (o *ordering) eliminate(row, column int32) {
	k := &o.kernel
	k.rowsBy.remove(row)
	k.columnsBy.remove(column)
	inverse := 1 / k.take(row, column)
	others := int32(len(o.liveColumns(row)))
	k.multipliers = k.multipliers[:0]
	for _, e := range k.columns.at(column) {
		k.multipliers = append(k.multipliers, term{e.index, e.value * inverse})
		k.multiplier[e.index] = int32(len(k.multipliers))
		k.rows.reserve(e.index, others)
		o.rowCount[e.index]--
	}
	for _, j := range k.rows.at(row) {
		o.updateColumn(j, k.take(row, j))
	}
	for _, l := range k.multipliers {
		k.multiplier[l.index] = 0
		k.rowsBy.remove(l.index)
		k.rowsBy.insert(l.index, o.rowCount[l.index])
	}
}

// updateColumn subtracts value times the multipliers from a column.
func (o *ordering) updateColumn(j int32, value float64) {
	k := &o.kernel
	k.visit++
	missing := int32(len(k.multipliers))
	column := k.columns.at(j)
	for at := range column {
		e := &column[at]
		if place := k.multiplier[e.index]; place > 0 {
			e.value -= k.multipliers[place-1].value * value
			k.present[e.index] = k.visit
			missing--
		}
	}
	if missing > 0 {
		k.columns.reserve(j, missing)
		for _, l := range k.multipliers {
			if k.present[l.index] != k.visit {
				k.columns.push(j, term{l.index, -l.value * value})
				k.rows.push(l.index, j)
				o.rowCount[l.index]++
			}
		}
	}
	k.largest[j] = -1
	if missing != 1 {
		o.columnCount[j] += missing - 1
		k.columnsBy.remove(j)
		k.columnsBy.insert(j, o.columnCount[j])
	}
}
