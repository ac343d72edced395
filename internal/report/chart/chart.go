// Package chart draws the report's figures with gonum/plot, as SVG that stands alone: legend, axes and units
// are all inside it. A chart is laid out anew for each width, so its text is as large on a phone as on a laptop.
package chart

import (
	"bytes"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is some series on a pair of axes. Later series are drawn over earlier ones.
type Chart struct {
	X, Y   Axis
	Series []Series
	// Height is that of the plot without its legend and names. Zero gives the usual one.
	Height float64
	// Gutter is the least room left of the plot, for charts that must line up.
	Gutter float64
}

const (
	usualHeight = 250
	rowHeight   = 34
	axisHeight  = 44
)

// Add appends series.
func (c *Chart) Add(series ...Series) { c.Series = append(c.Series, series...) }

// SVG draws the chart at a width in pixels.
func (c *Chart) SVG(width float64) string {
	height := c.Height
	if height == 0 {
		if height = usualHeight; c.Y.Names != nil {
			height = axisHeight + 16 + rowHeight*float64(len(c.Y.Names))
		}
	}
	p := plot.New()
	p.BackgroundColor = nil
	x, y := c.extents()
	c.Y.apply(&p.Y, y, height-axisHeight, true, width)
	c.X.apply(&p.X, x, width-40-float64(largestLabel(&p.Y).X), false, width)
	if c.X.Names != nil {
		height += float64(largestLabel(&p.X).Y)
	}
	p.Add(grid{upright: c.Y.Names != nil})
	for i := range c.Series {
		p.Add(&c.Series[i])
	}

	keys, legendHeight := layLegend(c.Series, vg.Length(width))
	canvas := vgsvg.New(vg.Length(width), vg.Length(height)+legendHeight)
	whole := draw.New(canvas)
	drawLegend(whole, keys)
	area := draw.Crop(whole, 2, -12, 3, -legendHeight-6)
	area.Min.X += max(0, vg.Length(c.Gutter)-p.DataCanvas(area).Min.X)
	p.Draw(area)

	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a buffer does not fail
	svg := out.String()
	return portable.Replace(svg[strings.Index(svg, "<svg"):])
}

// portable names fonts of the same widths for readers without Liberation, and rounds the corners of lines.
// Each pattern has a quote or a bracket, which escaped text cannot have.
var portable = strings.NewReplacer(
	`<svg `, `<svg font-family="`+Fonts+`" stroke-linejoin="round" `,
	`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`,
)

// extent is the range of some finite values.
type extent struct{ low, high float64 }

func (e *extent) cover(values []float64) {
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

func (c *Chart) extents() (x, y extent) {
	x = extent{math.Inf(1), math.Inf(-1)}
	y = x
	for _, s := range c.Series {
		x.cover(s.X)
		x.cover(s.X2)
		if s.Stretch == 0 {
			y.cover(s.Y)
			y.cover(s.Y2)
		}
	}
	others, size := y, max(y.high, 0)-min(y.low, 0)
	for _, s := range c.Series {
		for _, v := range s.Y {
			if s.Stretch > 0 && v >= others.low-s.Stretch*size && v <= others.high+s.Stretch*size {
				y.cover([]float64{v})
			}
		}
	}
	return x, y
}

// grid rules the plot at the ticks of its axis of values.
type grid struct{ upright bool }

func (g grid) Plot(c draw.Canvas, p *plot.Plot) {
	style := draw.LineStyle{Color: color.NRGBA{0xe4, 0xe8, 0xed, 0xff}, Width: 1}
	toX, toY := p.Transforms(&c)
	if g.upright {
		for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
			c.StrokeLine2(style, toX(tick.Value), c.Min.Y, toX(tick.Value), c.Max.Y)
		}
		return
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		c.StrokeLine2(style, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
	}
}
