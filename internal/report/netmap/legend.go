package netmap

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"h2flow/internal/report/chart"
)

// palette runs through viridis, which is ordered in lightness, so it also reads in grey and for the colour-blind.
var palette = blend(48, [][3]float64{{68, 1, 84}, {70, 50, 127}, {54, 92, 141}, {39, 127, 142}, {31, 161, 135}, {74, 193, 109}, {160, 218, 57}, {253, 231, 37}})

func blend(count int, stops [][3]float64) (colours []string) {
	for i := range count {
		at := float64(i*(len(stops)-1)) / float64(count-1)
		from := min(int(at), len(stops)-2)
		colour := "#"
		for channel, value := range stops[from] {
			colour += fmt.Sprintf("%02x", int(math.Round(value+(at-float64(from))*(stops[from+1][channel]-value))))
		}
		colours = append(colours, colour)
	}
	return colours
}

// legend explains the map. It fits the width of a phone.
type legend struct {
	Height            float64
	Colour, Low, High string
	Stops             []stop
	Width, Widest     string
	WidthX            float64
	Thickest          float64
	Signs             []sign
	Distance          string
	DistanceLength    float64
}

type stop struct {
	Offset float64
	Colour string
}

// sign is a node's Shape or a link's Marker, with its meaning.
type sign struct {
	Name, Shape, Marker string
	Ringed              bool
	X, Y                float64
}

func (m *Map) legend(data *Data) (key legend) {
	brief := func(value float64) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 4, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	if data.Nodes.High > data.Nodes.Low {
		key.Colour, key.Low, key.High, key.WidthX = m.Colour.Name+" ("+m.Colour.Unit+")", brief(data.Nodes.Low), brief(data.Nodes.High), 180
		for i, colour := range palette {
			key.Stops = append(key.Stops, stop{float64(i) / float64(len(palette)-1), colour})
		}
	}
	if widest := data.Links.High; widest > 1e-9 {
		key.Width, key.Thickest = m.Width.Name+" ("+m.Width.Unit+")", data.Thickest
		key.Widest = chart.Fixed(widest, max(0, 2-int(math.Floor(math.Log10(widest)))))
	}
	x, y := 8.0, 58.0
	add := func(s sign) {
		width := chart.TextWidth(s.Name, labelSize) + 30
		if x+width > 300 {
			x, y = 8, y+19
		}
		s.X, s.Y, x = x, y, x+width
		key.Signs = append(key.Signs, s)
	}
	for _, role := range []Role{Supply, Demand, Storage, Station} {
		if slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.Role == role }) {
			add(sign{Name: [...]string{Supply: "supply", Demand: "demand", Storage: "storage", Station: "station"}[role], Shape: shape(role, 5)})
		}
	}
	for _, kind := range []string{Compressor, Valve} {
		if slices.ContainsFunc(m.Links, func(l Link) bool { return l.Kind == kind }) {
			add(sign{Name: kind, Marker: kind})
		}
	}
	if key.Colour != "" && slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.Floor > 0 }) {
		add(sign{Name: "at its lower limit", Shape: shape(Demand, 5), Ringed: true})
	}
	key.Height = y + 12
	return key
}
