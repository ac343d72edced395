package schema

import (
	"iter"
	"math"
	"strconv"

	"h2flow/internal/input/document"
	"h2flow/internal/input/units"
)

// Record is a mapping that has been read: the whole file, a group, or an item of a list. It is asked by stem,
// and gives a key's default where the key was left out. A number that was refused is NaN, so that it fails
// no further comparison.
type Record struct {
	key    *Key
	place  document.Place
	label  string
	values []value
}

type value struct {
	spelling
	place document.Place
	// number is as written; with a series it is the scale, and text is the column.
	number  float64
	text    string
	records []*Record
}

func (r *Record) given(stem string) *value {
	for i := range r.values {
		if r.values[i].key.Stem == stem {
			return &r.values[i]
		}
	}
	return nil
}

var absent value

func (r *Record) get(stem string) *value {
	if given := r.given(stem); given != nil {
		return given
	}
	if fallback := r.key.child(stem).fallback; fallback != nil {
		return fallback
	}
	return &absent
}

// Has says whether the key was given.
func (r *Record) Has(stem string) bool { return r.given(stem) != nil }

// Text is a text or a choice; for a number it is the column of its series, if it has one.
func (r *Record) Text(stem string) string { return r.get(stem).text }

// SetText changes the text of a key that was given: what it refers to, or the column of its series.
func (r *Record) SetText(stem, text string) { r.given(stem).text = text }

// SetNumber puts a constant in place of a key's series.
func (r *Record) SetNumber(stem string, x float64) {
	v := r.given(stem)
	v.text, v.number = "", x
}

// Flag is a flag.
func (r *Record) Flag(stem string) bool { return r.get(stem).number == 1 }

// Number is a number as it was written, or the scale of its series.
func (r *Record) Number(stem string) float64 { return r.get(stem).number }

// SI is Number in SI. The gas matters only to amounts of it that are given by volume or energy.
func (r *Record) SI(stem string, gas units.Gas) float64 { return r.get(stem).si(gas) }

// In is a quantity in the unit with a suffix, exactly if it was written so.
func (r *Record) In(stem, suffix string, gas units.Gas) float64 {
	v, unit := r.get(stem), r.key.child(stem).kind.Unit(suffix)
	if v.unit == unit || v.unit == nil {
		return v.number
	}
	return unit.FromSI(v.si(gas), gas)
}

func (v *value) si(gas units.Gas) float64 {
	if v.unit == nil {
		return v.number
	}
	return v.unit.ToSI(v.number, gas)
}

// Basis is what a quantity measures gas by.
func (r *Record) Basis(stem string) units.Basis {
	if unit := r.get(stem).unit; unit != nil {
		return unit.Basis
	}
	return units.ByMass
}

// Group is a group, empty if it was left out.
func (r *Record) Group(stem string) *Record {
	if records := r.get(stem).records; len(records) > 0 {
		return records[0]
	}
	return &Record{key: r.key.child(stem), place: r.place, label: join(r.label, stem)}
}

// List gives the items of a list.
func (r *Record) List(stem string) []*Record { return r.get(stem).records }

// Place is where a key was written, or else where the record was.
func (r *Record) Place(stem string) document.Place {
	if given := r.given(stem); given != nil {
		return given.place
	}
	return r.place
}

// Label is the record's path, such as pipes.line.
func (r *Record) Label() string { return r.label }

// Written is a key in the unit that it was written in.
func (r *Record) Written(stem string) string {
	if given := r.given(stem); given != nil {
		return given.String()
	}
	return r.key.child(stem).Name
}

// Quote gives a key and its number as they were written, for a message.
func (r *Record) Quote(stem string) string {
	return r.Written(stem) + " " + formatNumber(r.Number(stem))
}

// Show writes a single value for a message, in the canonical unit.
func (r *Record) Show(stem string, gas units.Gas) string {
	switch v := *r.get(stem); {
	case v.key.shape == text || v.key.shape == choice:
		return v.text
	case v.unit != nil:
		v.number = r.In(stem, v.key.unit.Suffix, gas)
		fallthrough
	default:
		return v.node().Inline()
	}
}

// IsDefault says whether a key has its default value, given or not.
func (r *Record) IsDefault(stem string, gas units.Gas) bool {
	v := r.get(stem)
	fallback := r.key.child(stem).fallback
	return fallback != nil && v.text == fallback.text && v.si(gas) == fallback.si(gas)
}

// Leaves visits every single value below the record that was given or has a default.
func (r *Record) Leaves() iter.Seq2[*Record, *Key] {
	return func(yield func(*Record, *Key) bool) { r.visit(yield) }
}

func (r *Record) visit(yield func(*Record, *Key) bool) bool {
	for _, key := range r.key.Keys {
		for _, below := range r.below(key) {
			if !below.visit(yield) {
				return false
			}
		}
		if key.Keys == nil && r.hasValue(key) && !yield(r, key) {
			return false
		}
	}
	return true
}

func (r *Record) below(key *Key) []*Record {
	switch key.shape {
	case group:
		return []*Record{r.Group(key.Stem)}
	case list:
		return r.List(key.Stem)
	}
	return nil
}

func (r *Record) hasValue(key *Key) bool { return key.fallback != nil || r.Has(key.Stem) }

// Node writes the record back: what was given, in the units that it was given in, in the table's order.
func (r *Record) Node() *document.Node {
	mapping := &document.Node{Kind: document.Mapping}
	for _, key := range r.key.Keys {
		if given := r.given(key.Stem); given != nil {
			node := given.node()
			node.Key = given.String()
			mapping.Children = append(mapping.Children, node)
		}
	}
	return mapping
}

func (v *value) node() *document.Node {
	switch v.key.shape {
	case group:
		return v.records[0].Node()
	case list:
		items := &document.Node{Kind: document.List}
		for _, record := range v.records {
			items.Children = append(items.Children, record.Node())
		}
		return items
	case flag:
		return &document.Node{Kind: document.Scalar, Text: strconv.FormatBool(v.number == 1)}
	}
	amount := &document.Node{Key: "scale", Kind: document.Scalar, Text: formatNumber(v.number)}
	name := &document.Node{Key: "series", Kind: document.Scalar, Text: v.text, Quoted: true}
	switch {
	case v.key.shape == text || v.key.shape == choice:
		return name
	case v.text == "":
		return amount
	}
	return &document.Node{Kind: document.Mapping, Children: []*document.Node{name, amount}}
}

// formatNumber writes the shortest text that reads back as the same number.
func formatNumber(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-9 || size >= 1e15) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

func join(label, name string) string {
	if label == "" {
		return name
	}
	return label + "." + name
}
