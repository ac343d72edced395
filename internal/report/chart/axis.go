package chart

import (
	"math"
	"strconv"
	"time"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axis is one of numbers, of times or of names.
type Axis struct {
	Label, Unit string
	// Zero keeps zero in sight, and Whole puts ticks at whole numbers only.
	Zero, Whole bool
	// Time takes the values for seconds since 1970.
	Time bool
	// Names stand at 0, 1, 2 and so on: from the left, or from the top.
	Names []string
}

const (
	tickSize     = 12
	nameSize     = 11.5
	smallestSize = 9
)

// apply sets up an axis of some length for the values that it must hold.
func (a Axis) apply(axis *plot.Axis, values extent, length float64, upright bool, chartWidth float64) {
	axis.Padding, axis.Label.Padding = 0, 6
	axis.Color, axis.Tick.Color, axis.Width, axis.Tick.Width, axis.Tick.Length = Grey, Grey, 1, 1, 4
	restyle := func(style *draw.TextStyle, size vg.Length) {
		style.Font, style.Color = textStyle(size, Slate).Font, Slate
	}
	restyle(&axis.Label.TextStyle, tickSize+0.5)
	restyle(&axis.Tick.Label, tickSize)
	if !upright {
		axis.Tick.Label.YAlign, axis.Label.Padding = -1.25, 9 // a little below the ticks
	}
	spacing := max(44, length/12)
	if upright {
		spacing, axis.Color, axis.Tick.Length = 34, Faint(Grey, 0), 0
	}
	count, label := max(2, length/spacing), a.Label
	var ticks plot.ConstantTicks
	switch {
	case a.Names != nil:
		axis.Min, axis.Max = -0.5, float64(len(a.Names))-0.5
		restyle(&axis.Tick.Label, nameSize)
		ticks = a.nameTicks(axis, length, upright, chartWidth)
	case a.Time:
		axis.Min, axis.Max = values.low, values.high
		ticks, label = timeTicks(values, max(3, length/52))
	default:
		for fits := false; !fits; count /= 1.5 {
			ticks, label = a.numberTicks(axis, values, count, upright)
			axis.Tick.Marker = ticks
			fits = upright || count < 2 || float64(len(ticks)-1)*float64(largestLabel(axis).X+16) < length*0.9
		}
	}
	axis.Tick.Marker, axis.Label.Text = ticks, Fit(label, tickSize+0.5, length+1.5*axisHeight)
}

func (a Axis) nameTicks(axis *plot.Axis, length float64, upright bool, chartWidth float64) (ticks plot.ConstantTicks) {
	room, every, size := min(chartWidth*0.4, 230), 1, nameSize
	if upright {
		axis.Scale, axis.Tick.Label.Color, axis.Padding = plot.InvertedScale{Normalizer: axis.Scale}, Ink, 4
	} else if room = length/float64(len(a.Names)) - 6; room < 100 {
		size = min(nameSize, max(smallestSize, room+6))
		every, room, axis.Tick.Label.Font.Size = int(math.Ceil(0.95*size/(room+6))), 12*size, vg.Length(size)
		axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
	}
	for i := 0; i < len(a.Names); i += every {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: Fit(a.Names[i], size, room) + "\u00a0"})
	}
	return ticks
}

func largestLabel(axis *plot.Axis) (size vg.Point) {
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		own := axis.Tick.Label.Rectangle(tick.Label).Size()
		size = vg.Point{X: max(size.X, own.X), Y: max(size.Y, own.Y)}
	}
	return size
}

// flatShare is the spread, as a share of the values, below which a chart would show only rounding.
const flatShare = 1e-7

func (a Axis) numberTicks(axis *plot.Axis, e extent, count float64, upright bool) (ticks plot.ConstantTicks, label string) {
	if a.Zero || e.low > e.high {
		e.cover([]float64{0})
	}
	size := max(math.Abs(e.low), math.Abs(e.high))
	if size < 1e-9 {
		e, size = extent{0, 1}, 1
	} else if e.high-e.low <= flatShare*size {
		e = extent{e.low - size/20, e.high + size/20}
	}
	step := RoundStep((e.high - e.low) / count)
	if a.Whole {
		step = max(step, 1)
	}
	margin := (e.high - e.low) * 0.03
	axis.Min, axis.Max = e.low-margin, e.high+margin
	// An end goes to a tick where that wastes little room.
	if low := math.Floor(e.low/step+1e-6) * step; e.low == 0 || upright && e.low-low < 0.6*step {
		axis.Min = low
	}
	if high := math.Ceil(e.high/step-1e-6) * step; upright && high-e.high < 0.6*step {
		axis.Max = high
	}
	scale, unit := 1.0, a.Unit
	if unit != "" && step >= 1000 {
		var word string
		scale, word = Magnitude(size)
		unit = word + unit
	}
	decimals := max(0, int(-math.Floor(math.Log10(step/scale)+1e-9)))
	for i := math.Ceil(axis.Min/step - 1e-6); i*step <= axis.Max+step*1e-6; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, axis.Min), axis.Max), Label: Fixed(i*step/scale, decimals)})
	}
	if unit == "" {
		return ticks, a.Label
	}
	return ticks, a.Label + " (" + unit + ")"
}

// RoundStep is the least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is no less than a value.
func RoundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// Magnitude is the scale that suits a large number, and its word with a space after it.
func Magnitude(value float64) (scale float64, word string) {
	switch size := math.Abs(value); {
	case size >= 1e9:
		return 1e9, "billion "
	case size >= 1e6:
		return 1e6, "million "
	}
	return 1, ""
}

// Fixed writes a number with so many decimals, and commas between its thousands.
func Fixed(value float64, decimals int) string {
	scale := math.Pow10(decimals)
	size := math.Round(math.Abs(value)*scale) / scale
	text := humanize.Commaf(math.Floor(size))
	if decimals > 0 {
		digits := strconv.FormatFloat(size, 'f', decimals, 64)
		text += digits[max(0, len(digits)-decimals-1):]
	}
	if value < 0 && size > 0 {
		return "−" + text
	}
	return text
}

const day = 24 * time.Hour

// Spans lists the round lengths of time, up to a fortnight.
var Spans = []time.Duration{
	time.Second, 5 * time.Second, 15 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, day, 2 * day, 7 * day, 14 * day,
}

func timeTicks(e extent, count float64) (ticks plot.ConstantTicks, label string) {
	first, last := time.Unix(int64(math.Ceil(e.low)), 0).UTC(), time.Unix(int64(e.high), 0).UTC()
	least := (e.high - e.low) / count
	add := func(t time.Time, layout string) {
		if !t.Before(first) && !t.After(last) {
			ticks = append(ticks, plot.Tick{Value: float64(t.Unix()), Label: t.Format(layout)})
		}
	}
	label = first.Format("Time (UTC), from 2 Jan 2006")
	for _, span := range Spans {
		if span.Seconds() < least {
			continue
		}
		for t := first.Truncate(span); !t.After(last); t = t.Add(span) {
			switch {
			case t.Truncate(day).Equal(t):
				add(t, "2 Jan")
			case span < time.Minute:
				add(t, "15:04:05")
			default:
				add(t, "15:04")
			}
		}
		return ticks, label
	}
	months := int(math.Ceil(least / (31 * day).Seconds()))
	if months == 5 || months > 6 {
		months = max(6, 12*int(math.Ceil(float64(months-6)/12)))
	}
	for t := time.Date(first.Year(), 1, 1, 0, 0, 0, 0, time.UTC); !t.After(last); t = t.AddDate(0, months, 0) {
		if t.Month() == time.January {
			add(t, "2006")
		} else {
			add(t, "Jan")
		}
	}
	return ticks, label
}
