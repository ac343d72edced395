package ldl

// A pivot has the sign of its diagonal entry. Where rounding says otherwise, it gets that sign back and at least this
// share of the entry's size.
const leastPivotShare = 1e-12

// Factorise takes a matrix by its diagonal, of which no entry is zero, and the values of the entries that were
// analysed.
func (f *Factors) Factorise(diagonal, entries []float64) {
	clear(f.value)
	for k, at := range f.place {
		f.value[at] += entries[k]
	}
	for j, i := range f.order {
		f.value[f.start[j]] = diagonal[i]
	}
	offsets := f.offsets
	for s, first := range f.supernodes[:len(f.supernodes)-1] {
		end := f.supernodes[s+1]
		if f.pivot(first, diagonal); f.isShort(first, end) {
			offsets = f.updateFromShort(first, offsets)
			continue
		}
		for j := first + 1; j < end; j += 2 {
			column := f.value[f.start[j]:f.start[j+1]]
			if j+1 == end {
				f.subtractColumns(column, first, j)
				f.pivot(j, diagonal)
				break
			}
			next := f.value[f.start[j+1]:f.start[j+2]]
			f.subtractFromTwo(column, next, first, j)
			f.pivot(j, diagonal)
			f.subtractColumns(next, j, j+1)
			f.pivot(j+1, diagonal)
		}
		offsets = f.updateLater(first, end, offsets)
	}
}

// pivot inverts the pivot of a column that has had all its updates.
func (f *Factors) pivot(j int32, diagonal []float64) {
	pivot := &f.value[f.start[j]]
	if entry := diagonal[f.order[j]]; *pivot*entry < leastPivotShare*entry*entry {
		*pivot = entry * max(leastPivotShare, -*pivot/entry)
	}
	f.inverse[j] = 1 / *pivot
}

// tail is the last entries of a column.
func (f *Factors) tail(j int32, count int) []float64 {
	return f.value[int(f.start[j+1])-count:][:count]
}

// subtractColumns takes from a column what the columns of a supernode, from first to before end, contribute to it.
// The column is that of their last rows. Columns are kept unscaled, as L D.
func (f *Factors) subtractColumns(into []float64, first, end int32) {
	for k := first; k < end; k++ {
		a := f.tail(k, len(into))
		multiple := a[0] * f.inverse[k]
		for i := range into {
			into[i] -= multiple * a[i]
		}
	}
}

// subtractFromTwo is subtractColumns for a column and the next, so that each entry that is read serves both.
func (f *Factors) subtractFromTwo(one, two []float64, first, end int32) {
	count, k := len(one), first
	head, one := &one[0], one[1:][:len(two)]
	for ; k+4 <= end; k += 4 {
		a, b, c, d := f.tail(k, count), f.tail(k+1, count), f.tail(k+2, count), f.tail(k+3, count)
		ia, ib, ic, id := f.inverse[k], f.inverse[k+1], f.inverse[k+2], f.inverse[k+3]
		ma, mb, mc, md := a[0]*ia, b[0]*ib, c[0]*ic, d[0]*id
		na, nb, nc, nd := a[1]*ia, b[1]*ib, c[1]*ic, d[1]*id
		*head -= (ma*a[0] + mb*b[0]) + (mc*c[0] + md*d[0])
		a, b, c, d = a[1:][:len(two)], b[1:][:len(two)], c[1:][:len(two)], d[1:][:len(two)]
		for i := range two {
			p, q := one[i]-ma*a[i], two[i]-na*a[i]
			p, q = p-mb*b[i], q-nb*b[i]
			p, q = p-mc*c[i], q-nc*c[i]
			one[i], two[i] = p-md*d[i], q-nd*d[i]
		}
	}
	for ; k < end; k++ {
		a := f.tail(k, count)
		m, n := a[0]*f.inverse[k], a[1]*f.inverse[k]
		*head -= m * a[0]
		for i, x := range a[1:][:len(two)] {
			one[i] -= m * x
			two[i] -= n * x
		}
	}
}

// updateFromShort is updateLater for a short column, whose offsets are the places of all its products.
func (f *Factors) updateFromShort(j int32, places []int32) []int32 {
	into, inverse := f.value, f.inverse[j]
	for values := into[f.start[j]+1 : f.start[j+1]]; len(values) > 0; values = values[1:] {
		multiple := values[0] * inverse
		for i, at := range places[:len(values)] {
			into[at] -= multiple * values[i]
		}
		places = places[len(values):]
	}
	return places
}

// updateLater subtracts a finished supernode from the columns after it, and gives the offsets that are left.
func (f *Factors) updateLater(first, end int32, offsets []int32) []int32 {
	rows := f.column(end - 1)[1:]
	var at []int32
	leader := int32(none)
	for t, target := range rows {
		count := len(rows) - t
		if f.leader[target] != leader {
			leader, at, offsets = f.leader[target], offsets[:count], offsets[count:]
		} else {
			at = at[1:]
		}
		into := f.value[f.start[target]-(target-leader):]
		// An even row's sum is made with the next one's, which waits at the start of the scratch.
		sum := f.scratch[count:][:len(at)]
		if t%2 == 1 {
			sum = f.scratch[:len(at)]
		} else if clear(f.scratch[:2*count]); count == 1 {
			f.subtractColumns(sum, first, end)
		} else {
			f.subtractFromTwo(sum, f.scratch[:count-1], first, end)
		}
		for i, value := range sum {
			into[at[i]] += value
		}
	}
	return offsets
}
