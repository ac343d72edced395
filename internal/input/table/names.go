package table

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	currencyPer   = regexp.MustCompile(`(?:` + currencies + `|\b1)\s*(?:/|per\b)`)
	currencyAlone = regexp.MustCompile(`[(\[]\s*(?:` + currencies + `)\s*[)\]]`)
	spellings     = strings.NewReplacer("%", " pct ", "bar(g)", "barg", "bar (g)", "barg", "bar(a)", "bar", "bar (a)", "bar",
		"^", "", "μm", "um")
	bracketed = regexp.MustCompile(`[(\[](.*)[)\]]$`)
	unitWords = regexp.MustCompile(`^(_?(per|pct|[umck]?m|k?[ns]?m3|ft3|mi|miles?|in|inch(es)?|ft|feet|bar_?[ag]?|mbarg?|psi[ag]?|[hkm]?pa|k?g|[km]?t|tonnes?|lb|` +
		`s|min|h|hr|hours?|d|days?|a|yr|year|[kmgt]?wh?|[kmgtp]j|hp|c|k|f|deg|degrees|mol|(mm)?(s?cf[dh]?|btu)|lhv|hhv|h2|abs|eur|usd|gbp|ct|utc|cet|cest))+$`)
	notAUnit = regexp.MustCompile(`^(|units?|einheit(en)?|text|none|(yyyy|dd|hh)(_.*)?|mm_(dd|yy|ss).*)$`)
	// indexHeading is what pandas calls an index that has no name, in Parquet and after a round through CSV.
	indexHeading = regexp.MustCompile(`^(__index_level_\d+__|Unnamed: 0(\.\d+)?|index|level_0)$`)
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

// IsIndex says whether a column is the row index that a data frame writes beside its own columns.
func (t *Table) IsIndex(column int) bool {
	return column == 0 && t.Header[0] == "" || indexHeading.MatchString(t.Header[column])
}

// isUnitsRow says whether the row under a header holds units, and no data.
func isUnitsRow(header, cells []string) bool {
	telling := false
	for i, cell := range cells {
		key, leads := Key(cell), i == 0 || Key(header[i]) == "id"
		switch {
		case notAUnit.MatchString(key):
			telling = telling || leads
		case i > 0 && bracketed.MatchString(cell) && !isValue(cell), cell[0] == '[' || cell[0] == '(' && !isValue(cell):
			telling = telling || leads
		case !unitWords.MatchString(key) || isValue(cell):
			return false
		case key == "utc" || key == "cet" || i == 0 && len(cells) > 1 && strings.ContainsAny(cells[1], "/"):
			telling = true
		}
	}
	// Ids such as "in", "m" and "t" are units too, but a row of data has no empty first cell.
	return telling
}

// foldUnits puts the row under a header into its headings. Of "Power (MW)" it takes the unit, and the words too
// where the heading does not tell the columns apart.
func foldUnits(header, units []string) {
	uses := map[string]int{}
	for _, heading := range header {
		uses[heading]++
	}
	for i, unit := range units {
		inner := bracketed.FindStringSubmatch(unit)
		switch key := Key(unit); {
		case notAUnit.MatchString(key), key == "mm" && monthOrMinute.MatchString(header[i]):
			continue
		case !unitWords.MatchString(key) && (uses[header[i]] > 1 || header[i] == ""):
			header[i] = joinHeadings(header[i], unit)
			continue
		case inner != nil && !strings.HasPrefix(unit, "bar"):
			unit = inner[1]
		}
		if !strings.HasSuffix(Key(header[i]), "_"+Key(unit)) {
			header[i] = strings.TrimSpace(header[i] + " (" + unit + ")")
		}
	}
}

var monthOrMinute = regexp.MustCompile(`(?i)^(month|monat|minute)$`)

// joinHeadings keeps the unit last: "Price (EUR)" above "SE3" is "SE3 Price (EUR)".
func joinHeadings(upper, lower string) string {
	if bracketed.MatchString(upper) && !bracketed.MatchString(lower) {
		upper, lower = lower, upper
	}
	return strings.TrimSpace(upper + " " + lower)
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

var totalLabel = regexp.MustCompile(`^((grand_|sub_?)?(totals?|totaal|totale|sum|summe|somme|gesamt|gesamtsumme|zwischensumme|insgesamt)(_.*)?|.*_total|` +
	`average|avg|mean|mittelwert|durchschnitt|min|max|minimum|maximum)$`)

// IsTotal says whether a cell may label a spreadsheet's sums.
func IsTotal(label string) bool {
	return label == "Σ" || label == "∑" || len(label) >= len("sum") && !isCode(label) && totalLabel.MatchString(Key(label))
}

// isCode says that a label is one ASCII word with a digit in it, as most ids are and no total is.
func isCode(label string) bool {
	digit := false
	for _, c := range []byte(label) {
		if '0' <= c && c <= '9' {
			digit = true
		} else if c |= 0x20; c < 'a' || c > 'z' {
			return false
		}
	}
	return digit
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
