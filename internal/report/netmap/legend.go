package netmap

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/report/chart"
)

// palette runs through viridis, which is ordered in lightness, so it also reads in grey and for the colour-blind.
var palette = blend(48, [][3]float64{{68, 1, 84}, {70, 50, 127}, {54, 92, 141}, {39, 127, 142}, {31, 161, 135}, {74, 193, 109}, {160, 218, 57}, {253, 231, 37}})

// linkPalette darkens from a pale blue through amber to a deep red.
var linkPalette = blend(32, [][3]float64{{122, 160, 198}, {232, 170, 60}, {214, 78, 30}, {110, 10, 40}})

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

// legend explains the map. The page's script lays its items out again for a narrow screen.
type legend struct {
	Height         float64
	Items          []item
	Distance       string
	DistanceLength float64
}

// item is a scale of colours or of widths, or else a sign: a node's Shape, a link's Marker, or a Halo of some colour.
type item struct {
	Name, Low, High     string
	Stops               []stop
	Thickest            float64
	Shape, Marker, Halo string
	Ringed              bool
	X, Y, Width, Height float64
}

type stop struct {
	Offset float64
	Colour string
}

func stops(colours []string) (all []stop) {
	for i, colour := range colours {
		all = append(all, stop{float64(i) / float64(len(colours)-1), colour})
	}
	return all
}

const (
	scaleWidth, scaleHeight, signHeight = 165, 48, 19
	flagColour, discColour              = "#b455d6", "#e0301e"
)

func (m *Map) legend(data *Data, room float64) (key legend) {
	var x, y, rowHeight float64
	add := func(it item) {
		if it.Width, it.Height = scaleWidth, scaleHeight; it.High == "" {
			it.Width, it.Height = 1.15*chart.TextWidth(it.Name, labelSize)+28, signHeight
		}
		if x+it.Width > room || it.Height < rowHeight {
			x, y = 0, y+rowHeight
		}
		it.X, it.Y, x, rowHeight = x, y, x+it.Width, it.Height
		key.Items, key.Height = append(key.Items, it), y+rowHeight+2
	}
	m.addScales(data, add)
	for _, role := range []Role{Supply, Demand, Storage, Station} {
		if slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.Role == role }) {
			add(item{Name: [...]string{Supply: "supply", Demand: "demand", Storage: "storage", Station: "station"}[role], Shape: shape(role, 5)})
		}
	}
	for _, kind := range []string{Compressor, Valve} {
		if slices.ContainsFunc(m.Links, func(l Link) bool { return l.Kind == kind }) {
			add(item{Name: kind, Marker: kind})
		}
	}
	if data.Nodes.High > data.Nodes.Low && slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.Floor > 0 }) {
		add(item{Name: "at its lower limit", Shape: shape(Demand, 5), Ringed: true})
	}
	if len(m.Flags) > 0 {
		add(item{Name: m.FlagName, Halo: flagColour})
	}
	if data.Discs != nil {
		add(item{Name: strings.ToLower(m.Disc.Name), Halo: discColour})
	}
	return key
}

func (m *Map) addScales(data *Data, add func(item)) {
	brief := func(value float64) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 4, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	if data.FullLoading > 0 {
		add(item{Name: m.Loading + " (%)", Low: "0", High: brief(100 * data.FullLoading), Stops: stops(linkPalette)})
	}
	if widest := data.Links.High; widest > 1e-9 {
		high := chart.Fixed(widest, max(0, 2-int(math.Floor(math.Log10(widest)))))
		add(item{Name: m.Width.Name + " (" + m.Width.Unit + ")", Low: "0", High: high, Thickest: data.Thickest})
	}
	if data.Nodes.High > data.Nodes.Low {
		add(item{Name: m.Colour.Name + " (" + m.Colour.Unit + ")", Low: brief(data.Nodes.Low), High: brief(data.Nodes.High), Stops: stops(palette)})
	}
}
