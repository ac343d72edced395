package form

import (
	"slices"
	"strings"

	"h2flow/internal/document"
)

// Override changes a document by assignments such as storages.Loenhout.capacity_kg=4e7. The value is YAML,
// and null takes a key away. An id may be *. A quantity replaces the same one in any other unit.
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
		r.set(keys, root, strings.TrimSpace(path), value)
	}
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
	chosen, rest := r.pick(key, ids, path, value.Place)
	for _, i := range chosen {
		switch {
		case rest != "":
			r.set(key, items.Children[i], rest, value)
		case value.Kind == document.Null || value.Kind == document.Mapping:
			items.Children[i] = value.CopyTo(value.Place)
		default:
			r.Refuse(value.Place, "name the key to set, as in %s.%s.%s", key.Name, path, key.Keys[len(key.Keys)-1].Name)
		}
	}
}

// pick finds the items that a path starts with, and what is left of it. Ids may hold dots: the longest wins.
func (r *Reader) pick(key *Key, ids []string, path string, place document.Place) (chosen []int, rest string) {
	first, rest, _ := strings.Cut(path, ".")
	longest := -1
	for i, id := range ids {
		if first == "*" {
			chosen = append(chosen, i)
		} else if after, ok := strings.CutPrefix(path, id); ok && len(id) > longest && (after == "" || after[0] == '.') {
			chosen, longest, rest = []int{i}, len(id), strings.TrimPrefix(after, ".")
		}
	}
	switch {
	case len(ids) == 0:
		r.Refuse(place, "there are no %s", key.Name)
	case chosen == nil:
		r.Refuse(place, "%s has no %s%s", key.Name, quote(first), r.Suggest(first, ids))
	}
	return chosen, rest
}
