package lp

import (
	"math"
	"testing"
)

// A ring of periods, each tied to the next, is well conditioned. But pivoting on the smaller entry all the
// way round multiplies the fill by the ratio in every period.
func TestStaircasesDoNotGrow(t *testing.T) {
	const periods = 200
	for _, ratio := range []float64{1.9, 1 / 1.9, 15, 1.0 / 15} {
		var model Model
		var ties []Entry
		for range periods {
			model.AddColumn(-inf, inf, 1)
		}
		for k := range Column(periods) {
			r := model.AddRow(0, 0)
			model.AddEntry(r, k, 1)
			ties = append(ties, model.AddEntry(r, (k+1)%periods, 0))
		}
		s := NewSolver(&model, Options{})
		for k := range periods {
			s.SetColumnState(Column(k), Basic)
			s.SetRowState(Row(k), AtLower)
		}
		// The second ratio meets the first one's pivot order.
		for _, ratio := range []float64{ratio, 1 / ratio} {
			want := func(k int) float64 { return math.Sin(float64(k % periods)) }
			for k, e := range ties {
				s.SetCoefficient(e, -ratio)
				s.SetRowBounds(Row(k), want(k)-ratio*want(k+1), want(k)-ratio*want(k+1))
			}
			mustSolve(t, s)
			for k := range periods {
				if got := s.Value(Column(k)); math.Abs(got-want(k)) > 1e-9 {
					t.Fatalf("ratio %g: period %d has %g, want %g", ratio, k, got, want(k))
				}
			}
		}
	}
}
