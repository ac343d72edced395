package netmap

import (
	"encoding/binary"
	"math"

	"h2flow/internal/report/chart"
)

// Data is what the page's script needs to repaint a map.
type Data struct {
	Nodes   packed    `json:"nodes"`
	Links   packed    `json:"links"`
	Floors  []float64 `json:"floors"`
	Frame   int       `json:"frame"`
	Palette []string  `json:"palette"`
	// Thinnest and Thickest are the widths of a link, and ArrowRoom the length that it needs for an arrow.
	Thinnest  float64 `json:"thinnest"`
	Thickest  float64 `json:"thickest"`
	ArrowRoom float64 `json:"arrowRoom"`
	Overhang  float64 `json:"overhang"`

	// A link's loading is its value over one of its Limits. LinkPalette runs from none to FullLoading.
	Loading     string       `json:"loading"`
	Limits      [][2]float32 `json:"limits"`
	FullLoading float64      `json:"fullLoading"`
	LinkPalette []string     `json:"linkPalette"`

	Discs       *packed    `json:"discs"`
	LeastDisc   float64    `json:"leastDisc"`
	LargestDisc float64    `json:"largestDisc"`
	Flags       []flagData `json:"flags"`
	Raised      [][]int    `json:"raised"`
}

// flagData has a flag's opacity where it is not raised.
type flagData struct {
	Text    string  `json:"text"`
	Opacity float64 `json:"opacity"`
}

// packed is a quantity in 16 bits a value. Element i has Base[i] + code * Step[i], where its own range is
// spread over the codes, so that a small flow is as exact as a large one.
type packed struct {
	Name    string    `json:"name"`
	Unit    string    `json:"unit"`
	IDs     []string  `json:"ids"`
	Details []string  `json:"details"`
	Base    []float32 `json:"base"`
	Step    []float32 `json:"step"`
	Codes   []byte    `json:"codes"`
	// Low and High are the ends of the scale.
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

const unknownCode = math.MaxUint16

func pack(q Quantity, count int) packed {
	p := packed{Name: q.Name, Unit: q.Unit, IDs: []string{}, Base: make([]float32, count), Step: make([]float32, count), Codes: []byte{}}
	for i := range count {
		if low, high := q.span(i, i+1); low <= high {
			p.Base[i], p.Step[i] = float32(low), float32((high-low)/(unknownCode-1))
		}
	}
	for _, frame := range q.Frames {
		for i, value := range frame {
			code := 0.0
			if math.IsNaN(value) {
				code = unknownCode
			} else if p.Step[i] > 0 {
				code = min(max(0, math.Round((value-float64(p.Base[i]))/float64(p.Step[i]))), unknownCode-1)
			}
			p.Codes = binary.LittleEndian.AppendUint16(p.Codes, uint16(code))
		}
	}
	return p
}

func (p *packed) describe(id, detail string) {
	p.IDs, p.Details = append(p.IDs, chart.Printable(id)), append(p.Details, chart.Printable(detail))
}
