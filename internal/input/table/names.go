package table

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

const currencies = `[€$£¥]|\b(?:eur|euro|usd|gbp|chf|dkk|nok|sek|pln|czk|aud|cad|jpy|cny)\b`

var (
	currencyPer   = regexp.MustCompile(`(?:` + currencies + `|\b1)\s*(?:/|per\b)`)
	currencyAlone = regexp.MustCompile(`[(\[]\s*(?:` + currencies + `)\s*[)\]]`)
	spellings     = strings.NewReplacer("%", " pct ", "bar(g)", "barg", "bar (g)", "barg", "bar(a)", "bar", "bar (a)", "bar",
		"^", "", "μm", "um")
	bracketed = regexp.MustCompile(`[(\[](.*)[)\]]$`)
	unitWords = regexp.MustCompile(`^(_?(per|pct|[mck]?m|[ns]?m3|mi|in|ft|bar[ag]?|mbarg?|psi[ag]?|[km]?pa|k?g|k?t|s|min|h|d|day|` +
		`[kmgt]?wh?|[kmg]j|hp|c|k|deg|mol|mm(s?cfd|btu)|lhv|hhv|eur|usd|gbp|utc|cet|cest))+$`)
	notAUnit = regexp.MustCompile(`^(|units?|einheit(en)?|text|none|(yyyy|dd|mm|hh)(_.*)?)$`)
)

// Key is the name that a heading stands for: "Length (km)" is length_km, and "Price [€/kg]" is price_per_kg.
func Key(heading string) string {
	text := spellings.Replace(strings.ToLower(norm.NFKC.String(heading)))
	if strings.ContainsAny(text, "([/ ") {
		text = currencyPer.ReplaceAllString(currencyAlone.ReplaceAllString(text, " "), " per ")
	}
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return strings.Join(words, "_")
}

// isUnitsRow says whether the row under a header holds units, and no data.
func isUnitsRow(cells []string) bool {
	telling := false
	for i, cell := range cells {
		key := Key(cell)
		switch {
		case notAUnit.MatchString(key):
			telling = telling || i == 0
		case i > 0 && bracketed.MatchString(cell) && !isValue(cell), cell[0] == '[' || cell[0] == '(' && !isValue(cell):
			telling = telling || i == 0
		case !unitWords.MatchString(key) || isValue(cell):
			return false
		case key == "utc" || key == "cet" || i == 0 && len(cells) > 1 && strings.ContainsAny(cells[1], "/"):
			telling = true
		}
	}
	// Ids such as "in", "m" and "t" are units too, but a row of data has no empty first cell.
	return telling
}

func foldUnits(header, units []string) {
	for i, unit := range units {
		if notAUnit.MatchString(Key(unit)) {
			continue
		}
		if inner := bracketed.FindStringSubmatch(unit); inner != nil && !strings.HasPrefix(unit, "bar") {
			unit = inner[1]
		}
		if !strings.HasSuffix(Key(header[i]), "_"+Key(unit)) {
			header[i] = strings.TrimSpace(header[i] + " (" + unit + ")")
		}
	}
}

// ParseBool reads yes and no as spreadsheets in several languages write them.
func ParseBool(text string) (value, ok bool) {
	switch strings.ToLower(trim(text)) {
	case "true", "yes", "y", "on", "1", "1.0", "x", "wahr", "ja", "vrai", "oui", "waar", "verdadero":
		return true, true
	case "false", "no", "n", "off", "0", "0.0", "falsch", "nein", "faux", "non", "onwaar", "nee", "falso":
		return false, true
	}
	return false, false
}

// IsTotal says whether a cell labels a spreadsheet's closing sums.
func IsTotal(label string) bool {
	switch Key(label) {
	case "total", "totals", "grand_total", "totaal", "sum", "summe", "gesamt", "average", "mean", "mittelwert", "min", "max":
		return true
	}
	return false
}

// IsMissing says whether a cell that should hold a number is empty, or a sign for "no value".
func IsMissing(cell string) bool {
	if len(cell) > len("null") {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "–", "—", "--", "n/a", "n/e", "na", "n.a.", "#n/a", "#nv", "<na>", "nan", "null", "none":
		return true
	}
	return false
}
