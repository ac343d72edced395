package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Shape is how a series is drawn.
type Shape int

const (
	// Line joins the points (X, Y). A NaN leaves a gap.
	Line Shape = iota
	// Band fills between Y and Y2 along X.
	Band
	// Bars fills the rectangles from (X, Y) to (X2, Y2).
	Bars
	// Strokes joins each (X, Y) to its (X2, Y2). An infinite value stands for the edge of the plot.
	Strokes
	// Dots marks the points (X, Y).
	Dots
)

// Series is one thing drawn in one colour.
type Series struct {
	Shape Shape
	// Name is its entry in the legend, if any.
	Name         string
	Colour       color.NRGBA
	Dash         Dash
	X, Y, X2, Y2 []float64
	// Size is the width of a line or the radius of a dot. Zero gives the usual one.
	Size float64
	// Stretch is set for limits, which may be far off. They stretch the Y axis by at most this share of the other
	// series' size, and are not drawn beyond it.
	Stretch float64
}

// Upright is a line across the plot at a value of X.
func Upright(name string, x float64, colour color.NRGBA, dash Dash) Series {
	return Series{Shape: Strokes, Name: name, Colour: colour, Dash: dash, Size: 1.2,
		X: []float64{x}, X2: []float64{x}, Y: []float64{math.Inf(-1)}, Y2: []float64{math.Inf(1)}}
}

// Level is a line across the plot at a value of Y.
func Level(name string, y float64, colour color.NRGBA, dash Dash) Series {
	s := Upright(name, y, colour, dash)
	s.X, s.X2, s.Y, s.Y2 = s.Y, s.Y2, s.X, s.X2
	return s
}

// Point adds a point to a Line or to Dots.
func (s *Series) Point(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// Gap lifts the pen of a Line.
func (s *Series) Gap() { s.Point(math.NaN(), math.NaN()) }

// Between adds a point to a Band.
func (s *Series) Between(x, low, high float64) {
	s.Point(x, low)
	s.Y2 = append(s.Y2, high)
}

// Span adds a bar or a stroke.
func (s *Series) Span(x, y, x2, y2 float64) {
	s.Between(x, y, y2)
	s.X2 = append(s.X2, x2)
}

func (s *Series) size() vg.Length {
	switch {
	case s.Size > 0:
		return vg.Length(s.Size)
	case s.Shape == Dots:
		return 2.8
	}
	return 1.7
}

func (s *Series) lineStyle() draw.LineStyle {
	return draw.LineStyle{Color: s.Colour, Width: s.size(), Dashes: dashes[int(s.Dash)%len(dashes)]}
}

// Plot implements plot.Plotter. The whole series is one path, which keeps the file small.
func (s *Series) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	tenth := func(v vg.Length) vg.Length { return vg.Length(math.Round(float64(v)*10) / 10) }
	place := func(xs, ys []float64) []vg.Point {
		points := make([]vg.Point, len(ys))
		for i, y := range ys {
			if s.Stretch > 0 && (y < p.Y.Min || y > p.Y.Max) {
				y = math.NaN()
			}
			points[i] = vg.Point{X: tenth(toX(min(max(xs[i], p.X.Min), p.X.Max))), Y: tenth(toY(min(max(y, p.Y.Min), p.Y.Max)))}
		}
		return points
	}
	var path vg.Path
	switch points := place(s.X, s.Y); s.Shape {
	case Line:
		trace(&path, thin(points))
	case Band:
		back := thin(place(s.X, s.Y2))
		slices.Reverse(back)
		trace(&path, append(thin(points), back...))
	case Bars:
		for i, b := range place(s.X2, s.Y2) {
			a := points[i]
			trace(&path, []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}})
		}
	case Strokes:
		for i, b := range place(s.X2, s.Y2) {
			if !isGap(points[i]) && !isGap(b) {
				trace(&path, []vg.Point{points[i], b})
			}
		}
	case Dots:
		path = dots(points, s.size())
	}
	s.paint(c, path)
}

func (s *Series) paint(c draw.Canvas, path vg.Path) {
	switch {
	case len(path) == 0:
	case s.Shape == Line || s.Shape == Strokes:
		c.SetLineStyle(s.lineStyle())
		c.Stroke(path)
	default:
		c.SetColor(s.Colour)
		c.Fill(path)
	}
}

func isGap(p vg.Point) bool { return math.IsNaN(float64(p.X + p.Y)) }

// trace adds lines through some points, without those that lie inside a level run.
func trace(path *vg.Path, points []vg.Point) {
	for i, p := range points {
		switch {
		case isGap(p):
		case i == 0 || isGap(points[i-1]):
			path.Move(p)
		case i+1 < len(points) && points[i-1].Y == p.Y && points[i+1].Y == p.Y && (points[i-1].X <= p.X) == (p.X <= points[i+1].X):
		default:
			path.Line(p)
		}
	}
}

// dots leaves out each dot that another hides.
func dots(points []vg.Point, radius vg.Length) (path vg.Path) {
	taken := map[[2]int]bool{}
	for _, p := range points {
		if cell := [2]int{int(p.X / radius), int(p.Y / radius)}; !isGap(p) && !taken[cell] {
			taken[cell] = true
			path.Move(vg.Point{X: p.X + radius, Y: p.Y})
			path.Arc(p, radius, 0, 2*math.Pi)
		}
	}
	return path
}

// thin keeps, of the points that follow one another in a column one pixel wide, the first, the lowest, the
// highest and the last. The line then covers the same pixels, and no peak is lost.
func thin(points []vg.Point) (kept []vg.Point) {
	for first := 0; first < len(points); {
		low, high, last := first, first, first
		for next := first + 1; next < len(points) && !isGap(points[last]) && !isGap(points[next]) && int(points[next].X) == int(points[first].X); next++ {
			if last = next; points[next].Y < points[low].Y {
				low = next
			} else if points[next].Y > points[high].Y {
				high = next
			}
		}
		for _, i := range slices.Compact([]int{first, min(low, high), max(low, high), last}) {
			kept = append(kept, points[i])
		}
		first = last + 1
	}
	return kept
}
