package randomnet

import (
	"slices"

	"h2flow/physics"
	"h2flow/scenario"
)

// Shrink takes steps, elements and options from a case for as long as it still fails, to leave one small
// enough to reason about. The case given is not changed.
func Shrink(c *scenario.Case, fails func(*scenario.Case) bool) *scenario.Case {
	for shrunk := true; shrunk; {
		shrunk = false
		for _, simplify := range simplifications {
			for i := 0; ; {
				trial := clone(c)
				changed, more := simplify(trial, i)
				if !more {
					break
				}
				if changed && fails(trial) {
					c, shrunk = trial, true
				} else {
					i++
				}
			}
		}
	}
	return c
}

func clone(c *scenario.Case) *scenario.Case {
	copied, network := *c, &c.Network
	copied.Network.Nodes, copied.Network.Pipes = slices.Clone(network.Nodes), slices.Clone(network.Pipes)
	copied.Network.Compressors, copied.Network.Valves = slices.Clone(network.Compressors), slices.Clone(network.Valves)
	copied.Supplies, copied.Demands, copied.Storages = slices.Clone(c.Supplies), slices.Clone(c.Demands), slices.Clone(c.Storages)
	copied.CompressorAvailable, copied.Outages = slices.Clone(c.CompressorAvailable), slices.Clone(c.Outages)
	copied.PipeAvailable, copied.ValveAvailable = slices.Clone(c.PipeAvailable), slices.Clone(c.ValveAvailable)
	return &copied
}

// A simplification makes the i-th change of its kind. more is false when there are not that many.
type simplification func(c *scenario.Case, i int) (changed, more bool)

var simplifications = []simplification{
	func(c *scenario.Case, i int) (bool, bool) {
		more := i+1 < c.Steps
		c.Steps = i + 1
		return true, more
	},
	func(c *scenario.Case, i int) (bool, bool) { return remove(&c.Outages, i) },
	func(c *scenario.Case, i int) (bool, bool) {
		return removeWithOutages(c, "storages", &c.Storages, nil, i)
	},
	func(c *scenario.Case, i int) (bool, bool) { return remove(&c.Demands, i) },
	func(c *scenario.Case, i int) (bool, bool) {
		return removeWithOutages(c, "supplies", &c.Supplies, nil, i)
	},
	func(c *scenario.Case, i int) (bool, bool) {
		return removeWithOutages(c, "valves", &c.Network.Valves, &c.ValveAvailable, i)
	},
	func(c *scenario.Case, i int) (bool, bool) {
		return removeWithOutages(c, "pipes", &c.Network.Pipes, &c.PipeAvailable, i)
	},
	func(c *scenario.Case, i int) (bool, bool) {
		return removeWithOutages(c, "compressors", &c.Network.Compressors, &c.CompressorAvailable, i)
	},
	removeLoneNode,
	func(c *scenario.Case, i int) (bool, bool) {
		return plain(c.Network.Nodes, i, func(n *physics.Node) { n.Elevation = 0 }, func(n *physics.Node) { n.Loss = 0 })
	},
	func(c *scenario.Case, i int) (bool, bool) {
		return plain(c.Network.Pipes, i, func(p *physics.Pipe) { p.OneWay = false }, func(p *physics.Pipe) { p.LossCoefficient = 0 })
	},
	func(c *scenario.Case, i int) (bool, bool) {
		type unit = physics.Compressor
		return plain(c.Network.Compressors, i, func(u *unit) { u.HeadCurve = nil }, func(u *unit) { u.PowerMax = unlimited },
			func(u *unit) { u.FlowMin = 0 }, func(u *unit) { u.FlowMax = unlimited }, func(u *unit) { u.MinUp, u.MinDown = 0, 0 },
			func(u *unit) { u.GasDriven, u.LossFraction = false, 0 }, func(u *unit) { u.StartCost, u.StopCost, u.RunningCost = 0, 0, 0 })
	},
}

func remove[T any](list *[]T, i int) (changed, more bool) {
	if i >= len(*list) {
		return false, false
	}
	*list = slices.Delete(*list, i, i+1)
	return true, true
}

func removeWithOutages[T any](c *scenario.Case, section string, list *[]T, available *[]scenario.Profile, i int) (changed, more bool) {
	if available != nil {
		remove(available, i)
	}
	c.Outages = slices.DeleteFunc(c.Outages, func(o scenario.Outage) bool { return o.Section == section && o.Element == i })
	for k, o := range c.Outages {
		if o.Section == section && o.Element > i {
			c.Outages[k].Element--
		}
	}
	return remove(list, i)
}

// plain counts through every edit of every element.
func plain[T comparable](list []T, i int, edits ...func(*T)) (changed, more bool) {
	if i >= len(list)*len(edits) {
		return false, false
	}
	element := &list[i/len(edits)]
	before := *element
	edits[i%len(edits)](element)
	return *element != before, true
}

func removeLoneNode(c *scenario.Case, node int) (changed, more bool) {
	network := &c.Network
	if node >= len(network.Nodes) || len(network.Nodes) == 1 {
		return false, false
	}
	lone := true
	renumber := func(references ...*int) {
		for _, reference := range references {
			lone = lone && *reference != node
			if *reference > node {
				*reference--
			}
		}
	}
	for i := range network.Pipes {
		renumber(&network.Pipes[i].From, &network.Pipes[i].To)
	}
	for i := range network.Compressors {
		renumber(&network.Compressors[i].From, &network.Compressors[i].To)
	}
	for i := range network.Valves {
		renumber(&network.Valves[i].From, &network.Valves[i].To)
	}
	for i := range c.Supplies {
		renumber(&c.Supplies[i].Node)
	}
	for i := range c.Demands {
		renumber(&c.Demands[i].Node)
	}
	for i := range c.Storages {
		renumber(&c.Storages[i].Node)
	}
	remove(&network.Nodes, node)
	return lone, true
}
