package schema

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/table"
)

// Reader reads documents and gathers all their mistakes. Its zero value is ready for use.
type Reader struct {
	// Decimal is the decimal mark of numbers that are not plain, or "" to refuse those that are in doubt.
	Decimal string
	// Encoding is that of the tables, or "" to have it found.
	Encoding string
	// OpenTable reads the table that stands in place of a list.
	OpenTable func(name *document.Node) (*table.Table, error)
	// Warnings name what was left out of a table, or read though it is in doubt.
	Warnings []string

	mistakes []diag.Problem
	// noted counts every mistake, and unlisted those that came after the list was full.
	noted, unlisted int
	// These count work against its limits.
	cells, visits, comparisons int
	explained                  map[keyInGroup]explanation
	idIndexes                  map[*value]*idIndex

	currency  string
	spellings spellings
	// fromTable holds the files whose numbers a table has read already.
	fromTable map[string]bool
	// mayBeTotals are rows with a label such as Total, and referred holds those labels that other items name.
	mayBeTotals map[*document.Node]string
	referred    map[string]bool
}

// refused marks a node whose mistake has been noted already.
const refused = document.Kind(math.MaxUint8)

// Read checks a document against a group of keys. The record is whole only if Err is nil.
func (r *Reader) Read(keys *Key, root *document.Node) *Record {
	// Whether a row is a total depends on what refers to it, so the lists that others refer to are read last.
	ordered := *root
	ordered.Children = slices.Clone(root.Children)
	slices.SortStableFunc(ordered.Children, func(a, b *document.Node) int {
		return cmp.Compare(oneIf(keys.Find(a.Key).hasOnlyIDs()), oneIf(keys.Find(b.Key).hasOnlyIDs()))
	})
	record := r.record(keys, &ordered, "")
	r.checkSpellings()
	return record
}

func (r *Reader) record(key *Key, node *document.Node, label string) *Record {
	record := &Record{key: key, place: node.Place, label: label}
	if key.shorthand {
		node = longhand(key, node)
	}
	if node.Kind != document.Mapping {
		r.Refuse(node.Place, "%sexpected keys and values, such as %s, but found %s", prefix(label), key.sample(), describe(node))
		return record
	}
	record.values = make([]value, 0, min(len(node.Children), len(key.Keys)))
	var meant []*Key
	for _, field := range node.Children {
		found, ok := key.lookUp(field.Key)
		if !ok {
			if !isRemark(field.Key) {
				meant = append(meant, r.unknown(key, field.Place, label, field.Key))
			}
			continue
		}
		if isBlank(found.key, field) {
			continue
		}
		if at := slices.IndexFunc(record.values, func(v value) bool { return v.key.says(found.key) }); at >= 0 {
			first := record.values[at]
			r.Refuse(field.Place, "%s%s is given twice, as %s%s and as %s; keep one", prefix(label), found.key.Stem, first, first.place.Mention(" (line %d)"), found)
			continue
		}
		record.values = append(record.values, r.value(key, found, field, label))
	}
	for _, wanted := range key.Keys {
		if wanted.required && !slices.ContainsFunc(record.values, func(v value) bool { return wanted.isMetBy(v.key) }) {
			if !slices.ContainsFunc(meant, wanted.isMetBy) {
				r.Refuse(node.Place, "%s%s is missing: %s", prefix(label), wanted.Name, wanted.Doc)
			}
			record.values = append(record.values, value{spelling: spelling{wanted, wanted.unit}, place: node.Place, number: math.NaN()})
		}
	}
	return record
}

// isBlank says whether a value stands for leaving its key out. An id may well be "null" or "none".
func isBlank(key *Key, node *document.Node) bool {
	switch {
	case node.Kind == document.Null:
		return key.shape != text || !key.required || node.Text == "" || node.Text == "~"
	case node.Kind != document.Scalar:
		return false
	}
	return node.Text == "" || key.takesNone() && strings.EqualFold(node.Text, "none")
}

// takesNone says whether the key is a number that a file can do without, such as a limit.
func (k *Key) takesNone() bool { return k.shape == number && !k.required && k.fallback == nil }

// longhand turns a shorthand into the mapping that it stands for.
func longhand(key *Key, node *document.Node) *document.Node {
	values := node.Children
	if key.shape == list && node.Kind == document.Scalar {
		values = []*document.Node{node}
	} else if key.shape == list || node.Kind != document.List || len(values) != len(key.Keys) {
		return node
	}
	mapping := &document.Node{Place: node.Place, Key: node.Key, Kind: document.Mapping}
	for i, value := range values {
		field := *value
		field.Key = key.Keys[i].Name
		mapping.Children = append(mapping.Children, &field)
	}
	return mapping
}

func (k *Key) sample() string { return "{" + k.Keys[0].Name + ": ...}" }

func describe(node *document.Node) string {
	if node.Kind == document.Scalar {
		return quote(node.Text)
	}
	return node.Kind.String()
}

func quote(text string) string {
	const longest = 80
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

func quoteAll(words []string) string { return `"` + strings.Join(words, `", "`) + `"` }

func (r *Reader) value(parent *Key, found spelling, node *document.Node, label string) value {
	v, key := value{spelling: found, place: node.Place, number: math.NaN()}, found.key
	refuse := func(format string, args ...any) {
		r.Refuse(node.Place, "%s%s "+format, append([]any{prefix(label), found}, args...)...)
	}
	switch {
	case node.Kind == refused:
	case key.shape == group:
		v.records = []*Record{r.record(key, node, join(label, key.Stem))}
	case key.shape == list:
		r.items(&v, node, join(label, key.Stem))
	case key.series && node.Kind == document.Mapping:
		scaled := r.record(scaledSeries, node, join(label, found.String()))
		if v.text = scaled.Text("series"); v.text != "" {
			v.number = scaled.Number("scale")
		}
	case node.Kind == document.List || node.Kind == document.Mapping:
		refuse("takes a single value, not %s", node.Kind)
	case key.shape == text:
		v.text, v.number = node.Text, 0
		if key.Stem != parent.identity && table.IsTotal(node.Text) {
			r.refer(node.Text)
		}
	case key.shape == choice:
		if i := slices.IndexFunc(key.choices, func(c string) bool { return plain(c) == plain(node.Text) }); i >= 0 {
			v.text, v.number = key.choices[i], 0
		} else {
			refuse("cannot be %s%s The choices are %s", quote(node.Text), diag.Suggest(node.Text, key.choices), quoteAll(key.choices))
		}
	case key.shape == flag:
		if set, ok := table.ParseBool(node.Text); ok {
			v.number = oneIf(set)
		} else {
			refuse("must be true or false, not %s", quote(node.Text))
		}
	default:
		if complaint := r.number(parent, &v, node.Text); complaint != "" {
			v.number = math.NaN()
			refuse("%s", complaint)
		}
	}
	return v
}

var joints = strings.NewReplacer("_", "-", " ", "-")

func plain(word string) string { return joints.Replace(strings.ToLower(word)) }

var scaledSeries = Group("", "",
	Text("series", "the name of a column in a series file").Required(),
	Number("scale", "what the column is multiplied by").Default(1),
)

func (r *Reader) items(v *value, node *document.Node, label string) {
	key := v.key
	if node.Kind == document.Scalar {
		named := *node // the rows of a table are not left in the document, so that their memory is freed
		node = &named
	}
	r.expand(key, node)
	switch {
	case node.Kind == refused:
		return
	case node.Kind != document.List:
		r.Refuse(node.Place, "%s must be a list with an item on each line, such as \"- %s\", but is %s", label, key.sample(), describe(node))
		return
	case len(node.Children) > key.most:
		r.Refuse(node.Place, "%s has more than the limit of %d items", label, key.most)
		return
	}
	v.number = 0
	for _, item := range node.Children {
		if total, may := r.mayBeTotals[item]; may && !r.referred[total] {
			r.warn(item.Place, "the row %q is not one of the %s and was left out", total, key.Name)
		} else if item.Kind != document.Null {
			v.records = append(v.records, r.record(key, item, label+"."+key.identify(item, len(v.records))))
		}
	}
}

// Unread says whether a list was refused as a whole, so that nothing can be said of what it should hold.
func (r *Record) Unread(stem string) bool { return math.IsNaN(r.get(stem).number) }

// identify gives the id of a list's item, or else its position.
func (k *Key) identify(item *document.Node, position int) string {
	for _, field := range item.Children {
		if found, ok := k.lookUp(field.Key); ok && found.key.Stem == k.identity && field.Text != "" {
			return field.Text
		}
	}
	return strconv.Itoa(position)
}
