// Package schema reads a document against a table of keys. The one table drives the checks, the units, the
// overrides of --set, the targets of uncertainty and the JSON Schema, so that they cannot disagree.
package schema

import (
	"math"
	"strings"
	"sync"

	"h2flow/internal/input/table"
	"h2flow/internal/input/units"
)

type shape uint8

const (
	number shape = iota
	integer
	text
	flag
	choice
	group
	list
)

// Key is one key of a file. Its methods that return it refine it while the table is built.
type Key struct {
	// Stem is the key without its unit. Records are asked by stem.
	Stem string
	// Name is the canonical key.
	Name string
	Doc  string
	// Keys are those of a group, or of each item of a list.
	Keys []*Key

	shape     shape
	kind      *units.Kind
	unit      *units.Unit
	required  bool
	fallback  *value
	low, high float64 // SI
	aboveLow  bool
	ifTooLow  string
	series    bool
	certain   bool
	share     bool
	switches  bool
	// insteadOf is the stem of a key that says the same in another way.
	insteadOf string
	// unless is the stem of a key beside which a required one may be left out.
	unless    string
	choices   []string
	identity  string
	tabular   bool
	shorthand bool
	most      int

	indexOnce sync.Once
	index     map[string]spelling
	names     []string
}

// spelling is a key with the unit that it was written in.
type spelling struct {
	key  *Key
	unit *units.Unit
}

func (s spelling) String() string {
	if s.unit == nil {
		return s.key.Stem
	}
	return s.key.Stem + "_" + s.unit.Suffix
}

// No quantity of a real network comes near this in SI, and products of several still fit a float64.
const largest = 1e18

func newKey(shape shape, name, doc string) *Key {
	return &Key{shape: shape, Stem: name, Name: name, Doc: doc, low: -largest, high: largest, most: math.MaxInt}
}

// Quantity is a number whose key ends in any unit of a kind; suffix is the canonical one.
func Quantity(stem string, kind *units.Kind, suffix, doc string) *Key {
	key := newKey(number, stem, doc)
	key.Name, key.kind, key.unit = stem+"_"+suffix, kind, kind.Unit(suffix)
	return key
}

// Number is a number without a unit.
func Number(name, doc string) *Key { return newKey(number, name, doc) }

// Integer is a whole number.
func Integer(name, doc string) *Key { return newKey(integer, name, doc) }

// Text is kept as it was written.
func Text(name, doc string) *Key { return newKey(text, name, doc) }

// Flag is true or false.
func Flag(name, doc string) *Key { return newKey(flag, name, doc) }

// Choice is one of a few words.
func Choice(name, doc string, choices ...string) *Key {
	key := newKey(choice, name, doc)
	key.choices = choices
	return key
}

// Group is a mapping. The whole file is a group without a name.
func Group(name, doc string, keys ...*Key) *Key {
	key := newKey(group, name, doc)
	key.Keys = keys
	return key
}

// List is a list of mappings.
func List(name, doc string, keys ...*Key) *Key {
	key := newKey(list, name, doc)
	key.Keys = keys
	return key
}

// Required keys must be given.
func (k *Key) Required() *Key { k.required = true; return k }

// Unless lets a required quantity be left out where the quantity with a stem is given.
func (k *Key) Unless(stem string) *Key { k.unless = stem; return k }

// Default is the value of a key that is left out: a string, a bool, or a number in the canonical unit.
func (k *Key) Default(fallback any) *Key {
	k.fallback = &value{spelling: spelling{k, k.unit}}
	switch fallback := fallback.(type) {
	case string:
		k.fallback.text = fallback
	case bool:
		k.fallback.number = oneIf(fallback)
	case int:
		k.fallback.number = float64(fallback)
	case float64:
		k.fallback.number = fallback
	}
	return k
}

// AtLeast sets the least value, in SI.
func (k *Key) AtLeast(low float64) *Key { k.low = low; return k }

// Above sets a value in SI that must be exceeded.
func (k *Key) Above(low float64) *Key { k.low, k.aboveLow = low, true; return k }

// IfTooLow is the advice for a refused value of zero or less.
func (k *Key) IfTooLow(advice string) *Key { k.ifTooLow = advice; return k }

// AtMost sets the greatest value, in SI.
func (k *Key) AtMost(high float64) *Key { k.high = high; return k }

// OrSeries lets a number be a column's name, or {series: COLUMN, scale: X}.
func (k *Key) OrSeries() *Key { k.series = true; return k }

// Switch makes a number say whether an element is in service: 1 or 0, yes or no, or a series of them.
func (k *Key) Switch() *Key {
	k.switches = true
	return k.OrSeries().AtLeast(0).AtMost(1)
}

// Share lets a quantity be written in percent, as a number without a unit may be.
func (k *Key) Share() *Key { k.share = true; return k }

// InsteadOf makes a key another way to give the one with a stem. At most one of the two is given, and either will do
// where that one is required.
func (k *Key) InsteadOf(stem string) *Key { k.insteadOf = stem; return k }

// Certain keeps a number, or all below a group or list, from being a target of uncertainty.
func (k *Key) Certain() *Key { k.certain = true; return k }

// IdentifiedBy names the key by which overrides and targets pick the items of a list. Without one they go
// by position, from 0.
func (k *Key) IdentifiedBy(stem string) *Key { k.identity = stem; return k }

// AtMostItems limits the length of a list.
func (k *Key) AtMostItems(most int) *Key { k.most = most; return k }

// OrTable lets a list of at most so many items be the name of a table whose columns are its keys.
func (k *Key) OrTable(most int) *Key { k.tabular = true; return k.AtMostItems(most) }

// OrShorthand lets a group be a list of its values in order, and lets a list, or an item of it, be the value
// of its first key alone.
func (k *Key) OrShorthand() *Key { k.shorthand = true; return k }

// IsNumber says whether the key is a Quantity or a Number.
func (k *Key) IsNumber() bool { return k.shape == number }

// TakesSeries says whether the key may change from step to step.
func (k *Key) TakesSeries() bool { return k.series }

// IsSwitch says whether the key is a Switch.
func (k *Key) IsSwitch() bool { return k.switches }

func (k *Key) isMoney() bool {
	return strings.Contains(k.Stem, "cost") || strings.Contains(k.Stem, "price") || k.kind == units.PerMass
}

func (k *Key) takesPercent() bool {
	return k.shape == number && (k.share || k.kind == nil && !k.isMoney() && k.Stem != "lat" && k.Stem != "lon")
}

// says tells whether two keys give the same thing.
func (k *Key) says(other *Key) bool {
	return other != nil && (k == other || k.insteadOf == other.Stem || other.insteadOf == k.Stem)
}

// isMetBy tells whether another key does for a required one.
func (k *Key) isMetBy(other *Key) bool {
	return k.says(other) || other != nil && other.Stem == k.unless
}

// standIn is the key below k that may be given instead of another, or nil.
func (k *Key) standIn(other *Key) *Key {
	for _, key := range k.Keys {
		if key.insteadOf == other.Stem {
			return key
		}
	}
	return nil
}

// Limits gives the least and the greatest value in SI.
func (k *Key) Limits() (low, high float64) { return k.low, k.high }

func oneIf(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// child is the key with a stem. Asking for one that the table lacks is a bug of ours.
func (k *Key) child(stem string) *Key {
	for _, key := range k.Keys {
		if key.Stem == stem {
			return key
		}
	}
	panic("schema: no key " + stem + " in " + k.Name)
}

// Find is the key below k that a name stands for, or nil. It is nil too if k is.
func (k *Key) Find(written string) *Key {
	if k == nil {
		return nil
	}
	found, _ := k.lookUp(written)
	return found.key
}

// lookUp finds a key as it was written: in any unit, letter case or spreadsheet style.
func (k *Key) lookUp(written string) (spelling, bool) {
	k.indexOnce.Do(k.buildIndex)
	found, ok := k.index[written]
	if !ok {
		found, ok = k.index[table.Key(written)]
	}
	return found, ok
}

func (k *Key) buildIndex() {
	k.index = map[string]spelling{}
	add := func(s spelling) {
		if name := s.String(); k.index[name].key == nil {
			k.index[name] = s
			k.names = append(k.names, name)
		}
	}
	for _, key := range k.Keys { // first, so that a canonical name wins a tie for the nearest
		add(spelling{key, key.unit})
	}
	for _, key := range k.Keys {
		if key.kind != nil {
			for _, suffix := range key.kind.Suffixes() {
				add(spelling{key, key.kind.Unit(suffix)})
			}
		}
	}
}

// remarks are keys for the user's own use, as is any that starts with remarkPrefix.
var remarks = []string{"$schema", "note", "notes", "comment", "comments", "remark", "remarks", "description"}

const remarkPrefix = "x-"

func isRemark(written string) bool {
	written = strings.ToLower(written)
	for _, remark := range remarks {
		if written == remark {
			return true
		}
	}
	return strings.HasPrefix(written, remarkPrefix)
}

// unitChoices lists the usual ways to write a quantity's key.
func (k *Key) unitChoices() string {
	return k.Stem + "_" + strings.Join(k.kind.Usual, ", "+k.Stem+"_")
}
