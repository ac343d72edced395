package schema

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"h2flow/internal/input/table"
	"h2flow/internal/input/units"
)

// number fills in a number or a column's name, or says what is wrong with it.
func (r *Reader) number(parent *Key, v *value, written string) (complaint string) {
	key := v.key
	x, err := strconv.ParseFloat(written, 64)
	if err != nil {
		x, err = table.ParseNumber(written, r.Decimal)
	}
	if err == nil && !r.fromTable[v.place.File] {
		r.spellings.note(v.place, written)
		if other := table.OtherCurrency(written, r.currency); other != "" {
			r.warn(v.place, "%s is given in %s, and the case is in %s; nothing is converted", v, other, r.currency)
		}
	}
	switch {
	case err == nil && strings.Contains(written, "%") && !key.takesPercent():
		return parent.percentComplaint(key, written)
	case errors.Is(err, table.ErrAmbiguous):
		return quote(written) + " can be read in two ways; write it with a decimal point and no thousands mark, or set `decimal`"
	case err != nil && key.switches && (strings.EqualFold(written, "true") || strings.EqualFold(written, "false")):
		x = oneIf(strings.EqualFold(written, "true"))
	case err != nil && key.series:
		v.number, v.text = 1, written
		return ""
	case key.takesNone() && strings.Contains(strings.ToLower(written), "inf"):
		return "must be a finite number; for no limit, leave it out"
	case err != nil && key.kind != nil:
		return "must be a number, not " + quote(written) + "; its unit goes in the key: " + key.unitChoices()
	case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		return "must be a finite number, not " + quote(written)
	case key.shape == integer && x != math.Trunc(x):
		return "must be a whole number, not " + written
	}
	v.number = x
	if complaint := v.outOfRange(x); complaint != "" {
		return complaint + ", not " + written + key.remedy(x)
	}
	return ""
}

// percentComplaint refuses a percentage for an amount, one of the keys below k.
func (k *Key) percentComplaint(key *Key, written string) string {
	complaint := "is an amount, and cannot be the percentage " + quote(written)
	if share := k.standIn(key); share != nil {
		return complaint + "; give the amount, or write " + share.Name + " in its place"
	}
	return complaint + "; give the amount itself"
}

// remedy ends the message about a number that is out of range.
func (k *Key) remedy(x float64) string {
	switch {
	case k.kind == nil && k.shape == number && k.high == 1 && x > 1 && x <= 100:
		return "; it is a share, so write " + formatNumber(x) + "% as " + strconv.FormatFloat(x/100, 'g', 12, 64)
	case x <= 0 && k.ifTooLow != "":
		return "; " + k.ifTooLow
	}
	return ""
}

// typicalGas stands in while limits are checked: those of amounts of gas are zero or far away.
var typicalGas = units.Gas{MolarMass: 2e-3, LHV: 120e6, HHV: 142e6}

// outOfRange says which limit a number in the value's unit breaks, if any.
func (s spelling) outOfRange(x float64) string {
	limit := func(si float64) string {
		if s.unit != nil {
			si = s.unit.FromSI(si, typicalGas)
		}
		return strconv.FormatFloat(si, 'g', 9, 64)
	}
	if s.unit != nil {
		x = s.unit.ToSI(x, typicalGas)
	}
	switch key := s.key; {
	case key.aboveLow && x <= key.low:
		return "must be above " + limit(key.low)
	case x < key.low:
		return "must be at least " + limit(key.low)
	case x > key.high:
		return "must be at most " + limit(key.high)
	}
	return ""
}

// OutOfRange says which limit a key would break with a number in the unit that it was written in, or "".
func (r *Record) OutOfRange(stem string, x float64) string { return r.get(stem).outOfRange(x) }
