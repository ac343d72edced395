package schema

import (
	"cmp"
	"slices"
	"strings"

	"h2flow/internal/input/document"
)

// Override changes a document by assignments such as storages.Loenhout.capacity_kg=4e7. The value is YAML,
// and null takes a key or an item away. An id may be *; a new one, given a mapping, adds an item. A quantity
// replaces the same one in any other unit.
func (r *Reader) Override(keys *Key, root *document.Node, assignments []string) {
	for _, assignment := range assignments {
		place := document.Place{File: "--set " + assignment}
		path, text, ok := strings.Cut(assignment, "=")
		if !ok {
			r.Refuse(place, "expected KEY=VALUE, such as time.steps=24")
			continue
		}
		value, err := document.ParseValue(place, text)
		if err != nil {
			r.Add(err)
			continue
		}
		if value.Text == "" && (value.Kind == document.Null || value.Kind == document.Scalar) {
			r.Refuse(place, "the value is empty, as an unset shell variable leaves it; give one, or write %s=null to remove the key", path)
			continue
		}
		r.set(keys, root, strings.TrimSpace(path), value)
	}
}

// Prepare is Override for a file whose keys decimal and encoding say how to read its tables, which it notes in
// the reader. The top-level assignments go first, since the others may reach into those tables.
func (r *Reader) Prepare(keys *Key, root *document.Node, assignments []string) {
	var top, deeper []string
	for _, assignment := range assignments {
		if key, _, _ := strings.Cut(assignment, "="); strings.Contains(key, ".") {
			deeper = append(deeper, assignment)
		} else {
			top = append(top, assignment)
		}
	}
	r.Override(keys, root, top)
	if decimal := root.Field("decimal").Text; decimal == "." || decimal == "," {
		r.Decimal = decimal
	}
	r.currency = cmp.Or(root.Field("currency").Text, "EUR")
	r.Encoding = root.Field("encoding").Text
	r.Override(keys, root, deeper)
}

func (r *Reader) set(parent *Key, mapping *document.Node, path string, value *document.Node) {
	if mapping.Kind == document.Null {
		mapping.Kind = document.Mapping
	}
	if parent.shorthand {
		*mapping = *longhand(parent, mapping)
	}
	if mapping.Kind != document.Mapping {
		return // Read reports it
	}
	name, rest, deeper := strings.Cut(path, ".")
	found, ok := parent.lookUp(name)
	if !ok {
		r.unknown(parent, value.Place, "", name)
		return
	}
	if value.Kind != document.Null {
		mapping.Children = slices.DeleteFunc(mapping.Children, func(field *document.Node) bool {
			other := parent.Find(field.Key)
			return other != found.key && found.key.says(other)
		})
	}
	at := slices.IndexFunc(mapping.Children, func(field *document.Node) bool {
		other, _ := parent.lookUp(field.Key)
		return other.key == found.key
	})
	if at < 0 {
		at = len(mapping.Children)
		mapping.Children = append(mapping.Children, &document.Node{Place: value.Place, Key: found.String()})
	}
	switch field := mapping.Children[at]; {
	case !deeper:
		mapping.Children[at] = value.CopyTo(value.Place)
		mapping.Children[at].Key = found.String()
	case found.key.shape == group:
		r.set(found.key, field, rest, value)
	case found.key.shape == list:
		r.setItems(found.key, field, rest, value)
	case found.key.series:
		if field.Kind == document.Scalar {
			column := *field
			column.Key = "series"
			field.Kind, field.Children = document.Mapping, []*document.Node{&column}
		}
		field.Key = found.String()
		r.set(scaledSeries, field, rest, value)
	default:
		r.Refuse(value.Place, "%s is a single value, with no %s below it", found, quote(rest))
	}
}

func (r *Reader) setItems(key *Key, items *document.Node, path string, value *document.Node) {
	if r.expand(key, items); items.Kind != document.List && items.Kind != document.Null {
		return // Read reports it
	}
	ids := make([]string, len(items.Children))
	for i, item := range items.Children {
		ids[i] = key.identify(item, i)
	}
	listed := newIDIndex(ids)
	if _, known := listed.positions[path]; !known && value.Kind == document.Mapping && !strings.ContainsAny(path, ".*") {
		items.Kind, items.Children = document.List, append(items.Children, key.item(path, value))
		return
	}
	chosen, rest := r.pick(key, listed, path, value.Place)
	for _, i := range chosen {
		switch {
		case rest != "":
			r.set(key, items.Children[i], rest, value)
		case value.Kind == document.Null || value.Kind == document.Mapping:
			items.Children[i] = key.item(ids[i], value)
		default:
			r.Refuse(value.Place, "name the key to set, as in %s.%s.%s", key.Name, path, key.Keys[len(key.Keys)-1].Name)
		}
	}
}

// item makes an item of a list from a value, which need not repeat the id.
func (k *Key) item(id string, value *document.Node) *document.Node {
	item := value.CopyTo(value.Place)
	named := slices.ContainsFunc(item.Children, func(field *document.Node) bool { return field.Key == k.identity })
	if k.identity != "" && item.Kind == document.Mapping && !named {
		item.Children = slices.Insert(item.Children, 0, &document.Node{Place: value.Place, Key: k.identity, Kind: document.Scalar, Text: id, Quoted: true})
	}
	return item
}

// idIndex holds the ids of a list's items.
type idIndex struct {
	ids       []string
	positions map[string]int
}

func newIDIndex(ids []string) *idIndex {
	listed := &idIndex{ids, make(map[string]int, len(ids))}
	for i, id := range slices.Backward(ids) {
		listed.positions[id] = i
	}
	return listed
}

// pick finds the items that a path starts with, and what is left of it. Ids may hold dots: the longest wins.
func (r *Reader) pick(key *Key, listed *idIndex, path string, place document.Place) (chosen []int, rest string) {
	if len(listed.ids) == 0 {
		r.Refuse(place, "there are no %s", key.Name)
		return nil, ""
	}
	first, rest, _ := strings.Cut(path, ".")
	if first == "*" {
		for i := range listed.ids {
			chosen = append(chosen, i)
		}
		return chosen, rest
	}
	const longestPath = 1000
	for end := len(path); end > 0 && end < longestPath; end = strings.LastIndex(path[:end], ".") {
		if i, ok := listed.positions[path[:end]]; ok {
			return []int{i}, strings.TrimPrefix(path[end:], ".")
		}
	}
	r.Refuse(place, "%s has no %s%s", key.Name, quote(first), r.Suggest(first, listed.ids))
	return nil, ""
}
