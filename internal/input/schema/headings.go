package schema

import (
	"math"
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

// KeyForHeading is the key in the unit that a series' heading states, such as flow_kw for "Wind [kW]", if that is of
// another size than the one it was written in. Otherwise it is "".
func (r *Record) KeyForHeading(stem, heading string) string {
	v := r.get(stem)
	if v.unit == nil {
		return ""
	}
	if end := strings.LastIndexAny(heading, ")]"); end >= 0 {
		heading = heading[:end+1]
	}
	words := wordsOf(heading)
	for start := max(0, len(words)-mostWords); start < len(words); start++ {
		unit := v.key.kind.Spelt(words[start:])
		if unit == nil {
			continue
		}
		gas := typicalGas
		gas.HHV = gas.LHV // headings seldom say which
		const rounding = 1e-12
		if math.Abs(unit.ToSI(1, gas)/v.unit.ToSI(1, gas)-1) < rounding {
			return ""
		}
		return spelling{v.key, unit}.String()
	}
	return ""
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
func (k *Key) columns(header []string) (columns []spelling, ignored []bool) {
	columns, ignored = make([]spelling, len(header)), make([]bool, len(header))
	isName := func(heading string) bool { return strings.HasSuffix("_"+table.Key(heading), "_name") }
	hasID := false
	for i, heading := range header {
		found, ok := k.lookUp(heading)
		if ignored[i] = !ok && isRemarkColumn(heading); !ok && !ignored[i] {
			found, ok = k.interpret(heading)
		}
		columns[i] = found
		hasID = hasID || ok && found.key.Stem == k.identity && !isName(heading)
	}
	for i, heading := range header {
		if hasID && isName(heading) && (columns[i].key == nil || columns[i].key.Stem == k.identity) {
			columns[i], ignored[i] = spelling{}, true
		}
	}
	return columns, ignored
}
