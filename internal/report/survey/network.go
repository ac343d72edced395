package survey

import (
	"context"
	"math"
	"slices"

	"h2flow/internal/results/runfolder"
	"h2flow/physics"
	"h2flow/scenario"
)

// Bar is in Pa.
const Bar = 1e5

// Floor is the pressure in bar at or below which a node counts as being at its lower limit: within a
// thousandth of its range. A node of fixed pressure is there only when it falls short.
func Floor(node physics.Node) float64 {
	const rounding = 1e-5
	if node.PMin == node.PMax {
		return node.PMin / Bar * (1 - rounding)
	}
	return (node.PMin + (node.PMax-node.PMin)/1000) / Bar
}

// filmValues bounds the pressures and flows that the map holds, and so the size of the page.
const filmValues = 480_000

// Animation is the shown policy and scenario on the map: one step from each window, that with the largest shortfall or
// else the least pressure to spare.
type Animation struct {
	Timeline
	// FrameSteps has the step of each frame, and Tightest is the first frame in that order.
	FrameSteps []int
	Tightest   int
	// Pressure is by frame and node. Flow is by frame and link: pipes, then compressors, then valves.
	// What was not read is NaN.
	Pressure, Flow [][]float64
	// Short is the unserved flow by frame and node, and Reasons has those of each frame. Both are nil if none is short.
	Short   [][]float64
	Reasons [][]Reason

	// shortest is the unserved flow of each frame.
	shortest []float64
}

func newAnimation(c *scenario.Case) Animation {
	n := &c.Network
	links := len(n.Pipes) + len(n.Compressors) + len(n.Valves)
	f := Animation{Timeline: windows(c.Steps, c.Step, min(max(1, filmValues/(len(n.Nodes)+links)), 10_000))}
	f.Pressure, f.Flow = grid[float64](f.Len(), len(n.Nodes)), grid[float64](f.Len(), links)
	f.shortest = make([]float64, f.Len())
	for frame := range f.Len() {
		f.FrameSteps = append(f.FrameSteps, f.Edge(frame))
	}
	for _, values := range slices.Concat(f.Pressure, f.Flow) {
		for i := range values {
			values[i] = math.NaN()
		}
	}
	return f
}

func (f *Animation) recordFlows(m *snapshot, firstLink int) {
	if frame := m.step / f.Window; m.shown && f.FrameSteps[frame] == m.step {
		copy(f.Flow[frame][firstLink:], m.values[0])
	}
}

// Nodes is the nodes table over all scenarios.
type Nodes struct {
	// Pressure is by policy and node.
	Pressure [][]Spread
	// Lows is by node, for the first policy.
	Lows []Low
}

// Low is when a node's pressure was lowest, and for how many steps it was at its Floor.
type Low struct{ Scenario, Step, StepsAtFloor int }

func (s *Survey) readNodes(ctx context.Context) error {
	nodes, animation := s.Case.Network.Nodes, &s.Animation
	read := &Nodes{Pressure: grid[Spread](len(s.Policies), len(nodes)), Lows: make([]Low, len(nodes))}
	floors, spare := make([]float64, len(nodes)), make([]float64, animation.Len())
	for i, node := range nodes {
		floors[i] = Floor(node)
	}
	from := source{table: runfolder.Nodes, idColumn: "node", ids: idsOf(nodes, func(n physics.Node) string { return n.ID }),
		numbers: []string{"pressure_bar", "marginal_cost_per_kg"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		pressures := m.values[0]
		if m.policy == 0 {
			for i, p := range pressures {
				low, seen := &read.Lows[i], &read.Pressure[0][i]
				// Among equals the earliest wins, whatever the order of the files.
				if seen.Count == 0 || p < seen.Min || p == seen.Min && m.scenario < low.Scenario {
					low.Scenario, low.Step = m.scenario, m.step
				}
				if p <= floors[i] {
					low.StepsAtFloor++
				}
			}
		}
		addEach(read.Pressure[m.policy], pressures)
		s.keepPrices(m, m.values[1])
		if frame := m.step / animation.Window; m.shown && animation.shortest[frame] > 0 {
			if m.step == animation.FrameSteps[frame] {
				copy(animation.Pressure[frame], pressures)
			}
		} else if m.shown {
			if left := pressureMargin(nodes, pressures); m.step == animation.Edge(frame) || left < spare[frame] {
				spare[frame], animation.FrameSteps[frame] = left, m.step
				copy(animation.Pressure[frame], pressures)
			}
		}
	})
	if err != nil {
		return err
	}
	if s.Nodes = read; animation.Short == nil {
		animation.Tightest = max(0, slices.Index(spare, slices.Min(spare)))
	}
	return nil
}

// pressureMargin is the least margin over a lower limit. A little of the mean pressure settles the many ties at zero.
func pressureMargin(nodes []physics.Node, pressures []float64) float64 {
	least, sum := math.MaxFloat32, 0.0
	for i, p := range pressures {
		if sum += p; nodes[i].PMin < nodes[i].PMax || p < Floor(nodes[i]) {
			least = min(least, p-nodes[i].PMin/Bar)
		}
	}
	return least + 1e-4*sum/float64(len(nodes))
}

// Pipes is the pipes table.
type Pipes struct {
	// Flow and Drop are by policy and pipe, over all scenarios.
	Flow, Drop [][]Spread
	// Rent is by pipe: its congestion rent in the shown scenario's steps without a shortfall.
	Rent []float64
}

func (s *Survey) readPipes(ctx context.Context) error {
	pipes := s.Case.Network.Pipes
	read := &Pipes{grid[Spread](len(s.Policies), len(pipes)), grid[Spread](len(s.Policies), len(pipes)), make([]float64, len(pipes))}
	from := source{table: runfolder.Pipes, idColumn: "pipe", ids: idsOf(pipes, func(p physics.Pipe) string { return p.ID }),
		numbers: []string{"flow_kg_s", "pressure_drop_pct"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		addEach(read.Flow[m.policy], m.values[0])
		addEach(read.Drop[m.policy], m.values[1])
		s.Animation.recordFlows(m, 0)
		s.addRents(m, m.values[0], read.Rent)
	})
	if err == nil && len(pipes) > 0 {
		s.Pipes = read
	}
	return err
}

// Compressors is the compressors table.
type Compressors struct {
	// Flow is by policy and unit, over all scenarios.
	Flow [][]Spread
	// These are by unit, for the first policy over all scenarios.
	Ratio, Power, Running, Started, Available []Spread
	// Runs and Outages count steps of the shown scenario, by policy, unit and window.
	Runs, Outages [][][]int32
}

func (s *Survey) readCompressors(ctx context.Context) error {
	units := s.Case.Network.Compressors
	each := grid[Spread](5, len(units))
	read := &Compressors{Flow: grid[Spread](len(s.Policies), len(units)), Ratio: each[0], Power: each[1], Running: each[2], Started: each[3], Available: each[4]}
	for range s.Policies {
		read.Runs, read.Outages = append(read.Runs, grid[int32](len(units), s.Whole.Len())), append(read.Outages, grid[int32](len(units), s.Whole.Len()))
	}
	from := source{table: runfolder.Compressors, idColumn: "compressor", ids: idsOf(units, func(u physics.Compressor) string { return u.ID }),
		numbers: []string{"flow_kg_s", "ratio", "power_mw"}, flags: []string{"running", "started", "available"}}
	err := s.scan(ctx, from, func(m *snapshot) {
		addEach(read.Flow[m.policy], m.values[0])
		if m.policy == 0 {
			for i, spreads := range each {
				addEach(spreads, m.values[1+i])
			}
		}
		if running, available := m.values[3], m.values[5]; m.scenario == s.Scenario {
			for unit := range units {
				read.Runs[m.policy][unit][m.step/s.Whole.Window] += int32(running[unit])
				read.Outages[m.policy][unit][m.step/s.Whole.Window] += int32(1 - available[unit])
			}
		}
		s.Animation.recordFlows(m, len(s.Case.Network.Pipes))
	})
	if err == nil && len(units) > 0 {
		s.Compressors = read
	}
	return err
}

func (s *Survey) readValves(ctx context.Context) error {
	n := &s.Case.Network
	from := source{table: runfolder.Valves, idColumn: "valve", ids: idsOf(n.Valves, func(v physics.Valve) string { return v.ID }), numbers: []string{"flow_kg_s"}}
	return s.scan(ctx, from, func(m *snapshot) { s.Animation.recordFlows(m, len(n.Pipes)+len(n.Compressors)) })
}
