package netmap

import (
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"h2flow/internal/report/chart"
)

//go:embed map.svg
var source string

var picture = template.Must(template.New("map").Funcs(template.FuncMap{
	"n":   func(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100, 'f', -1, 64) },
	"add": func(a, b float64) float64 { return a + b },
}).Parse(source))

const (
	fullWidth, fullHeight = 920, 620
	// A map of more than crowd nodes may be taller, so that a tall country fills the width too.
	crowd, crowdedHeight = 60, 1150
	marginX, marginY     = 64, 42
	longestLink          = 240
	arrowRoom            = 26
	unknownColour        = "#ffffff"
)

// drawing is a map laid out in pixels.
type drawing struct {
	ID            string
	Width, Height float64
	Nodes         []mark
	Links         []stroke
	Labels        []label
	Flags, Discs  []halo
	Key           legend
}

type mark struct {
	At          r2.Vec
	Shape, Fill string
	Ringed      bool
}

type stroke struct {
	From, Middle, To r2.Vec
	Width            float64
	Colour           string
	// Sign is the marker at its middle, and Kind that which it has wherever there is room.
	Sign, Kind string
}

// Drawn is a finished map.
type Drawn struct {
	SVG  string
	Data Data
	// Arranged says that the nodes were placed automatically.
	Arranged bool
	// Nudged says that some were moved apart.
	Nudged bool
}

// Draw lays the map out and draws its Frame.
func (m *Map) Draw() (Drawn, error) {
	at, own := m.place()
	d := &drawing{ID: m.ID}
	pixelsPerUnit := d.fit(at, len(m.Links))
	crowding := min(1, max(0.36, math.Sqrt(90/float64(len(at)))))
	data := Data{
		Nodes: pack(m.Colour, len(m.Nodes)), Links: pack(m.Width, len(m.Links)), Frame: m.Frame, Palette: palette,
		Thinnest: 2.8 * math.Sqrt(crowding), Thickest: 11 * math.Sqrt(crowding), ArrowRoom: arrowRoom, Overhang: overhang,
	}
	if m.Undirected {
		data.ArrowRoom = math.MaxFloat32
	}
	radius := 7 * max(0.36, math.Pow(crowding, 1.4))
	nudged := m.nudge(at, radius)
	wanted := slices.Concat(d.drawNodes(m, at, radius, &data), d.drawLinks(m, at, &data), d.drawFlags(m, at, &data))
	d.drawDiscs(m, at, &data)
	d.placeLabels(wanted, radius)
	if d.Key = m.legend(&data, d.Width); own && m.Geographic {
		km := chart.RoundStep(50 / pixelsPerUnit)
		d.Key.Distance, d.Key.DistanceLength = strconv.FormatFloat(km, 'g', 3, 64)+" km", km*pixelsPerUnit
	}
	var svg strings.Builder
	err := picture.Execute(&svg, struct {
		*drawing
		Fonts, FlagColour, DiscColour string
		Outline                       float64
	}{d, chart.Fonts, flagColour, discColour, 0.8 * math.Sqrt(radius/7)})
	return Drawn{svg.String(), data, !own, nudged}, err
}

// fit turns positions into pixels, and sizes the drawing to them.
func (d *drawing) fit(at []r2.Vec, links int) (pixelsPerUnit float64) {
	box := bounds(at)
	size, height := box.Size(), float64(fullHeight)
	if len(at) > crowd {
		height = crowdedHeight
	}
	if size.X+size.Y > 0 {
		pixelsPerUnit = min((fullWidth-2*marginX)/size.X, (height-2*marginY)/size.Y, longestLink*float64(max(1, links))/r2.Norm(size))
	}
	d.Width, d.Height = max(330, size.X*pixelsPerUnit+2*marginX), max(120, size.Y*pixelsPerUnit+2*marginY)
	for i, p := range at {
		from := r2.Scale(pixelsPerUnit, r2.Sub(p, box.Center()))
		at[i] = r2.Vec{X: d.Width/2 + from.X, Y: d.Height/2 - from.Y}
	}
	return pixelsPerUnit
}

func (d *drawing) drawNodes(m *Map, at []r2.Vec, radius float64, data *Data) (names []label) {
	low, high := m.Colour.span(0, len(m.Nodes))
	if low > high {
		low, high = 0, 0
	} else {
		if high-low < 1e-6 {
			low, high = low-1, high+1
		}
		step := chart.RoundStep((high - low) / 10)
		low, high = math.Floor(low/step+1e-6)*step, math.Ceil(high/step-1e-6)*step
	}
	data.Nodes.Low, data.Nodes.High = low, high
	for i, node := range m.Nodes {
		value, fill := m.Colour.Frames[m.Frame][i], unknownColour
		if !math.IsNaN(value) {
			fill = palette[int(math.Round((value-low)/(high-low)*float64(len(palette)-1)))]
		}
		d.Nodes = append(d.Nodes, mark{at[i], shape(node.Role, radius), fill, value <= node.Floor})
		data.Nodes.describe(node.ID, node.Detail)
		data.Floors = append(data.Floors, float64(float32(node.Floor)))
		names = append(names, label{Text: node.ID, At: at[i], rank: node.Rank + int(node.Role)})
	}
	return names
}

func (d *drawing) drawLinks(m *Map, at []r2.Vec, data *Data) (labels []label) {
	if low, high := m.Width.span(0, len(m.Links)); low <= high {
		data.Links.High = max(-low, high)
	}
	data.Loading, data.FullLoading, data.LinkPalette = m.Loading, m.fullLoading(), linkPalette
	pair := func(link Link) [2]int { return [2]int{min(link.From, link.To), max(link.From, link.To)} }
	parallel, drawn := map[[2]int]int{}, map[[2]int]int{}
	for _, link := range m.Links {
		parallel[pair(link)]++
	}
	for i, link := range m.Links {
		ends := pair(link)
		s := stroke{From: at[link.From], To: at[link.To], Middle: r2.Scale(0.5, r2.Add(at[link.From], at[link.To])), Width: data.Thinnest}
		along := r2.Sub(at[ends[1]], at[ends[0]])
		if length := r2.Norm(along); length > 0 {
			aside := (float64(drawn[ends]) - float64(parallel[ends]-1)/2) * min(1.5*data.Thickest, length/3)
			s.Middle = r2.Add(s.Middle, r2.Scale(aside/length, r2.Vec{X: -along.Y, Y: along.X}))
		}
		drawn[ends]++
		if value := m.Width.Frames[m.Frame][i]; math.Abs(value) > data.Links.High/1e4 {
			s.Width += math.Abs(value) / data.Links.High * (data.Thickest - data.Thinnest)
			if r2.Norm(along) >= data.ArrowRoom {
				s.Sign = map[bool]string{true: "along", false: "against"}[value > 0]
			}
		}
		if slices.Contains([]string{Compressor, Valve}, link.Kind) {
			s.Sign, s.Kind = link.Kind, link.Kind
		}
		if loading := m.loading(m.Frame, i) / data.FullLoading; !math.IsNaN(loading) {
			s.Colour = linkPalette[int(math.Round(min(1, loading)*float64(len(linkPalette)-1)))]
		}
		d.Links, data.Limits = append(d.Links, s), append(data.Limits, [2]float32{float32(link.Limits[0]), float32(link.Limits[1])})
		data.Links.describe(link.ID, link.Kind)
		if link.Label != "" {
			labels = append(labels, label{Text: link.Label, At: s.Middle, OnLink: true, rank: -1})
		}
	}
	return labels
}

// shape is the outline of a node around the origin.
func shape(role Role, r float64) string {
	switch role {
	case Supply:
		return fmt.Sprintf("M0 %.1fL%.1f %.1fH%.1fZ", -1.5*r, 1.4*r, r, -1.4*r)
	case Storage:
		return fmt.Sprintf("M%.1[1]f %.1[1]fH%.1[2]fV%.1[2]fH%.1[1]fZ", -r, r)
	case Station:
		return fmt.Sprintf("M0 %.1[1]fL%.1[2]f 0L0 %.1[2]fL%.1[1]f 0Z", -1.6*r, 1.6*r)
	case Junction:
		r = max(0.68*r, 2)
	}
	return fmt.Sprintf("M%.1[1]f 0A%.1[2]f %.1[2]f 0 0 0 %.1[2]f 0A%.1[2]f %.1[2]f 0 0 0 %.1[1]f 0", -r, r)
}
