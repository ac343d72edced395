package export

import (
	"math"
	"testing"
)

func TestNoCellIsAFormula(t *testing.T) {
	for _, text := range []string{"=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"} {
		if got := Cell(text); got != "'"+text {
			t.Errorf("%q is written as %q", text, got)
		}
	}
	for _, text := range []string{"", "Liège", "a=b", "1-2"} {
		if got := Cell(text); got != text {
			t.Errorf("%q is written as %q", text, got)
		}
	}
	for value, want := range map[float64]string{math.Inf(-1): "", -2.5: "-2.5", 15357316475.25: "15357316475.25", 1e-20: "1e-20"} {
		if got := numberCell(value); got != want {
			t.Errorf("%g is written as %q", value, got)
		}
	}
}
