package lp

import (
	"bytes"
	"fmt"
	"math"
	"math/rand"
	"slices"
	"testing"
)

func TestWarmChainsEqualColdSolves(t *testing.T) {
	for _, c := range []struct {
		nodes, periods, steps int
		size                  float64
	}{{24, 1, 2000, 0.05}, {24, 1, 2000, 1}, {24, 12, 15, 0.5}, {400, 1, 10, 1}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			n := newNetwork(c.nodes, c.periods, 0.2)
			warm, cold := n.solver(), NewSolver(&n.Model, Options{Scale: true})
			for step := range c.steps {
				n.change(c.size, warm, cold)
				cold.Reset()
				mustSolve(t, warm)
				mustSolve(t, cold)
				checkOptimal(t, &n.Model, warm)
				if !agree(warm.Objective(), cold.Objective()) {
					t.Fatalf("step %d: warm %.12g, cold %.12g", step, warm.Objective(), cold.Objective())
				}
			}
			if w, cold := warm.Stats(), cold.Stats(); w.ColdStarts != 0 || cold.ColdStarts != c.steps || 2*w.Pivots > cold.Pivots {
				t.Errorf("warm %+v, cold %+v", w, cold)
			}
		})
	}
}

// Coefficients that become zero make the basis singular, and the chain passes through every status.
func TestChainsThroughSingularBases(t *testing.T) {
	rng := rand.New(rand.NewSource(3))
	seen := map[Status]int{}
	for range 300 {
		model := randomProgram(rng, 1+rng.Intn(20), 1+rng.Intn(40))
		warm, cold := NewSolver(model, Options{}), NewSolver(model, Options{})
		for range 40 {
			e, c, value := Entry(rng.Intn(len(model.entries))), Column(rng.Intn(model.Columns())), float64(rng.Intn(5)-2)
			b := model.columns[rng.Intn(model.Columns())]
			change := rng.Intn(5)
			for _, s := range []*Solver{warm, cold} {
				switch change {
				case 0:
					s.SetCost(c, value)
				case 1:
					s.SetBounds(c, b.lower, b.upper)
				default:
					s.SetCoefficient(e, value)
				}
			}
			cold.Reset()
			got, want := warm.Solve(), cold.Solve()
			if seen[got]++; got != want {
				t.Fatalf("warm is %v, cold is %v", got, want)
			}
			if got == Optimal {
				checkOptimal(t, model, warm)
			}
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 || seen[Stalled] > 0 {
		t.Errorf("outcomes: %v", seen)
	}
}

func TestOnlyBasicCoefficientsSpoilTheFactors(t *testing.T) {
	n := newNetwork(24, 1, 0.2)
	s := n.solver()
	mustSolve(t, s)
	before := s.Stats().Factorisations
	s.SetCoefficient(n.slopes[0], s.Coefficient(n.slopes[0]))
	s.SetRowBounds(n.demands[0], 1.001, 1.001)
	s.SetCost(n.sources[0], 1.001)
	s.SetCoefficient(0, 1.001) // of the linepack's slack, which is not basic
	mustSolve(t, s)
	unspoiled := s.Stats().Factorisations
	s.SetCoefficient(n.slopes[0], -0.501)
	mustSolve(t, s)
	if spoiled := s.Stats().Factorisations; unspoiled != before || spoiled != before+1 {
		t.Errorf("%d, %d and %d factorisations", before, unspoiled, spoiled)
	}
}

// The count is of the whole process, so the runtime may add to it. What the solver allocates, it does in every repeat.
func TestResolvingAllocatesNothing(t *testing.T) {
	if allocations := min(resolvingAllocations(t), resolvingAllocations(t), resolvingAllocations(t)); allocations > 0 {
		t.Errorf("%g allocations in 2000 steps", allocations)
	}
}

func resolvingAllocations(t *testing.T) float64 {
	n := newNetwork(24, 1, 0.2)
	s := n.solver()
	var mark Checkpoint
	costs, duals := make([]float64, n.Columns()), make([]float64, n.Rows())
	return testing.AllocsPerRun(1, func() {
		for range 2000 {
			n.change(0.05, s)
			s.Mark(&mark)
			s.SolveBelow(50)
			s.Rewind(&mark)
			mustSolve(t, s)
			s.DualsFor(costs, duals)
		}
	})
}

func TestCutoff(t *testing.T) {
	n := newNetwork(24, 2, 0.2)
	full, cut := n.solver(), n.solver()
	var mark Checkpoint
	saved := 0
	for range 300 {
		n.change(1, full, cut)
		mustSolve(t, full)
		optimum := full.Objective()
		cut.Mark(&mark)
		start := cut.Stats().Pivots
		status := cut.SolveBelow(optimum / 2)
		if bound := cut.Objective(); status != Cutoff || bound <= optimum/2 || bound > optimum && !agree(bound, optimum) {
			t.Fatalf("%v at %g, when the optimum is %g", status, bound, optimum)
		}
		middle := cut.Stats().Pivots
		cut.Rewind(&mark)
		if status := cut.SolveBelow(optimum * (1 + 1e-7)); status != Optimal || !agree(cut.Objective(), optimum) {
			t.Fatalf("%v at %g, want %g", status, cut.Objective(), optimum)
		}
		saved += (cut.Stats().Pivots - middle) - (middle - start)
	}
	if saved <= 0 {
		t.Errorf("the cutoff saved %d pivots", saved)
	}
}

// Freeing a row gives its dual the wrong sign, with no other bound to flip to. The cutoff must stay
// exact, and still come early.
func TestCutoffFromWrongSigns(t *testing.T) {
	rng := rand.New(rand.NewSource(5))
	saved := 0
	for range 1500 {
		model := randomProgram(rng, 5+rng.Intn(30), 20+rng.Intn(40))
		full, cut := NewSolver(model, Options{}), NewSolver(model, Options{})
		r, c := Row(rng.Intn(model.Rows())), Column(rng.Intn(model.Columns()-10))
		for _, s := range []*Solver{full, cut} {
			s.Solve()
			s.SetRowBounds(r, -inf, inf)
			for k := range Column(10) {
				b := model.columns[c+k]
				fixed := min(max(0, b.lower), b.upper)
				s.SetBounds(c+k, fixed, fixed)
			}
		}
		if full.Solve() != Optimal {
			continue
		}
		optimum := full.Objective()
		cutoff := optimum + 10*rng.NormFloat64()
		want := Optimal
		if optimum > cutoff {
			want = Cutoff
		}
		if got := cut.SolveBelow(cutoff); got != want || cut.Objective() > optimum+1e-7 {
			t.Fatalf("%v at %g with the cutoff at %g and the optimum at %g", got, cut.Objective(), cutoff, optimum)
		}
		saved += full.Stats().Pivots - cut.Stats().Pivots
	}
	if saved <= 0 {
		t.Errorf("the cutoff saved %d pivots", saved)
	}
}

func TestRewindReturnsToTheOptimum(t *testing.T) {
	n := newNetwork(24, 1, 0.2)
	s := n.solver()
	mustSolve(t, s)
	want := s.Objective()
	var mark Checkpoint
	s.Mark(&mark)
	s.SetBounds(n.sources[0], 0, 0)
	mustSolve(t, s)
	trial := s.Objective()
	s.SetBounds(n.sources[0], 0, 12)
	s.Rewind(&mark)
	pivots := s.Stats().Pivots
	mustSolve(t, s)
	if trial <= want || !agree(s.Objective(), want) || s.Stats().Pivots != pivots {
		t.Errorf("%g, then %g, then %g after %d pivots", want, trial, s.Objective(), s.Stats().Pivots-pivots)
	}
}

func TestDualsFor(t *testing.T) {
	n := newNetwork(24, 2, 0.2)
	s := NewSolver(&n.Model, Options{Scale: true})
	mustSolve(t, s)
	costs, duals := make([]float64, n.Columns()), make([]float64, n.Rows())
	for c := range costs {
		costs[c] = n.rng.Float64()
	}
	s.DualsFor(costs, duals)
	for _, e := range n.entries {
		costs[e.column] -= e.value * duals[e.row]
	}
	for c, reduced := range costs {
		if s.ColumnState(Column(c)) == Basic && math.Abs(reduced) > 1e-9 {
			t.Errorf("basic column %d has reduced cost %g", c, reduced)
		}
	}
}

func TestRestoredSolverContinuesBitForBit(t *testing.T) {
	for _, periods := range []int{1, 6} {
		n := newNetwork(24, periods, 0.2)
		original, unsaved := n.solver(), n.solver()
		for range 30 {
			saved, err := original.MarshalBinary()
			restored := NewSolver(&n.Model, Options{})
			if err != nil || restored.UnmarshalBinary(saved) != nil {
				t.Fatal("cannot save and restore", err)
			}
			for step := range 10 {
				n.change(0.3*float64(step%2), original, restored, unsaved)
				for _, s := range []*Solver{original, restored, unsaved} {
					s.SetRowBounds(n.demands[step], 2, 2)
					mustSolve(t, s)
					if !slices.Equal(s.x, original.x) || !slices.Equal(s.reduced, original.reduced) || s.Stats() != original.Stats() {
						t.Fatalf("the solvers part at step %d", step)
					}
				}
			}
		}
	}
}

func TestRestoreRefusesOtherData(t *testing.T) {
	s := newNetwork(24, 1, 0.2).solver()
	saved, _ := s.MarshalBinary()
	other, _ := newNetwork(25, 1, 0.2).solver().MarshalBinary()
	flipped := bytes.Clone(saved)
	flipped[len(flipped)/2] ^= 1
	for _, data := range [][]byte{nil, saved[:len(saved)-1], flipped, other} {
		if s.UnmarshalBinary(data) == nil {
			t.Errorf("accepted %d bad bytes", len(data))
		}
	}
	if after, _ := s.MarshalBinary(); !bytes.Equal(after, saved) {
		t.Error("a refused restore changed the solver")
	}
}

func TestResetForgetsHistory(t *testing.T) {
	n := newNetwork(24, 1, 0.2)
	used, unused := n.solver(), n.solver()
	for range 200 {
		n.change(1, used, unused)
		mustSolve(t, used)
	}
	used.Reset()
	unused.Reset()
	for range 200 {
		n.change(1, used, unused)
		mustSolve(t, used)
		mustSolve(t, unused)
		if !slices.Equal(used.x, unused.x) {
			t.Fatal("earlier solves changed the result")
		}
	}
}

func BenchmarkResolve(b *testing.B) {
	for _, size := range [][2]int{{24, 1}, {24, 24}, {24, 96}, {250, 1}, {2500, 1}, {10000, 1}} {
		b.Run(fmt.Sprintf("nodes=%d/periods=%d", size[0], size[1]), func(b *testing.B) {
			n := newNetwork(size[0], size[1], 0.2)
			s := n.solver()
			mustSolve(b, s)
			first := s.Stats().Pivots
			for b.Loop() {
				n.change(0.02, s)
				mustSolve(b, s)
			}
			b.ReportMetric(float64(first), "first-pivots")
			b.ReportMetric(float64(s.Stats().Pivots-first)/float64(b.N), "pivots/op")
		})
	}
}
