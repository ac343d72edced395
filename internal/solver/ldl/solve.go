package ldl

// Solve overwrites b with the solution of A x = b, for the matrix that was last factorised. It takes the columns of a
// supernode two at a time, which halves the scattered reads and writes.
func (f *Factors) Solve(b []float64) {
	x := f.scratch[:len(f.order)]
	for j, i := range f.order {
		x[j] = b[i]
	}
	f.solveLower(x)
	f.solveUpper(x)
	for j, i := range f.order {
		b[i] = x[j]
	}
}

func (f *Factors) solveLower(x []float64) {
	start, row, value := f.start[:len(x)+1], f.row, f.value[:len(f.row)]
	inverse, leader := f.inverse[:len(x)], f.leader[:len(x)]
	for j := 0; j < len(x); j++ {
		from, to, multiple := start[j]+1, start[j+1], x[j]*inverse[j]
		rows, values := row[from:to], value[from:to]
		if j+1 == len(x) || leader[j+1] != leader[j] {
			for k, i := range rows {
				x[i] -= multiple * values[k]
			}
			continue
		}
		j++
		x[j] -= multiple * values[0]
		rows, values = rows[1:], values[1:]
		next, nextMultiple := value[to+1:][:len(rows)], x[j]*inverse[j]
		for k, i := range rows {
			x[i] -= multiple*values[k] + nextMultiple*next[k]
		}
	}
}

func (f *Factors) solveUpper(x []float64) {
	start, row, value := f.start[:len(x)+1], f.row, f.value[:len(f.row)]
	inverse, leader := f.inverse[:len(x)], f.leader[:len(x)]
	for j := len(x) - 1; j >= 0; j-- {
		from, to, sum := start[j]+1, start[j+1], x[j]
		rows, values := row[from:to], value[from:to]
		if int(leader[j]) == j {
			for k, i := range rows {
				sum -= values[k] * x[i]
			}
			x[j] = sum * inverse[j]
			continue
		}
		before, sumBefore := value[start[j-1]+2:][:len(rows)], x[j-1]
		for k, i := range rows {
			sum, sumBefore = sum-values[k]*x[i], sumBefore-before[k]*x[i]
		}
		x[j] = sum * inverse[j]
		x[j-1] = (sumBefore - value[start[j-1]+1]*x[j]) * inverse[j-1]
		j--
	}
}
