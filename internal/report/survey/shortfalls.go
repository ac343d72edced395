package survey

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
)

// Reason is a cause of shortfalls, with its element and what binds there.
type Reason struct{ Cause, Section, Element, Binding string }

// Limit is what one reason cost the first policy, summed over all scenarios.
type Limit struct {
	Reason
	Kg, LostLoad float64
	// ByDemand has the kg of each demand that it left short.
	ByDemand map[int]float64
}

// Shortfalls is the shortfalls table, for the first policy.
type Shortfalls struct {
	// Limits has the one with most lost load first.
	Limits []*Limit
	// ByCause is the shown scenario's kg in each window of the whole run.
	ByCause map[string][]float64
	// inStep marks the shown scenario's steps that have any.
	inStep []bool
}

// shortStep is the shortfalls of one step, in kg/s.
type shortStep struct {
	step    int
	total   float64
	byNode  []float64
	reasons []Reason
}

func (s *Survey) readShortfalls(ctx context.Context) error {
	c, demands, limits := s.Case, map[string]int{}, map[Reason]*Limit{}
	for i := range c.Demands {
		demands[c.Demands[i].ID] = i
	}
	read := &Shortfalls{ByCause: map[string][]float64{}, inStep: make([]bool, c.Steps)}
	now := shortStep{byNode: make([]float64, len(c.Network.Nodes))}
	wanted := func(key runfolder.Key) bool { return key.Policy == s.Policies[0] && s.Scenarios.Has(key.Scenario) }
	err := s.run.Scan(runfolder.Shortfalls, wanted, nil, func(batch *columnar.Batch) error {
		steps, ids, kg := batch.Ints("step"), batch.Texts("demand"), batch.Floats("unserved_kg")
		causes, sections, elements, bindings := batch.Texts("cause"), batch.Texts("section"), batch.Texts("element"), batch.Texts("binding")
		for i, key := range runfolder.Keys(batch) {
			if !wanted(key) {
				continue
			}
			demand, known := demands[ids[i]]
			if !known || steps[i] < 0 || steps[i] >= c.Steps {
				return fmt.Errorf("%s has a row of another case", runfolder.Shortfalls)
			}
			reason := Reason{causes[i], sections[i], elements[i], bindings[i]}
			limit := limits[reason]
			if limit == nil {
				limit = &Limit{Reason: reason, ByDemand: map[int]float64{}}
				limits[reason], read.Limits = limit, append(read.Limits, limit)
			}
			limit.Kg, limit.LostLoad = limit.Kg+kg[i], limit.LostLoad+kg[i]*c.Demands[demand].LostLoad
			if limit.ByDemand[demand] += kg[i]; key.Scenario != s.Scenario {
				continue
			}
			if steps[i] != now.step {
				s.Animation.offer(&now)
			}
			now.add(steps[i], c.Demands[demand].Node, kg[i]/c.Step.Seconds(), reason)
			if read.inStep[steps[i]] = true; read.ByCause[reason.Cause] == nil {
				read.ByCause[reason.Cause] = make([]float64, s.Whole.Len())
			}
			read.ByCause[reason.Cause][steps[i]/s.Whole.Window] += kg[i]
		}
		return ctx.Err()
	})
	if err != nil {
		s.Animation = newAnimation(c)
		return err
	}
	s.Animation.offer(&now)
	slices.SortFunc(read.Limits, func(a, b *Limit) int {
		return cmp.Or(cmp.Compare(b.LostLoad, a.LostLoad), cmp.Compare(b.Kg, a.Kg), cmp.Compare(fmt.Sprint(a.Reason), fmt.Sprint(b.Reason)))
	})
	s.Shortfalls = read
	return nil
}

func (s *shortStep) add(step, node int, flow float64, reason Reason) {
	s.step, s.total = step, s.total+flow
	if s.byNode[node] += flow; !slices.Contains(s.reasons, reason) {
		s.reasons = append(s.reasons, reason)
	}
}

// offer makes a step its window's frame if none so far is shorter, and empties it.
func (f *Animation) offer(s *shortStep) {
	if frame := s.step / f.Window; s.total > f.shortest[frame] {
		if f.Short == nil {
			f.Short, f.Reasons = grid[float64](f.Len(), len(s.byNode)), make([][]Reason, f.Len())
		}
		f.shortest[frame], f.FrameSteps[frame], f.Reasons[frame] = s.total, s.step, slices.Clone(s.reasons)
		copy(f.Short[frame], s.byNode)
		if s.total > f.shortest[f.Tightest] {
			f.Tightest = frame
		}
	}
	s.total, s.reasons = 0, s.reasons[:0]
	clear(s.byNode)
}
