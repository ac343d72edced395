package netmap

import (
	"encoding/binary"
	"math"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
)

func lattice(side int) *Map {
	m := &Map{ID: "map"}
	for i := range side * side {
		m.Nodes = append(m.Nodes, Node{ID: "node " + strconv.Itoa(i)})
		if i%side > 0 {
			m.Links = append(m.Links, Link{From: i - 1, To: i})
		}
		if i >= side {
			m.Links = append(m.Links, Link{From: i - side, To: i})
		}
	}
	m.Colour.Frames, m.Width.Frames = [][]float64{make([]float64, len(m.Nodes))}, [][]float64{make([]float64, len(m.Links))}
	return m
}

func TestALatticeOf2500NodesIsLaidOutFlat(t *testing.T) {
	m := lattice(50)
	at, own := m.place()
	shortest, longest := math.Inf(1), 0.0
	for _, link := range m.Links {
		length := r2.Norm(r2.Sub(at[link.From], at[link.To]))
		shortest, longest = min(shortest, length), max(longest, length)
	}
	// In a layout without a fold, every cell turns the same way.
	turns := map[bool]int{}
	for i := range 49 * 50 {
		if i%50 < 49 {
			turns[r2.Cross(r2.Sub(at[i+1], at[i]), r2.Sub(at[i+50], at[i])) > 0]++
		}
	}
	if own || longest > 3*shortest || len(turns) != 1 {
		t.Errorf("links are %.2f to %.2f long, and cells turn %v", shortest, longest, turns)
	}
}

func TestNodesWithoutCoordinatesGoAmongTheirNeighbours(t *testing.T) {
	m := lattice(3)
	for i := range m.Nodes {
		if i != 4 {
			m.Nodes[i].At = &r2.Vec{X: float64(i % 3), Y: float64(i / 3)}
		}
	}
	if at, own := m.place(); !own || at[8] != *m.Nodes[8].At || r2.Norm(r2.Sub(at[4], r2.Vec{X: 1, Y: 1})) > 0.2 {
		t.Errorf("the nodes are at %v", at)
	}
}

func TestProjectionKeepsDistances(t *testing.T) {
	// A degree of longitude at 60° north is half of one at the equator, also across the date line.
	west, east := Project(60, 179.5, 60, 179.5), Project(60, -179.5, 60, 179.5)
	if got := east.X - west.X; math.Abs(got-55.6) > 0.1 {
		t.Errorf("the degree is %v km", got)
	}
}

func TestNoLabelHidesAnother(t *testing.T) {
	m, d := lattice(14), &drawing{}
	at, _ := m.place()
	d.fit(at, len(m.Links))
	d.placeLabels(d.drawNodes(m, at, 5, &Data{}), 5)
	if len(d.Labels) != len(m.Nodes) {
		t.Errorf("%d of %d nodes are ever named", len(d.Labels), len(m.Nodes))
	}
	for _, zoom := range []float64{0.35, 1, 2.2} {
		for i, a := range d.Labels {
			for _, b := range d.Labels[:i] {
				if max(a.Zoom, b.Zoom) <= zoom && overlap(a.box(zoom), b.box(zoom)) {
					t.Fatalf("%s hides %s at %v", a.Text, b.Text, zoom)
				}
			}
		}
	}
}

func TestPackingKeepsSmallValuesBesideLargeOnes(t *testing.T) {
	frames := [][]float64{{-900, 0.0012}, {1234.5, 0.0019}, {77.7, 0.00155}, {math.NaN(), 0.0013}}
	p := pack(Quantity{Frames: frames}, 2)
	for frame, values := range frames {
		for i, want := range values {
			code := binary.LittleEndian.Uint16(p.Codes[2*(2*frame+i):])
			if got := float64(p.Base[i]) + float64(code)*float64(p.Step[i]); (code == unknownCode) != math.IsNaN(want) || math.Abs(got/want-1) > 3e-4 {
				t.Errorf("%v comes back as %v", want, got)
			}
		}
	}
}
