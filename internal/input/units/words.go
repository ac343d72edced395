package units

import "strings"

// abbreviations turn the words of a unit into those of its suffix. A "ton" is not here: it has three sizes.
var abbreviations = invert(map[string]string{
	"mm": "millimetre millimeter", "m": "metre meter", "km": "kilometre kilometer",
	"in": "inch inches", "ft": "foot feet", "mi": "mile",
	"kg": "kilogram", "t": "tonne tonnen", "kt": "kilotonne", "mt": "megatonne",
	"kw": "kilowatt", "mw": "megawatt", "gw": "gigawatt", "hhv": "gcv hs", "lhv": "ncv hi",
	"s": "sec second", "min": "minute", "h": "hr hour", "d": "day", "yr": "a y year annum",
	"t_h": "tph", "t_d": "tpd", "t_yr": "tpa tpy", "kt_yr": "ktpa", "mt_yr": "mtpa mtpy",
	"bar": "bars", "c": "celsius degc", "k": "kelvin",
	"": "abs absolute deg h2",
})

var multiples = strings.NewReplacer("million_t_", "mt_", "mio_t_", "mt_", "thousand_t_", "kt_", "1000_t_", "kt_",
	"1000_nm3_", "knm3_", "1000_sm3_", "ksm3_")

func invert(long map[string]string) map[string]string {
	short := map[string]string{}
	for abbreviation, words := range long {
		for word := range strings.FieldsSeq(words) {
			short[word] = abbreviation
			if len(word) > 1 {
				short[word+"s"] = abbreviation
			}
		}
	}
	return short
}

// Spelt is the unit that words in lower case stand for, such as "in tonnes per day", or nil.
func (k *Kind) Spelt(words []string) *Unit {
	if unit := k.Unit(strings.Join(words, "_")); unit != nil {
		return unit
	}
	if len(words) > 1 && words[0] == "in" {
		words = words[1:]
	}
	var suffix []string
	for _, word := range words {
		if short, ok := abbreviations[word]; ok {
			word = short
		}
		if word != "" && (word != "per" || len(suffix) == 0) {
			suffix = append(suffix, word)
		}
	}
	return k.Unit(strings.TrimSuffix(multiples.Replace(strings.Join(suffix, "_")+"_"), "_"))
}
