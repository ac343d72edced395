package lp

// vector is a sparse vector by slot, with its values spread out.
type vector struct {
	value   []float64
	index   []int32 // where value is not zero; may repeat before a solve
	dense   bool    // negligible values may remain outside index
	partial []term  // the vector half-way through its last solve, for the update
	// The two halves of a solve fill in very differently: on a meshed grid the first stays sparse.
	halves [2]density
}

type term struct {
	index int32
	value float64
}

func newVector(size int) vector {
	return vector{
		value: make([]float64, size), index: make([]int32, 0, size), partial: make([]term, 0, size),
	}
}

func (v *vector) clear() {
	if v.dense {
		clear(v.value)
	} else {
		for _, k := range v.index {
			v.value[k] = 0
		}
	}
	v.index, v.dense = v.index[:0], false
}

func (v *vector) add(k int32, value float64) {
	if v.value[k] == 0 {
		v.index = append(v.index, k)
	}
	v.value[k] += value
}

func significant(x float64) bool { return x*x > negligible*negligible }

// reindex lists the significant values among the first slots, after a dense solve.
func (v *vector) reindex(slots int) {
	index, count := v.index[:slots], 0
	for k, x := range v.value[:slots] {
		index[count] = int32(k)
		count += oneIf(significant(x))
	}
	v.index, v.dense = index[:count], true
}

// keepPartial stores the non-zeros in a range of slots.
func (v *vector) keepPartial(from, to int) {
	partial, count := v.partial[:to-from], 0
	for k, x := range v.value[from:to] {
		partial[count] = term{int32(from + k), x}
		count += oneIf(significant(x))
	}
	v.partial = partial[:count]
}

// density is the running mean of the non-zeros in a solve's results.
type density float64

func (d *density) note(nonZeros int) {
	const memory = 0.8
	*d = memory**d + (1-memory)*density(nonZeros)
}
