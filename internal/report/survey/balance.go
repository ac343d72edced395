package survey

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
	"h2flow/storage"
)

const (
	closeUpSteps = 120
	mostStorages = 3
)

// Steps is the steps table.
type Steps struct {
	// Linepack and Stored are by policy.
	Linepack, Stored []Stock
	// Price is that of electricity in the shown scenario, by window.
	Price []Spread
	// Costliest is the step that cost most under the shown policy and scenario.
	Costliest int
}

func (s *Survey) readSteps(ctx context.Context) error {
	read := &Steps{Linepack: s.newStocks(), Stored: s.newStocks(), Price: make([]Spread, s.Whole.Len())}
	most := math.Inf(-1)
	from := source{table: runfolder.Steps, numbers: []string{"linepack_kg", "storage_kg", "electricity_price_per_mwh", "cost"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		read.Linepack[m.policy].record(m, m.values[0][0])
		read.Stored[m.policy].record(m, m.values[1][0])
		if cost := m.values[3][0]; m.shown {
			if s.Whole.record(read.Price, m.step, m.values[2][0]); cost > most {
				most, read.Costliest = cost, m.step
			}
		}
	})
	if err != nil {
		return err
	}
	if s.Steps = read; s.Case.Steps > 2*closeUpSteps {
		s.CloseUp = Timeline{min(max(0, read.Costliest-closeUpSteps/2), s.Case.Steps-closeUpSteps), closeUpSteps, 1}
	}
	return nil
}

// Supplies is the supplies table, by supply.
type Supplies struct {
	Flow []TimeSeries
	// Total is the flow under the first policy, over all scenarios.
	Total []Spread
}

func (s *Survey) readSupplies(ctx context.Context) error {
	read := &Supplies{Total: make([]Spread, len(s.Case.Supplies))}
	for range s.Case.Supplies {
		read.Flow = append(read.Flow, s.newTimeSeries())
	}
	from := source{table: runfolder.Supplies, idColumn: "supply", ids: idsOf(s.Case.Supplies, func(e scenario.Supply) string { return e.ID }), numbers: []string{"flow_kg_s"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		if m.policy == 0 {
			addEach(read.Total, m.values[0])
		}
		if m.shown {
			for i, flow := range m.values[0] {
				s.follow(read.Flow[i], m.step, flow)
			}
		}
	})
	if err == nil && len(read.Flow) > 0 {
		s.Supplies = read
	}
	return err
}

// Demands is the demands table.
type Demands struct {
	// Requested and Unserved are those of all demands together.
	Requested, Unserved TimeSeries
	// Asked and Short are by demand, for the first policy over all scenarios.
	Asked, Short []Spread
}

func (s *Survey) readDemands(ctx context.Context) error {
	count := len(s.Case.Demands)
	read := &Demands{s.newTimeSeries(), s.newTimeSeries(), make([]Spread, count), make([]Spread, count)}
	short := make([]float64, count)
	from := source{table: runfolder.Demands, idColumn: "demand", ids: idsOf(s.Case.Demands, func(e scenario.Demand) string { return e.ID }),
		numbers: []string{"requested_kg_s", "served_kg_s"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		if m.policy != 0 {
			return
		}
		floats.SubTo(short, m.values[0], m.values[1])
		addEach(read.Asked, m.values[0])
		addEach(read.Short, short)
		if m.shown {
			s.follow(read.Requested, m.step, floats.Sum(m.values[0]))
			s.follow(read.Unserved, m.step, floats.Sum(short))
		}
	})
	if err == nil && count > 0 {
		s.Demands = read
	}
	return err
}

func (s *Survey) readStorages(ctx context.Context) error {
	storages := s.Case.Storages
	var largest []int
	for i := range storages {
		largest = append(largest, i)
	}
	slices.SortStableFunc(largest, func(a, b int) int { return cmp.Compare(storages[b].Capacity, storages[a].Capacity) })
	largest = largest[:min(len(largest), mostStorages)]
	var levels [][]Stock
	for range largest {
		levels = append(levels, s.newStocks())
	}
	from := source{table: runfolder.Storages, idColumn: "storage", ids: idsOf(storages, func(e storage.Storage) string { return e.ID }), numbers: []string{"level_kg"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		for i, at := range largest {
			levels[i][m.policy].record(m, m.values[0][at])
		}
	})
	if err == nil {
		s.Levels, s.Largest = levels, largest
	}
	return err
}
