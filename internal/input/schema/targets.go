package schema

import (
	"strings"

	"h2flow/internal/input/document"
)

// Target is one number of a file.
type Target struct {
	Record *Record
	Key    *Key
	// Name is its path with the canonical key, such as pipes.line.diameter_mm.
	Name string
}

// Targets finds the numbers that a path such as demands.*.flow_kg_s or costs.* stands for: those that were
// given or have a default. A path that finds none is a mistake at the place.
func (r *Reader) Targets(root *Record, path string, place document.Place) []Target {
	before := r.noted
	targets := r.targets(root, path, place)
	if len(targets) == 0 && r.noted == before {
		r.Refuse(place, "the target %s has no value to vary; give it one", quote(path))
	}
	return targets
}

func (r *Reader) targets(record *Record, path string, place document.Place) []Target {
	var targets []Target
	take := func(key *Key) {
		if key.shape == number && !key.certain && record.hasValue(key) {
			targets = append(targets, Target{record, key, join(record.label, key.Name)})
		}
	}
	if path == "*" {
		for _, key := range record.key.Keys {
			take(key)
		}
		return targets
	}
	name, rest, deeper := strings.Cut(path, ".")
	found, ok := record.key.lookUp(name)
	switch key := found.key; {
	case !ok:
		r.unknown(record.key, place, "target", name)
	case key.certain || key.Keys == nil && (key.shape != number || deeper):
		r.Refuse(place, "target: %s is not a number that can be uncertain", quote(path))
	case key.shape == number:
		take(key)
	case !deeper:
		r.Refuse(place, "target: name a key below %s", key.Name)
	case key.shape == group:
		return r.targets(record.Group(key.Stem), rest, place)
	case record.Unread(key.Stem):
		r.noted++ // with the list
	default:
		items, rest := r.Items(record, key.Stem, rest, place)
		if rest == "" && len(items) > 0 {
			r.Refuse(place, "target: name a key after %s", quote(path))
			break
		}
		for _, item := range items {
			targets = append(targets, r.targets(item, rest, place)...)
		}
	}
	return targets
}

const mostVisits = 1_000_000

// Items finds the items of a list that a path starts with, by id or *, and gives what is left of the path.
func (r *Reader) Items(record *Record, stem, path string, place document.Place) (items []*Record, rest string) {
	if record.Unread(stem) {
		return nil, ""
	}
	if r.visits > mostVisits {
		r.Refuse(document.Place{File: place.File}, "the targets stand for more than the limit of %d elements, each * counted in full", mostVisits)
		return nil, ""
	}
	list := record.get(stem)
	if r.idIndexes[list] == nil {
		if r.idIndexes == nil {
			r.idIndexes = map[*value]*idIndex{}
		}
		ids, skipped := make([]string, len(list.records)), len(join(record.label, stem))+1
		for i, item := range list.records {
			ids[i] = item.label[skipped:]
		}
		r.idIndexes[list] = newIDIndex(ids)
	}
	chosen, rest := r.pick(record.key.child(stem), r.idIndexes[list], path, place)
	r.visits += len(chosen)
	for _, i := range chosen {
		items = append(items, list.records[i])
	}
	return items, rest
}
