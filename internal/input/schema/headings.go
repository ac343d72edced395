package schema

import (
	"regexp"
	"slices"
	"strings"

	"h2flow/internal/input/table"
)

// keyWords turn the words that people put in a heading into those of keys.
var keyWords = map[string]string{
	"minimum": "min", "maximum": "max", "pressure": "p", "pmin": "p min", "pmax": "p max",
	"latitude": "lat", "longitude": "lon", "lng": "lon", "height": "elevation", "altitude": "elevation",
	"injection": "inject", "withdrawal": "withdraw", "type": "kind", "name": "id",
	"inner": "", "internal": "", "inside": "", "rate": "",
}

// mostWords is more than any key or unit takes.
const mostWords = 12

func wordsOf(heading string) []string {
	return strings.Split(table.Key(strings.ReplaceAll(heading, "_", " ")), "_")
}

// interpret finds the key that a heading puts in other words, such as "Max. pressure (bar)" or "Length in miles".
// Tables may be headed so. In a file's own keys it only improves a suggestion, so that the schema holds.
func (k *Key) interpret(heading string) (spelling, bool) {
	words := wordsOf(heading)
	for end := min(len(words), mostWords); end > 0; end-- {
		stem := k.stemWords(words[:end])
		for _, key := range k.Keys {
			if !slices.Equal(stem, slices.Sorted(strings.SplitSeq(key.Stem, "_"))) {
				continue
			}
			if key.kind == nil && end == len(words) {
				return spelling{key: key}, true
			}
			if key.kind != nil {
				if unit := key.kind.Spelt(words[end:]); unit != nil {
					return spelling{key, unit}, true
				}
			}
		}
	}
	return spelling{}, false
}

// stemWords gives the sorted words of the stem that those of a heading stand for.
func (k *Key) stemWords(words []string) []string {
	var stem []string
	for _, word := range words {
		switch plain, known := keyWords[word]; {
		case k.isItem(word): // as in "Pipe length", or "Pipe" alone for the id
		case word == "node" && (slices.Contains(words, "from") || slices.Contains(words, "to")):
		case known:
			stem = append(stem, strings.Fields(plain)...)
		default:
			stem = append(stem, word)
		}
	}
	if len(stem) == 0 && k.isItem(words[0]) {
		return []string{k.identity}
	}
	slices.Sort(stem)
	return stem
}

// isItem says whether a word is the singular of a list's name.
func (k *Key) isItem(word string) bool {
	return k.shape == list && (k.Name == word+"s" || k.Name == strings.TrimSuffix(word, "y")+"ies")
}

// metricTons is MT among small letters, where it is not the megatonne.
var metricTons = regexp.MustCompile(`[a-z].*\bMT\b`)

// interpretPercent finds the share that a heading gives in percent: "Efficiency (%)", "Loss (%/day)" or "Initial (%)".
func (k *Key) interpretPercent(heading string) (spelling, bool) {
	words := wordsOf(heading)
	at := slices.IndexFunc(words, table.InPercent)
	if at < 1 {
		return spelling{}, false
	}
	stem, rest := strings.TrimSuffix(strings.Join(words[:at], "_"), "_in"), strings.TrimPrefix(strings.Join(words[at+1:], "_"), "per_")
	attempts := []string{stem, stem + "_share", stem + "_fraction"}
	if rest != "" {
		attempts = []string{stem + "_per_" + rest}
	}
	for _, attempt := range attempts {
		if found, ok := k.interpret(attempt); ok && found.key.takesPercent() {
			return found, true
		}
	}
	return spelling{}, false
}

// foreignRemarks head a column of remarks in German, French and Dutch.
var foreignRemarks = []string{"bemerkung", "anmerkung", "kommentar", "notiz", "beschreibung", "remarque", "commentaire", "opmerking"}

// isRemarkColumn is isRemark for a heading, which may go on, as in "Notes (internal)".
func isRemarkColumn(heading string) bool {
	first, _, _ := strings.Cut(table.Key(heading), "_")
	return isRemark(heading) || isRemark(first) ||
		slices.ContainsFunc(foreignRemarks, func(word string) bool { return strings.HasPrefix(first, word) })
}

// columns finds the key of each heading. "Name" is the id where there is no other, and else a remark.
// So is a data frame's index that holds names.
func (k *Key) columns(t *table.Table) (columns []spelling, ignored []bool) {
	header := t.Header
	columns, ignored = make([]spelling, len(header)), make([]bool, len(header))
	isName := func(heading string) bool { return strings.HasSuffix("_"+table.Key(heading), "_name") }
	hasID := false
	for i, heading := range header {
		found, ok := k.lookUp(heading)
		if ignored[i] = !ok && (isRemarkColumn(heading) || t.IsIndex(i)); !ok && !ignored[i] {
			if found, ok = k.interpret(heading); !ok {
				found, ok = k.interpretPercent(heading)
			}
		}
		if metricTons.MatchString(heading) {
			found, ok = spelling{}, false
		}
		columns[i] = found
		hasID = hasID || ok && found.key.Stem == k.identity && !isName(heading)
	}
	for i, heading := range header {
		if hasID && isName(heading) && (columns[i].key == nil || columns[i].key.Stem == k.identity) {
			columns[i], ignored[i] = spelling{}, true
		}
	}
	hasID = slices.ContainsFunc(columns, func(s spelling) bool { return s.key != nil && s.key.Stem == k.identity })
	for i := 0; i < len(header) && !hasID && k.identity != "" && len(t.Rows) > 0; i++ {
		if hasID = t.IsIndex(i) && !table.IsNumber(t.Rows[0].Cells[i]); hasID {
			columns[i], ignored[i] = spelling{key: k.child(k.identity)}, false
		}
	}
	return columns, ignored
}
