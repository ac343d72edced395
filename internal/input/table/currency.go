package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const currencies = `[€$£¥]|\b(?:eur|euro|usd|gbp|chf|dkk|nok|sek|pln|czk|aud|cad|jpy|cny)\b`

var (
	currency = regexp.MustCompile(`(?i)` + currencies)
	// currencyCodes are the codes that a sign or a word may stand for.
	currencyCodes = map[string][]string{"€": {"eur"}, "euro": {"eur"}, "$": {"usd", "aud", "cad"}, "£": {"gbp"}, "¥": {"jpy", "cny"}}
)

// Currency is the first currency that a text names, or "".
func Currency(text string) string { return currency.FindString(text) }

// OtherCurrency is the currency that a heading or a cell names, if it is not the given one. It is "" too where the
// given one is a label that we do not know.
func OtherCurrency(text, given string) string {
	codes := func(name string) []string {
		name = strings.ToLower(name)
		return append([]string{name}, currencyCodes[name]...)
	}
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '$' || r > '9' }) {
		return ""
	}
	named, own := currency.FindAllString(strings.ReplaceAll(SplitWords(text), "_", " "), -1), codes(currency.FindString(given))
	for _, name := range named {
		if slices.ContainsFunc(codes(name), func(code string) bool { return slices.Contains(own, code) }) {
			return ""
		}
	}
	if len(named) == 0 || own[0] == "" {
		return ""
	}
	return named[0]
}

// SplitWords puts spaces into a name such as HourUTC or SpotPriceEUR. It leaves units such as kWh alone.
func SplitWords(name string) string {
	var spaced strings.Builder
	run := 0 // of small letters and digits
	for _, r := range name {
		if unicode.IsUpper(r) && run > 1 {
			spaced.WriteByte(' ')
		}
		if run++; !unicode.IsLower(r) && !unicode.IsDigit(r) {
			run = 0
		}
		spaced.WriteRune(r)
	}
	return spaced.String()
}
