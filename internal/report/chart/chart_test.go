package chart

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"
)

func TestThinningKeepsEveryColumnsExtremes(t *testing.T) {
	const columns = 50
	extremes := func(points []vg.Point) (all [columns][2]vg.Length) {
		for _, p := range points {
			column := &all[int(p.X)]
			*column = [2]vg.Length{min(column[0], p.Y), max(column[1], p.Y)}
		}
		return all
	}
	random, points := rand.New(rand.NewPCG(1, 2)), make([]vg.Point, 100_000)
	for i := range points {
		points[i] = vg.Point{X: vg.Length(i) * columns / vg.Length(len(points)), Y: vg.Length(random.NormFloat64())}
	}
	if kept := thin(points); len(kept) > 4*columns || extremes(kept) != extremes(points) {
		t.Errorf("%d points are kept, with extremes %v", len(kept), extremes(kept))
	}
}

var textElement = regexp.MustCompile(`>([^<]*)</text>`)

func texts(c *Chart, width float64) (all []string) {
	for _, found := range textElement.FindAllStringSubmatch(c.SVG(width), -1) {
		all = append(all, found[1])
	}
	return all
}

func TestAxesHaveUnitsAndRoundTicks(t *testing.T) {
	unix := func(year int) float64 { return float64(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) }
	c := &Chart{X: Axis{Time: true}, Y: Axis{Label: "Cost", Unit: "EUR", Zero: true},
		Series: []Series{{X: []float64{unix(2024), unix(2025)}, Y: []float64{1e6, 3.9e6}}}}
	want := "Time (UTC), from 1 Jan 2024|2024|Apr|Jul|Oct|2025|Cost (million EUR)|0|1|2|3|4"
	if got := strings.Join(texts(c, 340), "|"); got != want {
		t.Errorf("the axes read %s", got)
	}
}

func TestAnyRangeGetsDistinctTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		low := random.NormFloat64() * math.Pow10(random.IntN(20)-8)
		values := []float64{low, low + float64(random.IntN(2))*math.Pow10(random.IntN(20)-8)}
		got := texts(&Chart{Series: []Series{{X: []float64{0, 1}, Y: values}}}, 340)
		ticks := got[slices.Index(got, "1.0")+1:]
		if len(ticks) < 2 || len(ticks) > 9 || len(slices.Compact(slices.Clone(ticks))) < len(ticks) {
			t.Errorf("%v has the ticks %q", values, got)
		}
	}
}

func TestAFarLimitLeavesTheAxisAlone(t *testing.T) {
	c := &Chart{Series: []Series{{X: []float64{0, 1}, Y: []float64{10, 30}}, {X: []float64{0, 1}, Y: []float64{35, 500}, Stretch: 0.5}}}
	if _, y := c.extents(); y != (extent{10, 35}) {
		t.Errorf("the axis covers %v", y)
	}
}

func TestFitKeepsBothEnds(t *testing.T) {
	got := Fit("Zeebrugge\x00to Dudzele, the second line of two", 12, 120)
	if !strings.HasPrefix(got, "Zeebrugge\ufffd") || !strings.HasSuffix(got, "of two") || TextWidth(got, 12) > 120 {
		t.Errorf("the name became %q", got)
	}
}
