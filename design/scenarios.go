package design

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"gonum.org/v1/gonum/floats"

	"h2flow/design/internal/sizing"
	"h2flow/design/internal/spec"
	"h2flow/internal/input/memory"
	"h2flow/internal/results/statistics"
)

const (
	// freshScenarios put a reliability within about two points of the truth.
	freshScenarios = 500
	maxReasons     = 3
)

// monteCarlo solves each draw anew.
func (s *study) monteCarlo(ctx context.Context, method Method) (*MonteCarlo, error) {
	began, draws := time.Now(), make([]Draw, s.Scenarios)
	err := sizing.ForEach(ctx, len(draws), func(ctx context.Context, i int) error {
		drawn, factors := s.file.Scenario(s.Seed, i+1)
		found, err := sizing.Best(ctx, problemFor(method, drawn))
		draws[i] = Draw{Scenario: i + 1, Feasible: found != nil, factors: factors}
		if found != nil {
			draws[i].AnnualCost, draws[i].Stations = found.Cost(), stationNames(found)
		}
		return err
	})
	for i, reasons := 0, 0; err == nil && i < len(draws) && reasons < maxReasons; i++ {
		if !draws[i].Feasible {
			drawn, _ := s.file.Scenario(s.Seed, i+1)
			draws[i].Reason, err = sizing.Explain(ctx, problemFor(method, drawn))
			reasons++
		}
	}
	return summarise(s.file.Nominal, draws, began), err
}

func stationNames(d *sizing.Design) (names []string) {
	for i, built := range d.Built {
		if built {
			names = append(names, d.Problem.Nodes[i].ID)
		}
	}
	return names
}

func summarise(p *spec.Problem, draws []Draw, began time.Time) *MonteCarlo {
	var costs []float64
	built := map[string]float64{}
	for _, draw := range draws {
		if draw.Feasible {
			costs = append(costs, draw.AnnualCost)
		}
		for _, node := range draw.Stations {
			built[node]++
		}
	}
	summary := &MonteCarlo{Scenarios: len(draws), Infeasible: len(draws) - len(costs), Draws: draws, Seconds: time.Since(began).Seconds()}
	if len(costs) > 0 {
		summary.Mean, summary.Min, summary.Max = statistics.Mean(costs), floats.Min(costs), floats.Max(costs)
	}
	if len(costs) > 1 {
		summary.Std = statistics.StdDev(costs)
	}
	for _, node := range p.Nodes {
		if node.MayCompress {
			summary.Built = append(summary.Built, Share{node.ID, built[node.ID] / float64(max(len(costs), 1))})
		}
	}
	return summary
}

func (s *study) sample() int { return cmp.Or(s.Scenarios, defaultSample) }

// sampled is a scenario of the stochastic method, counted from 0.
func (s *study) sampled(i int) *spec.Problem {
	drawn, _ := s.file.ScenarioOnRoute(s.Seed, i+1)
	return drawn.Steady()
}

// checkMemory refuses more scenarios than their results have room for. Writing them takes the most.
func (s *study) checkMemory(methods []Method) error {
	const perScenario, perFactor, perNode = 500, 140, 220 // bytes, measured on the examples
	_, factors := s.file.Scenario(s.Seed, 1)
	bytes := 0
	for _, method := range methods {
		if method == Stochastic {
			bytes += perNode * len(s.file.Nominal.Nodes)
		}
		if method != Deterministic || !s.onlyCompared() {
			bytes += perScenario + perFactor*len(factors)
		}
	}
	return memory.Check(float64(bytes)*float64(s.Scenarios), fmt.Sprintf("%d scenarios of this problem", s.Scenarios),
		fmt.Sprintf("ask for at most %d", memory.Fits(float64(bytes))))
}

func (s *study) stochastic(ctx context.Context) (*sizing.Design, Design, error) {
	began := time.Now()
	found, costs, conflict, err := sizing.Stochastic(ctx, s.file.Nominal.Steady(), s.sample(), s.sampled)
	if found == nil {
		return nil, Design{}, cmp.Or(err, s.explainSample(ctx, conflict))
	}
	draws, stations := make([]Draw, len(costs)), slices.Clip(stationNames(found))
	for i, cost := range costs {
		_, factors := s.file.ScenarioOnRoute(s.Seed, i+1)
		draws[i] = Draw{Scenario: i + 1, Feasible: true, AnnualCost: cost, Stations: stations, factors: factors}
	}
	design := describe(Stochastic, found)
	design.MonteCarlo = summarise(s.file.Nominal, draws, began)
	design.Search.Seconds = design.MonteCarlo.Seconds
	return found, design, nil
}

// explainSample names a scenario that has no design of its own or, failing that, those that share none.
func (s *study) explainSample(ctx context.Context, conflict []int) error {
	var numbers []string
	for _, i := range slices.Sorted(slices.Values(conflict)) {
		if alone, err := sizing.Best(ctx, s.sampled(i)); alone == nil {
			return cmp.Or(err, explain(ctx, s.sampled(i), fmt.Sprintf(" for scenario %d of the sample", i+1)))
		}
		numbers = append(numbers, fmt.Sprint(i+1))
	}
	return noDesign("", "each of the scenarios "+strings.Join(numbers, ", ")+" has a design, but no single design works in all of them; narrow the uncertainty or widen the limits")
}

// reliability runs a design in the scenarios that follow the sample.
func (s *study) reliability(ctx context.Context, d *sizing.Design) (*Reliability, error) {
	var held atomic.Int64
	err := sizing.ForEach(ctx, freshScenarios, func(ctx context.Context, i int) error {
		fresh, _ := s.file.ScenarioOnRoute(s.Seed, s.sample()+1+i)
		run, _, err := sizing.Operate(ctx, d, fresh.Steady())
		if run != nil {
			held.Add(1)
		}
		return err
	})
	return &Reliability{Scenarios: freshScenarios, Held: int(held.Load()), Share: float64(held.Load()) / freshScenarios}, err
}
