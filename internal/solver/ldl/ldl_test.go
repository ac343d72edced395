package ldl

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// [[H, Jᵀ], [J, -D]] with H diagonally dominant is quasi-definite, whatever J is.
func TestSolvesAsADenseLUDoes(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(70)
		positive := rng.IntN(n + 1)
		diagonal, b, dense := make([]float64, n), make([]float64, n), mat.NewDense(n, n, nil)
		var entries [][2]int32
		var values []float64
		for range rng.IntN(4 * n) {
			i, j, value := rng.IntN(n), rng.IntN(n), 2*rng.Float64()-1
			if i == j || i >= positive && j >= positive {
				continue
			}
			if i < positive && j < positive {
				value /= 100
			}
			entries, values = append(entries, [2]int32{int32(i), int32(j)}), append(values, value)
			dense.Set(i, j, dense.At(i, j)+value)
			dense.Set(j, i, dense.At(i, j))
		}
		for i := range n {
			if diagonal[i], b[i] = 0.5+rng.Float64(), rng.NormFloat64(); i >= positive {
				diagonal[i] *= -0.01
			}
			dense.Set(i, i, diagonal[i])
		}
		var want mat.VecDense
		if err := want.SolveVec(dense, mat.NewVecDense(n, b)); err != nil {
			t.Fatal(err)
		}
		f := Analyse(n, entries)
		f.Factorise(diagonal, values)
		if f.Solve(b); !floats.EqualApprox(b, want.RawVector().Data, 1e-9) {
			t.Fatalf("seed %d: got %v, want %v", seed, b, want.RawVector().Data)
		}
	}
}

// A tree can be eliminated with no fill, and a k × k lattice with far less than its band of k.
func TestOrderKeepsTheFactorsSparse(t *testing.T) {
	const k = 60
	var tree, lattice [][2]int32
	for i := int32(1); i < k*k; i++ {
		tree = append(tree, [2]int32{i / 3, i})
		if i%k > 0 {
			lattice = append(lattice, [2]int32{i - 1, i})
		}
		if i >= k {
			lattice = append(lattice, [2]int32{i - k, i})
		}
	}
	if got := len(Analyse(k*k, tree).row); got != 2*k*k-1 {
		t.Errorf("the tree's factors have %d entries, want %d", got, 2*k*k-1)
	}
	if got := len(Analyse(k*k, lattice).row); got > k*k*k/3 {
		t.Errorf("the lattice's factors have %d entries, and its band %d", got, k*k*k)
	}
}
