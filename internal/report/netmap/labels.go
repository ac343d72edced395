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
	boldWidth  = 1.08
	// On a crowded map names keep crowdedGap apart until it is enlarged, so that they do not bury the pipes.
	crowdedGap = 44
	// On a map of more nodes than this, the only room is at the rim, where names would be clutter.
	mostNamedAtOnce = 700
	// overhang is the room that the page's script adds above and below a map as it shrinks it to nothing.
	overhang = 30
)

// The scales at which labels come and go: from the usual one up to a close look, and down to a phone's.
var (
	closer  = []float64{1, 1.5, 2.2, 3.2, 5, 8, 13, 20}
	farther = []float64{0.85, 0.7, 0.55, 0.45, 0.35, 0.28}
)

// label is a text beside a point. It keeps its size as the map is scaled, and shows from Zoom on.
type label struct {
	Text string
	At   r2.Vec
	// Offset leads to the middle of the text.
	Offset r2.Vec
	Zoom   float64
	OnLink bool
	// Flagged is the label of a Flag.
	Flagged bool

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
// takes the side that crosses fewest links. On a crowded map, a label of rank Urgent may hide nodes.
func (d *drawing) placeLabels(wanted []label, radius float64) {
	slices.SortStableFunc(wanted, func(a, b label) int { return cmp.Compare(b.rank, a.rank) })
	wanted = wanted[:min(len(wanted), mostLabels)]
	for i := range wanted {
		wanted[i].Text = chart.Fit(wanted[i].Text, labelSize, labelWidth)
		if wanted[i].width = chart.TextWidth(wanted[i].Text, labelSize); wanted[i].Flagged {
			wanted[i].width *= boldWidth
		}
	}
	for _, zoom := range closer {
		wanted = slices.DeleteFunc(wanted, func(l label) bool {
			return (l.rank >= Urgent || float64(len(d.Nodes)) < mostNamedAtOnce*zoom*zoom) && d.placeLabel(l, zoom, radius)
		})
	}
	before := 1.0
	for _, zoom := range farther {
		for i := range d.Labels {
			if l := &d.Labels[i]; l.Zoom == before && d.isFree(l, zoom, radius*zoom) {
				l.Zoom = zoom
			}
		}
		before = zoom
	}
}

func (d *drawing) placeLabel(l label, zoom, radius float64) bool {
	x, y := l.width/2+1.4*radius+3, labelSize/2+1.5*radius+2
	if l.Flagged {
		x, y = x+linkHalo/3, y+linkHalo/3
	}
	if l.OnLink {
		y = -y // names go above, figures below
	}
	best, fewest := l, -1
	for _, l.Offset = range []r2.Vec{{Y: -y}, {Y: y}, {X: x}, {X: -x}, {X: x - 6, Y: -0.8 * y}, {X: 6 - x, Y: 0.8 * y}, {X: x - 6, Y: 0.8 * y}, {X: 6 - x, Y: -0.8 * y}} {
		if !d.isFree(&l, zoom, radius) {
			continue
		}
		if crossed := d.crossings(l.box(zoom), zoom); fewest < 0 || crossed < fewest {
			best, fewest = l, crossed
		}
	}
	if best.Zoom = zoom; fewest >= 0 {
		d.Labels = append(d.Labels, best)
	}
	return fewest >= 0
}

func (d *drawing) isFree(l *label, zoom, radius float64) bool {
	box := l.box(zoom)
	if over := overhang * (1 - zoom); zoom <= 1 && (box.Min.X < 0 || box.Min.Y < -over || box.Max.X > d.Width*zoom || box.Max.Y > d.Height*zoom+over) {
		return false
	}
	apart := box
	if len(d.Nodes) > crowd && l.rank < Urgent && zoom >= 1 {
		room := r2.Scale(1/(zoom*zoom), r2.Vec{X: crowdedGap, Y: crowdedGap})
		apart = r2.Box{Min: r2.Sub(box.Min, room), Max: r2.Add(box.Max, room)}
	}
	if slices.ContainsFunc(d.Labels, func(other label) bool { return other.Zoom <= zoom && overlap(apart, other.box(zoom)) }) {
		return false
	}
	return l.rank >= Urgent && len(d.Nodes) > mostNudged || l.Flagged && len(d.Nodes) > crowd || !slices.ContainsFunc(d.Nodes, func(n mark) bool {
		x, y := n.At.X*zoom, n.At.Y*zoom
		return overlap(box, r2.NewBox(x-radius, y-radius, x+radius, y+radius))
	})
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
