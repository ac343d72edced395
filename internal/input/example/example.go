// Package example holds the built-in cases, each over a year of made-up weather and prices.
package example

import (
	_ "embed"
	"fmt"
	"math"
	"time"

	"h2flow/internal/input/casefile"
	"h2flow/internal/rng"
)

var (
	//go:embed case.yaml
	belgium []byte
	//go:embed valley.yaml
	valley []byte
)

// ByName has each example's files.
var ByName = map[string]func() map[string][]byte{"belgium": Files, "valley": valleyFiles}

// Files gives the Belgian network, which is the default case, and its series by file name.
func Files() map[string][]byte {
	return map[string][]byte{casefile.Name: belgium, "year.csv": year("price,wind,industry,town,power", func(out []byte, h *conditions) []byte {
		return fmt.Appendf(out, "%.2f,%.4f,%.4f,%.4f,%.4f", h.price, h.wind, 0.7+0.3*h.town, h.town, h.thermal)
	})}
}

// In the valley, the grid's CO2 follows its power stations, and the refuelling station is busy by day.
func valleyFiles() map[string][]byte {
	return map[string][]byte{casefile.Name: valley, "year.csv": year("price,wind,grid_co2,station", func(out []byte, h *conditions) []byte {
		return fmt.Appendf(out, "%.2f,%.4f,%.0f,%.4f", h.price, h.wind, 30+200*h.thermal, max(0.1, 4*h.town-3))
	})}
}

// conditions are those of one hour. Wind is a share of its peak. The town's load, and that of the power stations,
// are near 1 on average.
type conditions struct{ price, wind, town, thermal float64 }

// weather is a standard normal process with a memory of some hours.
type weather struct {
	stream   rng.Stream
	memory   float64
	previous float64
}

func newWeather(name string, hours float64) *weather {
	return &weather{stream: rng.Named(name), memory: math.Exp(-1 / hours)}
}

func (w *weather) next(hour int) float64 {
	w.previous = w.memory*w.previous + math.Sqrt(1-w.memory*w.memory)*w.stream.Normal(hour)
	return w.previous
}

// year makes hourly series with the shapes of north-west Europe's. Power stations run, and electricity is dear,
// when wind and sun fall short of the load.
func year(columns string, appendRow func([]byte, *conditions) []byte) []byte {
	const hours = 366 * 24
	start := time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	gusts, cold, clouds, market := newWeather("wind", 30), newWeather("cold", 120), newWeather("clouds", 24), newWeather("market", 8)
	out := []byte("time," + columns + "\n")
	for hour := range hours {
		at := start.Add(time.Duration(hour) * time.Hour)
		winter := math.Cos(2 * math.Pi * float64(hour-15*24) / hours)
		peak := func(around, width float64) float64 {
			distance := (float64(at.Hour()) - around) / width
			return math.Exp(-distance * distance)
		}
		wind := 0.95 / (1 + math.Exp(0.45-0.55*winter-1.4*gusts.next(hour)))
		sun := peak(11.5, 3.5-winter) * (0.6 - 0.35*winter) / (1 + math.Exp(-1-clouds.next(hour)))
		town := 0.885 + 0.08*winter + 0.025*cold.next(hour) + 0.29*peak(9.5, 4) + 0.23*peak(17.5, 3.5)
		if day := at.Weekday(); day == time.Saturday || day == time.Sunday {
			town *= 0.86
		}
		residual := 1.85*town - 1.45*wind - 2*sun
		price := 8 + 62*residual + 45*math.Pow(max(0, residual-1.5), 2) + 12*market.next(hour)
		out = at.AppendFormat(out, "2006-01-02T15:04Z,")
		out = append(appendRow(out, &conditions{price, wind, town, max(0, residual)}), '\n')
	}
	return out
}
