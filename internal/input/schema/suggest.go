package schema

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"h2flow/internal/input/table"
)

// explain says what is wrong with a key that a group lacks, and gives the key that was meant, if one was. It suggests
// only a key of the same meaning in the same unit: a user who takes a suggestion leaves the number as it is.
func (k *Key) explain(written string) (meant *Key, message string) {
	name := table.Key(written)
	if name != "" && strings.Trim(name, "0123456789_") == "" {
		return nil, "stray " + quote(written) + "; inside { } a comma ends a value, so write numbers as 1234.5"
	}
	if before, after, ok := strings.Cut(written, ":"); ok {
		if found, ok := k.lookUp(before); ok {
			return found.key, "put a space after the colon: " + before + ": " + after
		}
	}
	if normal, ok := k.interpret(strings.Replace(name, "_m3", "_nm3", 1)); ok && strings.Contains(name, "_m3") {
		return normal.key, quote(written) + " needs the state of its cubic metres; write " + normal.String() +
			" for 0 °C or " + strings.Replace(normal.String(), "_nm3", "_sm3", 1) + " for 15 °C"
	}
	if metricTons.MatchString(written) {
		if found, ok := k.interpret(name); ok {
			return found.key, quote(written) + " may be in metric tons or in megatonnes; write t or Mt"
		}
	}
	if share, ok := k.interpretPercent(written); ok {
		return share.key, quote(written) + " is in percent, and " + share.String() + " is a share; write " + share.String() + ": 0.8 or 80%"
	}
	if found, ok := k.repair(name); ok {
		return found.key, "unknown key " + quote(written) + "; did you mean " + quote(found.String()) + "?"
	}
	if key, unit := k.quantityIn(k.respell(name)); key != nil && unit == "" {
		return key, quote(written) + " needs a unit; write one of " + key.unitChoices()
	} else if key != nil {
		return key, "unknown unit in " + quote(written) + "; the usual ones are " + key.unitChoices()
	}
	names := make([]string, len(k.Keys))
	for i, key := range k.Keys {
		names[i] = key.Stem
	}
	return nil, "unknown key " + quote(written) + ". If it is only for your own use, call it " + quote(remarkPrefix+written) +
		". The keys here are, without their units: " + strings.Join(names, ", ")
}

// repair finds the key that a name puts in other words, misspells, or writes with its words run together.
func (k *Key) repair(name string) (spelling, bool) {
	for _, attempt := range []string{name, k.respell(name)} {
		if found, ok := k.lookUp(attempt); ok {
			return found, true
		}
		if found, ok := k.interpret(attempt); ok {
			return found, true
		}
	}
	joined := strings.ReplaceAll(name, "_", "")
	if at := slices.IndexFunc(k.names, func(other string) bool { return strings.ReplaceAll(other, "_", "") == joined }); at >= 0 {
		return k.index[k.names[at]], true
	}
	return spelling{}, false
}

// respell mends the words of a name that are misspelt or cut short. It leaves alone a word that means something itself,
// as min does beside max and every unit does.
func (k *Key) respell(name string) string {
	var vocabulary []string
	for _, key := range k.Keys {
		vocabulary = append(vocabulary, strings.Split(key.Stem, "_")...)
	}
	words := strings.Split(name, "_")
	for i, word := range words[:min(len(words), mostWords)] {
		const longestWord = 30
		meansSomething := slices.Contains(meaningfulWords, word) && !slices.Contains(vocabulary, word+"s") || k.isUnitWord(word)
		if len(word) < 2 || len(word) > longestWord || slices.Contains(vocabulary, word) || meansSomething {
			continue
		}
		near := slices.DeleteFunc(slices.Clone(vocabulary), func(known string) bool { return !misspells(word, known) })
		if slices.Sort(near); len(slices.Compact(near)) == 1 {
			words[i] = near[0]
		}
	}
	return strings.Join(words, "_")
}

// meaningfulWords are a letter or two from a word of some key, and mean something else.
var meaningfulWords = []string{"in", "at", "min", "max", "alt", "low", "lost", "loss", "cost", "most", "last", "stop", "step", "top", "width", "weight", "lower", "prime"}

func (k *Key) isUnitWord(word string) bool {
	return slices.ContainsFunc(k.Keys, func(key *Key) bool {
		return key.kind != nil && (key.kind.Unit(word) != nil || key.kind.Unit("per_"+word) != nil || key.kind.Unit(word+"_h") != nil)
	})
}

func misspells(word, known string) bool {
	const longWord = 8
	sorted := func(text string) string { return string(slices.Sorted(slices.Values([]byte(text)))) }
	distance := levenshtein.ComputeDistance(word, known)
	return len(word) > 2 && strings.HasPrefix(known, word) || distance == 1 && len(known) >= len("max") ||
		distance == 2 && (len(known) >= longWord || sorted(word) == sorted(known))
}

// quantityIn finds the quantity whose stem a name starts with, and what follows it. More words and then a known unit
// make another quantity, such as flow_max_kg_s where there is only a flow.
func (k *Key) quantityIn(name string) (found *Key, unit string) {
	for _, key := range k.Keys {
		if rest, ok := strings.CutPrefix(name+"_", key.Stem+"_"); ok && key.kind != nil && (found == nil || len(key.Stem) > len(found.Stem)) {
			found, unit = key, strings.TrimSuffix(rest, "_")
		}
	}
	if first, rest, more := strings.Cut(unit, "_"); more && found.kind.Unit(rest) != nil && (len(first) > len("keur") || slices.Contains(meaningfulWords, first)) {
		return nil, ""
	}
	return found, unit
}
