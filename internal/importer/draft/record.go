package draft

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/diag"
)

// MaxValues limits the values in the files of one import, and with them the memory: some 200,000 elements.
const MaxValues = 3_000_000

// File is one input, decoded.
type File struct {
	Name, Text string
}

// TooLarge is the refusal of a file past MaxValues.
func (f File) TooLarge() error {
	return diag.At(f.Name, 0, "the network is past the limit of %d values; import a part of it", MaxValues)
}

// Reader hands out the records of a source. It keeps the first mistake found in any, so that a conversion reads
// straight through, and it knows which fields nobody asked for, so that none is dropped in silence.
type Reader struct {
	err   error
	kinds []string
	used  map[string]map[string]bool
	nodes map[string]*Node
}

// Record is one element of a source, as named texts.
type Record struct {
	Kind, ID string
	reader   *Reader
	file     string
	line     int
	fields   map[string]string
}

// Record starts a record; line is zero where lines mean nothing.
func (r *Reader) Record(file string, line int, kind, id string) *Record {
	if r.used == nil {
		r.used = map[string]map[string]bool{}
	}
	if r.used[kind] == nil {
		r.kinds, r.used[kind] = append(r.kinds, kind), map[string]bool{}
	}
	return &Record{Kind: kind, ID: id, reader: r, file: file, line: line, fields: map[string]string{}}
}

// Err is the first mistake.
func (r *Reader) Err() error { return r.err }

// Finish lists the fields that were never read, and gives the case unless there was a mistake.
func (r *Reader) Finish(c *Case) (*Case, error) {
	if r.err != nil {
		return nil, r.err
	}
	for _, kind := range r.kinds {
		for _, field := range slices.Sorted(maps.Keys(r.used[kind])) {
			if !r.used[kind][field] {
				c.Dropped.About(field, "Fields of "+kind)
			}
		}
	}
	return c, nil
}

// Set gives a field its text. An empty one counts as absent.
func (r *Record) Set(field, text string) {
	if text = strings.TrimSpace(text); text == "" {
		return
	}
	r.fields[field] = text
	if used := r.reader.used[r.Kind]; !used[field] {
		used[field] = false
	}
}

// Text is a field's text, or "".
func (r *Record) Text(field string) string {
	r.reader.used[r.Kind][field] = true
	return r.fields[field]
}

// Has says whether a field is there, without counting as a use.
func (r *Record) Has(field string) bool { return r.fields[field] != "" }

// Skip marks fields as dealt with.
func (r *Record) Skip(fields ...string) {
	for _, field := range fields {
		r.Text(field)
	}
}

// SkipAll marks a record as dealt with, once a note has said that it was left out.
func (r *Record) SkipAll() { r.Skip(slices.Collect(maps.Keys(r.fields))...) }

// Number reads a field that must be there.
func (r *Record) Number(field string) float64 { return r.Parse(field, r.Text(field)) }

// Parse reads a number that belongs to a field.
func (r *Record) Parse(field, text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	switch {
	case text == "":
		r.Refuse("has no %s; add it", field)
	case err != nil || math.IsNaN(value) || math.IsInf(value, 0):
		r.Refuse("has %.40q for %s, which is not a number", text, field)
	default:
		return value
	}
	return 0
}

// NumberOr reads a field that may be absent.
func (r *Record) NumberOr(field string, absent float64) float64 {
	if !r.Has(field) {
		return absent
	}
	return r.Number(field)
}

// Positive passes on the value of a field that must be above zero.
func (r *Record) Positive(field string, value float64) float64 {
	if value <= 0 {
		r.Refuse("has a %s of %v; it must be above zero", field, value)
	}
	return value
}

// Refuse records a mistake, as a sentence whose subject is the element.
func (r *Record) Refuse(format string, args ...any) {
	if r.reader.err != nil {
		return
	}
	subject := r.Kind
	if r.ID != "" {
		subject += fmt.Sprintf(" %q", r.ID)
	}
	r.reader.err = diag.At(r.file, r.line, "%s %s", subject, fmt.Sprintf(format, args...))
}

// Declare makes a node known under the record's id. A nil node is one that is out of service.
func (r *Record) Declare(node *Node) {
	if r.reader.nodes == nil {
		r.reader.nodes = map[string]*Node{}
	}
	if _, taken := r.reader.nodes[r.ID]; taken {
		r.Refuse("is there twice, so links to it are ambiguous; give one another id")
	}
	r.reader.nodes[r.ID] = node
}

// Node is the node that a field names. It is nil if that is out of service, or after a mistake.
func (r *Record) Node(field string) *Node {
	id := r.Text(field)
	node, known := r.reader.nodes[id]
	switch {
	case id == "":
		r.Refuse("has no %s; add it", field)
	case !known && r.reader.err == nil:
		r.Refuse("names the node %q, which the network does not have%s", id, diag.Suggest(id, slices.Sorted(maps.Keys(r.reader.nodes))))
	}
	return node
}

// Ends reads a link's two nodes, and says whether it can join the case: a link from a node to itself carries nothing.
func (r *Record) Ends(c *Case, id, from, to string) (Link, bool) {
	link := Link{id, r.Node(from), r.Node(to)}
	if link.From == nil || link.To == nil {
		c.Dropped.About(id, "Links to a node that is out of service")
	} else if link.From == link.To {
		c.Dropped.About(id, "Links from a node to itself")
	}
	return link, link.From != nil && link.To != nil && link.From != link.To
}
