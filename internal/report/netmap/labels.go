package netmap

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"h2flow/internal/report/chart"
)

const (
	labelSize  = 12
	labelWidth = 150
	mostLabels = 500
)

// zooms are the scales at which more labels are let in, from a phone's to a close look.
var zooms = []float64{0.3, 0.42, 0.55, 0.75, 1, 1.5, 2.2, 3.2, 5, 8, 13, 20}

// label is a text beside a point. It keeps its size as the map is scaled, and shows from Zoom on.
type label struct {
	Text string
	At   r2.Vec
	// Offset leads to the middle of the text.
	Offset r2.Vec
	Zoom   float64
	OnLink bool

	rank  int
	width float64
}

func (l *label) box(zoom float64) r2.Box {
	middle, half := r2.Add(r2.Scale(zoom, l.At), l.Offset), r2.Vec{X: l.width/2 + 2, Y: labelSize/2 + 1}
	return r2.Box{Min: r2.Sub(middle, half), Max: r2.Add(middle, half)}
}

func overlap(a, b r2.Box) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

// placeLabels gives each label the least zoom, and a side, at which it hides no other label and no node. It
// takes the side that crosses fewest links. A label of rank Urgent may hide nodes.
func (d *drawing) placeLabels(wanted []label, radius float64) {
	slices.SortStableFunc(wanted, func(a, b label) int { return cmp.Compare(b.rank, a.rank) })
	wanted = wanted[:min(len(wanted), mostLabels)]
	for i := range wanted {
		wanted[i].Text = chart.Fit(wanted[i].Text, labelSize, labelWidth)
		wanted[i].width = chart.TextWidth(wanted[i].Text, labelSize)
	}
	for _, zoom := range zooms {
		wanted = slices.DeleteFunc(wanted, func(l label) bool {
			x, y := l.width/2+radius+5, labelSize/2+radius+4
			best, fewest := l, -1
			for _, l.Offset = range []r2.Vec{{Y: -y}, {Y: y}, {X: x}, {X: -x}, {X: x - 4, Y: 4 - y}, {X: 4 - x, Y: y - 4}, {X: x - 4, Y: y - 4}, {X: 4 - x, Y: 4 - y}} {
				if !d.isFree(&l, zoom, radius) {
					continue
				}
				if crossed := d.crossings(l.box(max(zoom, 1)), max(zoom, 1)); fewest < 0 || crossed < fewest {
					best, fewest = l, crossed
				}
			}
			if fewest >= 0 {
				best.Zoom = zoom
				d.Labels = append(d.Labels, best)
			}
			return fewest >= 0
		})
	}
}

func (d *drawing) isFree(l *label, zoom, radius float64) bool {
	if box := l.box(zoom); zoom <= 1 && (box.Min.X < 0 || box.Min.Y < 0 || box.Max.X > d.Width*zoom || box.Max.Y > d.Height*zoom) {
		return false
	}
	// A label stays as the map grows, so it must be free at the scales that are usually seen as well.
	for _, zoom := range zooms[slices.Index(zooms, zoom) : max(slices.Index(zooms, zoom), slices.Index(zooms, 1))+1] {
		box := l.box(zoom)
		if slices.ContainsFunc(d.Labels, func(other label) bool { return overlap(box, other.box(zoom)) }) {
			return false
		}
		if l.rank < Urgent && slices.ContainsFunc(d.Nodes, func(n mark) bool {
			x, y := n.At.X*zoom, n.At.Y*zoom
			return overlap(box, r2.NewBox(x-radius, y-radius, x+radius, y+radius))
		}) {
			return false
		}
	}
	return true
}

// crossings counts the links that pass through a box.
func (d *drawing) crossings(box r2.Box, zoom float64) (count int) {
	for _, link := range d.Links {
		a, b := r2.Scale(zoom, link.From), r2.Scale(zoom, link.To)
		if !overlap(box, r2.NewBox(a.X, a.Y, b.X, b.Y)) {
			continue
		}
		left := 0
		for _, corner := range box.Vertices() {
			if r2.Cross(r2.Sub(b, a), r2.Sub(corner, a)) > 0 {
				left++
			}
		}
		if left%4 != 0 {
			count++
		}
	}
	return count
}
