package netmap

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"h2flow/internal/report/chart"
)

// Flag singles out an element: some links, or with none a node.
type Flag struct {
	// Text says what it is. With a Label it is marked in every frame, and not only where it is raised.
	Text, Label string
	Links       []int
	Node        int
}

// The widths of a flag's halo and of the discs of shortfalls, in pixels at any zoom.
const (
	linkHalo, nodeHalo     = 17, 30
	leastDisc, largestDisc = 16, 46
	loweredOpacity         = 0.35
	raisedOpacity          = 0.85
)

// halo is a wide stroke under an element.
type halo struct {
	Path           string
	Width, Opacity float64
	Node           int
}

func dot(at r2.Vec) string { return fmt.Sprintf("M%.2f %.2fh.01", at.X, at.Y) }

func (d *drawing) drawFlags(m *Map, at []r2.Vec, data *Data) (labels []label) {
	data.Raised = m.Raised
	for _, flag := range m.Flags {
		h, middle := halo{Path: dot(at[flag.Node]), Width: nodeHalo}, at[flag.Node]
		if len(flag.Links) > 0 {
			var path strings.Builder
			for _, i := range flag.Links {
				s := &d.Links[i]
				fmt.Fprintf(&path, "M%.2f %.2f %.2f %.2f %.2f %.2f", s.From.X, s.From.Y, s.Middle.X, s.Middle.Y, s.To.X, s.To.Y)
			}
			h, middle = halo{Path: path.String(), Width: linkHalo}, d.Links[flag.Links[len(flag.Links)/2]].Middle
		}
		if flag.Label != "" {
			h.Opacity = loweredOpacity
			labels = append(labels, label{Text: flag.Label, At: middle, Flagged: true, rank: 2*Urgent + len(m.Flags) - len(d.Flags)})
		}
		d.Flags, data.Flags = append(d.Flags, h), append(data.Flags, flagData{chart.Printable(flag.Text), h.Opacity})
	}
	if m.Raised != nil {
		for _, i := range m.Raised[m.Frame] {
			d.Flags[i].Opacity = raisedOpacity
		}
	}
	return labels
}

// drawDiscs gives a disc to each node that has a value of Disc in any frame.
func (d *drawing) drawDiscs(m *Map, at []r2.Vec, data *Data) {
	_, high := m.Disc.span(0, len(m.Nodes))
	if !(high > 0) {
		return
	}
	data.Discs = new(pack(m.Disc, len(m.Nodes)))
	data.Discs.Low, data.Discs.High, data.LeastDisc, data.LargestDisc = 0, high, leastDisc, largestDisc
	for i := range m.Nodes {
		if _, most := m.Disc.span(i, i+1); most > 0 {
			disc := halo{Path: dot(at[i]), Node: i}
			if value := m.Disc.Frames[m.Frame][i]; value > 0 {
				disc.Width = leastDisc + (largestDisc-leastDisc)*math.Sqrt(value/high)
			}
			d.Discs = append(d.Discs, disc)
		}
	}
}

// loading is a link's value as a share of its limit in that direction, or NaN.
func (m *Map) loading(frame, link int) float64 {
	value, limit := m.Width.Frames[frame][link], m.Links[link].Limits[0]
	if value < 0 {
		value, limit = -value, m.Links[link].Limits[1]
	}
	if !(limit > 0) {
		return math.NaN()
	}
	return value / limit
}

// fullLoading is the top of the links' scale of colour: the highest loading, up to the next tenth.
func (m *Map) fullLoading() (full float64) {
	for frame := range m.Width.Frames {
		for link := range m.Links {
			if loading := m.loading(frame, link); loading > full {
				full = loading
			}
		}
	}
	return min(1, math.Ceil(10*full-1e-6)/10)
}
