package dispatch

import (
	"fmt"
	"os"
)

var Tracing = os.Getenv("H2TRACE") != ""

func trace(p *program, pass int, misfit, slack float64, m move) {
	if Tracing {
		fmt.Printf("  form %d pass %d misfit %.3g slack %.3g move %.3v reach %.3g obj %.10g modes %v regimes %v piv %d\n", p.form, pass, misfit, slack, m, p.period.Reach, p.solver.Objective(), p.period.Mode, p.period.Regime, p.solver.Stats().Pivots)
	}
}
