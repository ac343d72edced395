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
		for j := first; j < end; j++ {
			column := f.value[f.start[j]:f.start[j+1]]
			if j > first {
				f.subtractColumns(column, first, j, len(column))
			}
			if entry := diagonal[f.order[j]]; column[0]*entry < leastPivotShare*entry*entry {
				column[0] = entry * max(leastPivotShare, -column[0]/entry)
			}
			f.inverse[j] = 1 / column[0]
		}
		offsets = f.updateLater(first, end, offsets)
	}
}

// subtractColumns takes from a column what the columns of a supernode, from first to before end, contribute to it.
// The column is that of their last rows, so many as count says. Columns are kept unscaled, as L D.
func (f *Factors) subtractColumns(into []float64, first, end int32, count int) {
	into = into[:count]
	tail := func(k int32) []float64 { return f.value[int(f.start[k+1])-count:][:count] }
	k := first
	for ; k+4 <= end; k += 4 {
		a, b, c, d := tail(k), tail(k+1), tail(k+2), tail(k+3)
		ma, mb, mc, md := a[0]*f.inverse[k], b[0]*f.inverse[k+1], c[0]*f.inverse[k+2], d[0]*f.inverse[k+3]
		for i := range into {
			into[i] -= (ma*a[i] + mb*b[i]) + (mc*c[i] + md*d[i])
		}
	}
	for ; k < end; k++ {
		a := tail(k)
		multiple := a[0] * f.inverse[k]
		for i := range into {
			into[i] -= multiple * a[i]
		}
	}
}

// updateLater subtracts a finished supernode from the columns after it, and gives the offsets that are left.
func (f *Factors) updateLater(first, end int32, offsets []int32) []int32 {
	last := end - 1
	rows, values := f.row[f.start[last]+1:f.start[end]], f.value[f.start[last]+1:f.start[end]]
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
		if first == last {
			multiple := values[t] * f.inverse[last]
			for i, value := range values[t:][:len(at)] {
				into[at[i]] -= multiple * value
			}
			continue
		}
		sum := f.scratch[:len(at)]
		clear(sum)
		f.subtractColumns(sum, first, end, count)
		for i, value := range sum {
			into[at[i]] += value
		}
	}
	return offsets
}

// Solve overwrites b with the solution of A x = b, for the matrix that was last factorised.
func (f *Factors) Solve(b []float64) {
	x := f.scratch[:len(f.order)]
	for j, i := range f.order {
		x[j] = b[i]
	}
	for j := range x {
		rows := f.row[f.start[j]+1 : f.start[j+1]]
		values, multiple := f.value[f.start[j]+1:][:len(rows)], x[j]*f.inverse[j]
		for k, row := range rows {
			x[row] -= multiple * values[k]
		}
	}
	for j := len(x) - 1; j >= 0; j-- {
		rows := f.row[f.start[j]+1 : f.start[j+1]]
		values, sum := f.value[f.start[j]+1:][:len(rows)], x[j]
		for k, row := range rows {
			sum -= values[k] * x[row]
		}
		x[j] = sum * f.inverse[j]
		b[f.order[j]] = x[j]
	}
}
