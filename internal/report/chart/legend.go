package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow   = 19
	swatchWidth = 22
)

// key is an entry of the legend, placed from the top left.
type key struct {
	series *Series
	name   string
	x, y   vg.Length
}

// layLegend runs the entries in rows above the plot. plot.Legend is a column inside it, where it hides data.
func layLegend(series []Series, width vg.Length) (keys []key, height vg.Length) {
	var x vg.Length
	for i := range series {
		if series[i].Name == "" {
			continue
		}
		name := Fit(series[i].Name, tickSize, min(float64(width)-2*swatchWidth, 260))
		room := swatchWidth + 6 + vg.Length(TextWidth(name, tickSize))
		if len(keys) == 0 || x+room > width {
			x, height = 2, height+legendRow
		}
		keys = append(keys, key{&series[i], name, x, height - legendRow/2})
		x += room + 16
	}
	return keys, height + 4
}

func drawLegend(c draw.Canvas, keys []key) {
	style := textStyle(tickSize, Ink)
	for _, k := range keys {
		left, right, y := k.x, k.x+swatchWidth, c.Max.Y-k.y
		var swatch vg.Path
		sample := *k.series
		switch sample.Shape {
		case Line, Strokes:
			sample.Size = min(float64(sample.size()), 6)
			trace(&swatch, []vg.Point{{X: left, Y: y}, {X: right, Y: y}})
		case Dots:
			swatch = dots([]vg.Point{{X: right - 6, Y: y}}, max(3, sample.size()))
		default:
			swatch = vg.Rectangle{Min: vg.Point{X: left + 6, Y: y - 5}, Max: vg.Point{X: right, Y: y + 5}}.Path()
		}
		sample.paint(c, swatch)
		c.FillText(style, vg.Point{X: right + 6, Y: y - 4}, k.name)
	}
}
