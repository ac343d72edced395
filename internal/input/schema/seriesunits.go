package schema

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/table"
	"h2flow/internal/input/units"
)

// multiples are the words that scale a unit of money or of gas, as in ct/kWh and 1000 Nm³/h.
var multiples = map[string]float64{
	"ct": 0.01, "cts": 0.01, "c": 0.01, "cent": 0.01, "cents": 0.01, "eurocent": 0.01, "eurct": 0.01, "ceur": 0.01, "p": 0.01, "pence": 0.01,
	"øre": 0.01, "öre": 0.01, "ore": 0.01, "rp": 0.01, "rappen": 0.01, "snt": 0.01, "gr": 0.01,
	"k": 1e3, "keur": 1e3, "teur": 1e3, "tsd": 1e3, "thousand": 1e3, "1000": 1e3, "103": 1e3,
	"meur": 1e6, "mio": 1e6, "million": 1e6, "106": 1e6,
}

var (
	inBrackets = regexp.MustCompile(`[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]`)
	// unitLike is a text that is a unit, though not one that we know.
	unitLike      = regexp.MustCompile(`^[\pL€$£³\d ]{1,12}(/| per )[\pL³\d ]{1,8}$|^\pL{0,4} ?m[3³]$`)
	unitSpellings = strings.NewReplacer("¢", " ct ", " pro ", " per ", " je ", " per ", " par ", " per ")
	// otherKinds are those whose units a heading may state by mistake.
	otherKinds = []*units.Kind{units.Flow, units.Mass, units.PerMass, units.Pressure, units.Temperature}
)

// SeriesHeading is what a series' file says of its values.
type SeriesHeading struct {
	Text string
	// RowSeconds is the time for which a row holds, or zero.
	RowSeconds float64
}

// UnitConflict says how the unit in a series' heading differs from that of the key which takes it, and what to write.
// It is "" if they agree, if the heading states no unit, or if the key has a scale.
func (r *Record) UnitConflict(stem string, heading SeriesHeading, gas units.Gas, currency string) string {
	v := r.get(stem)
	switch {
	case v.number != 1:
		return ""
	case table.InPercent(heading.Text) && v.key.takesPercent():
		return "it is in percent, so give scale: 0.01"
	case v.unit == nil:
		return ""
	case table.InPercent(heading.Text) || strings.HasSuffix(heading.Text, "(share)"):
		return "it holds percentages; give as its scale the amount that 1 stands for"
	}
	if conflict := v.sizeConflict(heading, gas); conflict != "" {
		return conflict
	}
	if other := table.OtherCurrency(heading.Text, currency); other != "" && v.key.isMoney() {
		return "it is in " + other + " and the case in " + currency + "; set `currency`, or give the rate of exchange as its scale"
	}
	return ""
}

// unitTexts gives the parts of a heading that may be its unit, the likeliest first, and how many of them are in brackets.
func unitTexts(heading string) (texts []string, bracketed int) {
	for _, found := range slices.Backward(inBrackets.FindAllStringSubmatch(heading, mostWords)) {
		texts = append(texts, strings.Split(found[1], ", ")...)
	}
	bracketed = len(texts)
	heading = inBrackets.ReplaceAllString(heading, " ")
	for _, spelt := range []string{heading, table.SplitWords(heading)} {
		words := wordsOf(unitSpellings.Replace(spelt))
		for start := max(0, len(words)-mostWords); start < len(words); start++ {
			texts = append(texts, strings.Join(words[start:], " "))
		}
	}
	return texts, bracketed
}

// readUnit finds a text among the units of a kind, with the multiple that stands before it.
func readUnit(kind *units.Kind, text string, isMoney bool) (unit *units.Unit, multiple float64) {
	words := wordsOf(unitSpellings.Replace(text))
	if unit := kind.Spelt(words); unit != nil {
		return unit, 1
	}
	multiple, rest := 1, words
	for len(rest) > 1 && (multiples[rest[0]] != 0 || table.Currency(rest[0]) == rest[0]) {
		if factor := multiples[rest[0]]; factor > 1 || factor > 0 && isMoney {
			multiple *= factor
		}
		rest = rest[1:]
	}
	if isMoney && len(rest) < len(words) && rest[0] != "per" {
		rest = append([]string{"per"}, rest...)
	}
	return kind.Spelt(rest), multiple
}

func (v *value) sizeConflict(heading SeriesHeading, gas units.Gas) string {
	texts, bracketed := unitTexts(heading.Text)
	for _, text := range texts {
		if unit, multiple := readUnit(v.key.kind, text, v.key.isMoney()); unit != nil {
			scale := v.scaleFor(unit, gas) * multiple
			if isOne(scale) {
				return ""
			} else if multiple != 1 {
				return "give scale: " + formatScale(scale)
			}
			return "write " + spelling{v.key, unit}.String() + ", or give a scale: " + formatScale(scale)
		}
	}
	for i, text := range texts {
		// Outside brackets, a short word is more often part of a name.
		if i >= bracketed && !strings.HasSuffix(text, "wh") && !strings.HasSuffix(text, "mw") && !strings.HasSuffix(text, "kw") {
			continue
		}
		if amount, multiple := readUnit(units.Mass, text, false); amount != nil && v.key.kind == units.Flow && heading.RowSeconds > 0 {
			if scale := v.scaleFor(amount, gas) * multiple / heading.RowSeconds; !isOne(scale) {
				return "it holds an amount for each row, so give scale: " + formatScale(scale)
			}
			return ""
		}
		known := slices.ContainsFunc(otherKinds, func(kind *units.Kind) bool {
			unit, _ := readUnit(kind, text, kind == units.PerMass)
			return unit != nil && (len(text) > 1 || text == "t")
		})
		isPriceOf := v.key.isMoney() && i >= bracketed
		if isPriceOf {
			if unit := v.key.kind.Spelt(append([]string{"per"}, wordsOf(text)...)); unit != nil { // price_kwh
				if isOne(v.scaleFor(unit, gas)) {
					return ""
				}
				return "write " + spelling{v.key, unit}.String() + ", or give a scale: " + formatScale(v.scaleFor(unit, gas))
			}
		}
		if known || i < bracketed && unitLike.MatchString(text) && text != strings.ToUpper(text) && !strings.HasPrefix(strings.ToLower(text), "currency") {
			return text + " is not a unit of this key; check the column, or give a scale"
		}
	}
	return ""
}

// scaleFor turns a number in a unit into one in the key's. A heading that names no heating value has the key's.
func (v *value) scaleFor(unit *units.Unit, gas units.Gas) float64 {
	if v.unit.Basis == units.ByHHV && unit.Basis == units.ByLHV && !strings.Contains(unit.Suffix, "lhv") {
		gas.LHV = gas.HHV
	}
	return unit.ToSI(1, gas) / v.unit.ToSI(1, gas)
}

func isOne(scale float64) bool {
	const rounding = 1e-12
	return math.Abs(scale-1) < rounding
}

func formatScale(scale float64) string { return strconv.FormatFloat(scale, 'g', 6, 64) }
