package lp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// circuit is a lattice of conductances, with valves in other units, sources to choose among and one long row.
func circuit(random *rand.Rand, side int) (model Model, diagonal []Column, sources []Column) {
	nodes := side * side
	for range nodes {
		diagonal = append(diagonal, model.AddColumn(-1, 1, 0))
		model.AddRow(0.1, 0.1)
	}
	total := model.AddRow(0, 0)
	diagonal = append(diagonal, none)
	for i := range nodes {
		model.AddEntry(total, Column(i), 1)
		model.AddEntry(Row(i), Column(i), -0.05)
		model.AddEntry(Row(i), model.AddColumn(0, 5, 1e4), 1)
		if random.IntN(20) == 0 {
			sources = append(sources, model.AddColumn(0, 4, 1))
			model.AddEntry(Row(i), sources[len(sources)-1], 1)
		}
		for _, k := range []int{i + 1, i + side} {
			switch kind := random.IntN(12); {
			case k >= nodes || kind > 8:
			case kind == 0 && k == i+1:
				row, flow := model.AddRow(0, 0), model.AddColumn(-inf, inf, 0)
				model.AddEntry(Row(i), flow, -1)
				model.AddEntry(Row(k), flow, 1)
				model.AddEntry(row, Column(i), 1)
				model.AddEntry(row, Column(k), -1)
				diagonal = append(diagonal, flow)
			default:
				conductance := math.Pow(10, 3*random.Float64()-1)
				for _, ends := range [][2]int{{i, k}, {k, i}} {
					model.AddEntry(Row(ends[0]), Column(ends[0]), -conductance)
					model.AddEntry(Row(ends[0]), Column(ends[1]), conductance)
				}
			}
		}
	}
	return model, diagonal, sources
}

func TestADiagonalChangesNoOptimum(t *testing.T) {
	for _, side := range []int{12, 34} { // the larger has a focus
		random := rand.New(rand.NewPCG(uint64(side), 1))
		model, diagonal, sources := circuit(random, side)
		plain, tree := NewSolver(&model, Options{}), NewSolver(&model, Options{Diagonal: diagonal})
		var mark Checkpoint
		for round := range 12 {
			for _, source := range sources {
				cost, most := 1+random.Float64(), 2+4*random.Float64()
				for _, s := range []*Solver{plain, tree} {
					s.SetCost(source, cost)
					s.SetBounds(source, 0, most)
				}
			}
			mustSolve(t, plain)
			mustSolve(t, tree)
			if got, want := tree.Objective(), plain.Objective(); math.Abs(got-want) > 1e-8*math.Abs(want) {
				t.Fatalf("side %d, round %d: the optimum is %v, want %v", side, round, got, want)
			}
			// A trial that is taken back leaves the optimum where it was, with no pivot to make.
			tree.Mark(&mark)
			lower, upper := tree.Bounds(sources[round%len(sources)])
			tree.SetBounds(sources[round%len(sources)], 0, 0)
			mustSolve(t, tree)
			tree.SetBounds(sources[round%len(sources)], lower, upper)
			tree.Rewind(&mark)
			pivots := tree.Stats().Pivots
			if mustSolve(t, tree); tree.Stats().Pivots > pivots || math.Abs(tree.Objective()/plain.Objective()-1) > 1e-8 {
				t.Fatalf("side %d, round %d: %v after a trial, in %d pivots", side, round, tree.Objective(), tree.Stats().Pivots-pivots)
			}
		}
		if tree.tree == nil || side > 30 && tree.focus.needed == nil {
			t.Errorf("side %d was solved without the tree or the focus", side)
		}
	}
}
