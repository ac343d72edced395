// Package netmap draws a network as SVG, with one quantity as the colour of its nodes and another as the width
// and colour of its links, and marks single elements. It also packs the quantities' other frames for the page's script, which repaints and zooms.
package netmap

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// Map is a network with its quantities.
type Map struct {
	// ID is unique on the page.
	ID            string
	Nodes         []Node
	Links         []Link
	Colour, Width Quantity
	// Loading names the links' colour, which is Width as a share of their Limits.
	Loading string
	// Disc is drawn around the nodes where it is above zero. It may have no frames.
	Disc Quantity
	// Flags are called FlagName, and Raised lists those of each frame, or is nil.
	FlagName string
	Flags    []Flag
	Raised   [][]int
	// Frame is the one that is drawn.
	Frame int
	// Undirected says that Width has no direction, and so no arrows.
	Undirected bool
	// Geographic says that the nodes' positions come from Project.
	Geographic bool
}

// Quantity has a value for each frame and each node or link. NaN is unknown.
type Quantity struct {
	Name, Unit string
	Frames     [][]float64
}

// Role is what a node is drawn as.
type Role int

// The roles, from the least to the most telling.
const (
	Junction Role = iota
	Demand
	Storage
	Station
	Supply
)

// Urgent is the rank of a name that is shown even where the map is crowded.
const Urgent = 100

// Node is a point of the map.
type Node struct {
	ID string
	// At is nil for a node that is to be placed automatically.
	At   *r2.Vec
	Role Role
	// Rank says which names are kept where not all fit: the higher.
	Rank int
	// Floor is the value of Colour at or below which the node is ringed.
	Floor float64
	// Detail is shown with its value.
	Detail string
}

// Link joins two nodes. A positive value points from From to To.
type Link struct {
	ID, Kind string
	From, To int
	// Label is written beside it.
	Label string
	// Limits are the most that Width may be along the link and against it, or zero where there is no such figure.
	Limits [2]float64
}

// The kinds of link that have a sign of their own.
const (
	Compressor = "compressor"
	Valve      = "valve"
)

// span is the range of a quantity's known values for some elements. It is empty, with low above high, if there are none.
func (q Quantity) span(first, end int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, frame := range q.Frames {
		for _, value := range frame[first:end] {
			if !math.IsNaN(value) {
				low, high = min(low, value), max(high, value)
			}
		}
	}
	return low, high
}
