package schema

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/table"
)

const (
	mostMistakes = 200
	// The search for nearest names stops after so many comparisons, which take about a second.
	mostComparisons = 2_000_000
	longestMessage  = 600
)

// Refuse notes a mistake.
func (r *Reader) Refuse(place document.Place, format string, args ...any) {
	r.Add(place.Problem(format, args...))
}

// Add notes the mistakes in an error, if there is one. Each is kept once.
func (r *Reader) Add(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			r.Add(err)
		}
		return
	}
	if err == nil {
		return
	}
	r.noted++
	mistake := *diag.New("%v", err)
	if p, ok := errors.AsType[*diag.Problem](err); ok {
		mistake = *p
	}
	if text := mistake.Message; len(text) > longestMessage {
		mistake.Message = strings.ToValidUTF8(text[:longestMessage/2]+" … "+text[len(text)-longestMessage/2:], "")
	}
	if len(r.mistakes) == mostMistakes {
		r.unlisted++
	} else if !slices.Contains(r.mistakes, mistake) {
		r.mistakes = append(r.mistakes, mistake)
	}
}

// Err joins all mistakes so far, in the order of files and lines. It is nil without any.
func (r *Reader) Err() error {
	slices.SortStableFunc(r.mistakes, func(a, b diag.Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	var all []error
	for _, mistake := range r.mistakes {
		all = append(all, &mistake)
	}
	if r.unlisted > 0 {
		all = append(all, diag.New("and %d more mistakes", r.unlisted))
	}
	return errors.Join(all...)
}

// Suggest is diag.Suggest, until a file has had so many mistakes that the search would be slow.
func (r *Reader) Suggest(given string, valid []string) string {
	if r.comparisons += len(valid); r.comparisons > mostComparisons {
		return ""
	}
	return diag.Suggest(given, valid)
}

// unknown refuses a key that a group lacks, and gives the key that was probably meant, or nil.
func (r *Reader) unknown(parent *Key, place document.Place, label, written string) *Key {
	if len(r.mistakes) == mostMistakes {
		r.noted, r.unlisted = r.noted+1, r.unlisted+1
		return nil
	}
	found, ok := r.explained[keyInGroup{parent, written}]
	if !ok {
		if r.explained == nil {
			r.explained = map[keyInGroup]explanation{}
		}
		found.meant, found.message = parent.explain(written)
		r.explained[keyInGroup{parent, written}] = found
	}
	r.Refuse(place, "%s%s", prefix(label), found.message)
	return found.meant
}

type keyInGroup struct {
	group   *Key
	written string
}

type explanation struct {
	meant   *Key
	message string
}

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
	for _, key := range k.Keys {
		if key.kind != nil && key.Stem == name {
			return key, quote(written) + " needs a unit; write one of " + key.unitChoices()
		}
	}
	k.indexOnce.Do(k.buildIndex)
	if normal, ok := k.interpret(strings.Replace(name, "_m3", "_nm3", 1)); ok && strings.Contains(name, "_m3") {
		return normal.key, quote(written) + " needs the state of its cubic metres; write " + normal.String() +
			" for 0 °C or " + strings.Replace(normal.String(), "_nm3", "_sm3", 1) + " for 15 °C"
	}
	nearest := diag.Nearest(name, k.names)
	found, understood := k.interpret(written)
	if understood {
		nearest = found.String()
	}
	meant = k.index[nearest].key
	if meant.kind != nil && strings.HasPrefix(name, meant.Stem+"_") {
		return meant, "unknown unit in " + quote(written) + "; did you mean " + quote(nearest) + "? The usual ones are " + meant.unitChoices()
	}
	if !understood && !diag.Alike(name, nearest) {
		return nil, "unknown key " + quote(written) + "; the nearest is " + quote(nearest) + ". If it is only for your own use, call it " + quote(remarkPrefix+written)
	}
	return meant, "unknown key " + quote(written) + "; did you mean " + quote(nearest) + "?"
}

func prefix(label string) string {
	if label == "" {
		return ""
	}
	return label + ": "
}
