package engine

import (
	"h2flow/engine/internal/dispatch"
	"h2flow/engine/internal/shortfall"
)

// Shortfall is what a demand lacked in a step, and why.
type Shortfall struct {
	Demand   string
	Unserved float64 // kg
	// Cause is supply, storage, pipe, compressor, valve, outage, price, policy, pressure or solver.
	Cause string
	// Element is the id that the cause comes from, in a Section of the case such as "pipes". Binding is what binds
	// there, such as "empty" or "rate". All are empty where they do not apply.
	Element, Section, Binding string
}

// recordShortfalls needs the stocks as they were before the step.
func (s *Simulation) recordShortfalls(result *dispatch.Result) {
	r := &s.record
	r.Shortfalls = r.Shortfalls[:0]
	for i, served := range result.Served {
		if !fallsShort(served, s.inputs.Demand[i]) {
			continue
		}
		if s.finder == nil {
			s.finder = shortfall.New(s.c, s.dispatcher)
		}
		if len(r.Shortfalls) == 0 {
			s.finder.Begin(r.Step, r.Asked)
		}
		why := s.finder.Explain(i)
		r.Shortfalls = append(r.Shortfalls, Shortfall{s.c.Demands[i].ID, (s.inputs.Demand[i] - served) * s.dt, why.Cause, why.Element, why.Section, why.Limit})
	}
}
