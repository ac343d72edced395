package scenario

import (
	"math"
	"strconv"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/schema"
	"h2flow/physics"
)

// segments is how many pieces a pipe is cut into. It goes by the length as written, so that every scenario
// has the same elements.
func (d *definition) segments(pipe *schema.Record) float64 {
	options := d.root.Group("physics")
	if !options.Has("max_segment") {
		return 1
	}
	return max(1, math.Ceil(pipe.SI("length", d.gas)/options.SI("max_segment", d.gas)*(1-conversionError)))
}

// pieces is segments as a count. In a case that is refused for its lengths it is still a small positive one.
func (d *definition) pieces(pipe *schema.Record) int {
	if count := d.segments(pipe); count <= casefile.MaxElements {
		return int(count)
	}
	return 1
}

// cutPipes puts the segments line/1 to line/n in place of a long pipe. The node after segment i is line/i too.
func (d *definition) cutPipes(network *physics.Network) {
	if !d.root.Group("physics").Has("max_segment") {
		return
	}
	nodeIDs, pipeIDs := takenIDs{}, takenIDs{}
	for _, node := range network.Nodes {
		nodeIDs[node.ID] = true
	}
	for _, pipe := range network.Pipes {
		pipeIDs[pipe.ID] = true
	}
	var pipes []physics.Pipe
	for i, whole := range network.Pipes {
		count := d.pieces(d.root.List("pipes")[i])
		if count == 1 {
			pipes = append(pipes, whole)
			continue
		}
		segment := whole
		segment.Length /= float64(count)
		segment.LossCoefficient /= float64(count)
		for n := 1; n <= count; n++ {
			id := whole.ID + "/" + strconv.Itoa(n)
			segment.ID, segment.To = pipeIDs.take(id), whole.To
			if n < count {
				node := between(network.Nodes[whole.From], network.Nodes[whole.To], float64(n)/float64(count))
				node.ID, segment.To = nodeIDs.take(id), len(network.Nodes)
				network.Nodes = append(network.Nodes, node)
			}
			pipes = append(pipes, segment)
			segment.From = segment.To
		}
	}
	network.Pipes = pipes
}

// between is the node at a share of the way along a pipe. In steady flow the square of pressure is linear.
func between(a, b physics.Node, share float64) physics.Node {
	along := func(from, to float64) float64 { return from + share*(to-from) }
	node := physics.Node{
		PMin: min(a.PMin, b.PMin), PMax: max(a.PMax, b.PMax), Elevation: along(a.Elevation, b.Elevation),
		PInitial: math.Sqrt(along(a.PInitial*a.PInitial, b.PInitial*b.PInitial)),
	}
	if a.Located && b.Located {
		node.Lat, node.Lon, node.Located = along(a.Lat, b.Lat), along(a.Lon, b.Lon), true
	}
	return node
}

// takenIDs holds the ids that are taken.
type takenIDs map[string]bool

func (taken takenIDs) take(id string) string {
	for taken[id] {
		id += "'"
	}
	taken[id] = true
	return id
}
