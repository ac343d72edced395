package dispatch

import (
	"fmt"
	"os"
)

var Tracing = os.Getenv("H2TRACE") != ""

func trace(p *program, pass int, misfit, slack, size float64, turned bool) {
	if Tracing {
		fmt.Printf("  form %d pass %d misfit %.3g slack %.3g size %.3g turned %v reach %.3g obj %.10g modes %v regimes %v piv %d\n", p.form, pass, misfit, slack, size, turned, p.period.Reach, p.solver.Objective(), p.period.Mode, p.period.Regime, p.solver.Stats().Pivots)
	}
}
