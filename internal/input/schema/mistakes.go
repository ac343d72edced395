package schema

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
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

func (r *Reader) warn(place document.Place, format string, args ...any) {
	const mostWarnings = 50
	if len(r.Warnings) < mostWarnings {
		r.Warnings = append(r.Warnings, place.Problem(format, args...).Error())
	}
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

func prefix(label string) string {
	if label == "" {
		return ""
	}
	return label + ": "
}
