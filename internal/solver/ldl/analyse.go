// Package ldl factorises sparse symmetric quasi-definite matrices as L D Lᵀ, many times over with one pattern.
//
// A matrix is quasi-definite when its rows fall into a positive definite block and a negative definite one. Any
// order of pivots then serves (Vanderbei, SIAM J. Optim. 5, 1995), so the order is chosen once, for sparsity alone.
// Columns of L that share a pattern form a supernode, which updates the later columns in one dense pass.
package ldl

import "slices"

// Factors are those of the matrices with one pattern.
type Factors struct {
	// order lists the matrix's rows as they are eliminated.
	order []int32
	// Column j of L has the entries from start[j]: its pivot, and then the rows below.
	start, row []int32
	value      []float64
	// place is where each off-diagonal entry of the matrix lies in value.
	place []int32
	// supernodes has the first column of each, and then the size of the matrix.
	supernodes []int32
	// offsets says, for each supernode and each later one that it updates, where its rows lie among that one's.
	// For a short column it has the place in value of each product.
	offsets []int32
	// leader is the first column of each column's supernode.
	leader []int32

	inverse, scratch []float64
	work             float64
}

// Analyse prepares for matrices of size n with a full diagonal and the given off-diagonal entries. Each is given on
// one side of the diagonal only, and entries in one place add up.
func Analyse(n int, entries [][2]int32) *Factors {
	f := &Factors{order: MinimumDegree(adjacency(n, entries)), inverse: make([]float64, n), scratch: make([]float64, 2*n)}
	rank := make([]int32, n)
	for k, i := range f.order {
		rank[i] = int32(k)
	}
	permuted := make([][2]int32, len(entries))
	for k, e := range entries {
		permuted[k] = [2]int32{min(rank[e[0]], rank[e[1]]), max(rank[e[0]], rank[e[1]])}
	}
	f.findPattern(adjacency(n, permuted))
	f.place = make([]int32, len(entries))
	for k, e := range permuted {
		f.place[k] = f.find(e[1], e[0])
	}
	f.findOffsets()
	return f
}

// Work is the number of multiplications in one factorisation.
func (f *Factors) Work() float64 { return f.work }

func (f *Factors) column(j int32) []int32 { return f.row[f.start[j]:f.start[j+1]] }

// find is the place of an entry of L in value.
func (f *Factors) find(row, column int32) int32 {
	at, _ := slices.BinarySearch(f.column(column), row)
	return f.start[column] + int32(at)
}

// isShort says that a supernode is one column with so few entries that finding their products' places would cost more
// than the products.
func (f *Factors) isShort(first, end int32) bool {
	const mostEntries = 12
	return end == first+1 && f.start[end]-f.start[first] <= mostEntries
}

// adjacency lists each row's neighbours in rising order.
func adjacency(n int, entries [][2]int32) [][]int32 {
	counts := make([]int, n)
	for _, e := range entries {
		counts[e[0]]++
		counts[e[1]]++
	}
	lists, room := make([][]int32, n), make([]int32, 2*len(entries))
	for i, count := range counts {
		lists[i], room = room[:0:count], room[count:]
	}
	for _, e := range entries {
		lists[e[0]], lists[e[1]] = append(lists[e[0]], e[1]), append(lists[e[1]], e[0])
	}
	for i := range lists {
		slices.Sort(lists[i])
		lists[i] = slices.Compact(lists[i])
	}
	return lists
}

// findPattern walks the elimination tree: row i of L has an entry in every column on the way up from each of its
// neighbours. The first walk counts them, and the second fills them in.
func (f *Factors) findPattern(neighbours [][]int32) {
	n := int32(len(neighbours))
	parent, seen := slices.Repeat([]int32{none}, int(n)), make([]int32, n)
	next := make([]int32, n)
	walk := func() {
		for i := range n {
			seen[i] = i
			if f.row != nil {
				f.row[next[i]] = i
			}
			next[i]++
			for _, j := range neighbours[i] {
				for ; j < i && seen[j] != i; j = parent[j] {
					if parent[j] == none {
						parent[j] = i
					}
					if f.row != nil {
						f.row[next[j]] = i
					}
					seen[j] = i
					next[j]++
				}
			}
		}
	}
	walk()
	f.start, f.leader = make([]int32, n+1), make([]int32, n)
	for j := range n {
		if j == 0 || parent[j-1] != j || next[j-1] != next[j]+1 {
			f.supernodes = append(f.supernodes, j)
		}
		f.leader[j], f.start[j+1] = f.supernodes[len(f.supernodes)-1], f.start[j]+next[j]
		f.work += float64(next[j]) * float64(next[j]) / 2
	}
	f.supernodes = append(f.supernodes, n)
	f.row, f.value = make([]int32, f.start[n]), make([]float64, f.start[n])
	copy(next, f.start)
	walk()
}

func (f *Factors) findOffsets() {
	for s, first := range f.supernodes[:len(f.supernodes)-1] {
		width := f.supernodes[s+1] - first
		below := f.column(first)[width:]
		if f.isShort(first, first+width) {
			for t, target := range below {
				for _, row := range below[t:] {
					f.offsets = append(f.offsets, f.find(row, target))
				}
			}
			continue
		}
		for t, target := range below {
			if t > 0 && f.leader[target] == f.leader[below[t-1]] {
				continue
			}
			rows, at := f.column(f.leader[target]), int32(0)
			for _, row := range below[t:] {
				for rows[at] != row {
					at++
				}
				f.offsets = append(f.offsets, at)
			}
		}
	}
}
