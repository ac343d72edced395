package questions

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/studyfolder"
	"h2flow/scenario"
)

const (
	// A seek first tries the range at the ends of so many equal parts. Bisection alone would never see a goal that
	// holds in two places.
	sweepParts = 8
	// Without a resolution, the answer is within answerShare of its own size and of the range. For an answer at zero,
	// the search ends at finestShare of the range.
	answerShare, finestShare = 1e-3, 1e-6
	// A figure has turned round if it went both up and down by this share of its spread.
	turnShare = 1e-3
)

// Range is a key of the case, as in --set, and the values that a seek may give it.
type Range struct {
	Key       string
	Low, High float64
	// Resolution, unless it is zero, makes all values between the ends multiples of it.
	Resolution float64
}

// ParseRange reads KEY=LOW:HIGH.
func ParseRange(text string) (r Range, err error) {
	key, ends, _ := strings.Cut(text, "=")
	lowText, highText, _ := strings.Cut(ends, ":")
	low, hasLow := finite(lowText)
	high, hasHigh := finite(highText)
	switch r = (Range{Key: strings.TrimSpace(key), Low: low, High: high}); {
	case r.Key == "" || !hasLow || !hasHigh || math.IsInf(high-low, 0):
		return r, diag.New("--vary %q: write KEY=LOW:HIGH with two numbers, as in storages.cavern.capacity_t=2000:8000", text)
	case low >= high:
		return r, diag.New("--vary %q: LOW must be less than HIGH", text)
	}
	return r, nil
}

// At is the override that gives the key a value.
func (r Range) At(value float64) string { return r.Key + "=" + studyfolder.Decimal(value) }

// tidy drops the digits that arithmetic on decimals leaves behind.
func tidy(value float64) float64 {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64)
	return value + 0 // never minus zero
}

// near gives a short decimal that is within a twentieth of a width from a value, or the nearest of the resolution.
func (r Range) near(value, width float64) float64 {
	unit := cmp.Or(r.Resolution, math.Pow10(int(math.Floor(math.Log10(width/10)))))
	return tidy(math.Round(value/unit) * unit)
}

func (r Range) sweep() []float64 {
	values, part := []float64{r.Low}, (r.High-r.Low)/sweepParts
	for i := 1; i < sweepParts; i++ {
		if value := r.near(r.Low+float64(i)*part, part); value > values[len(values)-1] && value < r.High {
			values = append(values, value)
		}
	}
	return append(values, r.High)
}

// halvings is about how many more trials it takes to close in between two values.
func (r Range) halvings(from, to float64) int {
	whole := r.High - r.Low
	wanted := cmp.Or(r.Resolution/2, max(answerShare*min(whole, math.Abs(from), math.Abs(to)), finestShare*whole))
	return max(0, int(math.Ceil(math.Log2((to-from)/wanted))))
}

// Seek finds the value at which a goal begins to hold or stops holding, under the study's one policy.
func (s *Study) Seek(ctx context.Context, r Range, goal *Goal) (*studyfolder.Threshold, error) {
	if len(s.Policies) != 1 {
		return nil, diag.New("a seek takes one policy, not %d; seek once for each", len(s.Policies))
	}
	lowest, err := s.Load(r.At(r.Low))
	if err != nil {
		return nil, err
	}
	values := r.sweep()
	for _, value := range []float64{r.High, values[1]} {
		if _, err := s.Load(r.At(value)); err != nil && value == r.High {
			return nil, err
		} else if err != nil {
			return nil, diag.New("%v\nFor a key that takes whole numbers, add --resolution 1.", err)
		}
	}
	t := &studyfolder.Threshold{
		Policy: s.Policies[0].Name, Key: r.Key, Low: r.Low, High: r.High, Goal: goal.String(), Figure: goal.name, Limit: goal.limit,
	}
	if t.Heading, err = s.begin(studyfolder.Seeking, r.Key, lowest); err != nil {
		return nil, err
	}
	for later := r.halvings(values[len(values)-2], r.High); len(values) > 0; {
		tried, err := s.tryValues(ctx, r, goal, values, later)
		if err != nil {
			return nil, err
		}
		t.Tried = append(t.Tried, tried...)
		slices.SortFunc(t.Tried, func(a, b studyfolder.Try) int { return cmp.Compare(a.Value, b.Value) })
		values = nil
		if holding, failing := bracket(t.Tried); holding != nil {
			from, to := min(holding.Value, failing.Value), max(holding.Value, failing.Value)
			if middle := r.near((from+to)/2, to-from); r.halvings(from, to) > 0 && middle > from && middle < to {
				values, later = []float64{middle}, r.halvings(from, to)-1
			}
		}
	}
	s.expectNoMore()
	conclude(t)
	return t, s.folder.SaveThreshold(t)
}

func (s *Study) expectNoMore() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.progress.Total = s.progress.Done
}

func (s *Study) tryValues(ctx context.Context, r Range, goal *Goal, values []float64, later int) (tried []studyfolder.Try, err error) {
	var variants []variant
	for _, value := range values {
		variants = append(variants, variant{name: studyfolder.Decimal(value), load: func() (*scenario.Case, error) { return s.Load(r.At(value)) }})
	}
	failures, err := s.try(ctx, variants, later)
	if err != nil {
		return nil, err
	} else if len(failures) > 0 {
		return nil, failures[0]
	}
	for i, value := range values {
		figure := goal.measure(s.outcomesOf(variants[i].name, s.Policies[0].Name))
		tried = append(tried, studyfolder.Try{Value: value, Figure: figure, Holds: goal.holds(figure)})
	}
	return tried, nil
}

// bracket walks from the end at which the goal holds to the first trial at which it fails, so that the goal holds in
// every trial on the answer's side. It gives nil if the two ends agree.
func bracket(tried []studyfolder.Try) (holding, failing *studyfolder.Try) {
	at, step := 0, 1
	if last := len(tried) - 1; tried[0].Holds == tried[last].Holds {
		return nil, nil
	} else if tried[last].Holds {
		at, step = last, -1
	}
	for tried[at+step].Holds {
		at += step
	}
	return &tried[at], &tried[at+step]
}

func conclude(t *studyfolder.Threshold) {
	switch holding, failing := bracket(t.Tried); {
	case holding != nil:
		t.Value, t.FailsAt, t.Holds = new(holding.Value), new(failing.Value), studyfolder.Above
		if holding.Value < failing.Value {
			t.Holds = studyfolder.Below
		}
	case t.Tried[0].Holds:
		t.Holds = studyfolder.BothEnds
	default:
		t.Holds = studyfolder.NeitherEnd
	}
	var changes []string
	least, most, rise, fall := t.Tried[0].Figure, t.Tried[0].Figure, 0.0, 0.0
	for i, try := range t.Tried[1:] {
		least, most = min(least, try.Figure), max(most, try.Figure)
		rise, fall = max(rise, try.Figure-least), max(fall, most-try.Figure)
		if before := t.Tried[i]; try.Holds != before.Holds {
			changes = append(changes, studyfolder.Decimal(before.Value)+" and "+studyfolder.Decimal(try.Value))
		}
	}
	const rounding = 1e-9
	turned := min(rise, fall) > turnShare*(most-least)+rounding*max(1, math.Abs(most))
	switch t.Monotone = len(changes) <= 1 && !turned; {
	case len(changes) > 1:
		t.Notes = append(t.Notes, fmt.Sprintf("The trials are not monotone: the verdict changes between %s. Seek again in a narrower range.", strings.Join(changes, ", and between ")))
	case turned:
		t.Notes = append(t.Notes, fmt.Sprintf("The trials are not monotone: %s both rises and falls, so the verdict may differ between them.", t.Figure))
	case t.Value == nil && rise+fall == 0:
		t.Notes = append(t.Notes, fmt.Sprintf("%s is the same in every trial. Widen the range, or vary another key.", t.Figure))
	case t.Value == nil:
		t.Notes = append(t.Notes, "Widen the range to find where that changes.")
	}
}
