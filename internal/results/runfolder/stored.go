package runfolder

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/columnar"
)

// stored is a part that is in place.
type stored struct {
	name string
	// keys lists the rows of its summary in order, then those of its bounds.
	keys []Key
	note note
	// fault says what is wrong with it, if anything. An excluded part's results are not counted.
	fault    string
	excluded bool
	// lost lists the tables whose file is missing, cut short or changed.
	lost []string
	// changed says that the summary can be read, but is not as it was written.
	changed bool
}

func (p *stored) addTo(work Work) {
	for _, key := range p.keys {
		work.Add(key)
	}
}

func (p *stored) has(table string) bool { return slices.Contains(p.note.Files, table) }

// holds says whether the part counts, and has wanted keys and rows in a table.
func (p *stored) holds(table string, want func(Key) bool) bool {
	return !p.excluded && p.has(table) && slices.ContainsFunc(p.keys, want)
}

// hasIntact is for the small tables that a comparison can do without.
func (p *stored) hasIntact(table string) bool {
	return !p.excluded && p.has(table) && !slices.Contains(p.lost, table)
}

func (p *stored) lose(table, fault string) { p.fault, p.lost = fault, append(p.lost, table) }

func (r *Run) path(table string, part *stored) string { return filepath.Join(r.Dir, table, part.name) }

// readPart gives a damaged part a fault. It fails for a part of another run, and where the system will not show a
// file: that may pass, and is no reason to replace the part.
func (r *Run) readPart(name string) (*stored, error) {
	part := &stored{name: name}
	noted, damage := part.readKeys(r.path(Summary, part))
	if damage == nil {
		damage = r.checkSum(Summary, part)
		part.changed = errors.Is(damage, errChanged)
	}
	noNote := json.Unmarshal([]byte(noted), &part.note) != nil
	if damage == nil && part.note.Version != "" && checksumIn(name) == "" {
		damage = fmt.Errorf("%s is a copy of a part, or was renamed", r.path(Summary, part))
	}
	if noNote || damage != nil {
		// The note is lost or not to be trusted, so only the files that are there can speak for the part.
		part.note = note{Files: slices.DeleteFunc(Tables(), func(table string) bool { return !exists(r.path(table, part)) })}
	} else if err := r.checkOrigin(part); err != nil {
		return nil, err
	}
	for _, table := range part.note.Files {
		switch whole, err := columnar.Whole(r.path(table, part)); {
		case err != nil:
			return nil, err
		case !whole:
			part.lose(table, r.path(table, part)+" is missing or cut short")
		case table == Bounds || table == Timings: // they are small, and every comparison reads them
			if err := r.checkFile(table, part); err != nil {
				return nil, err
			}
		}
	}
	if damage == nil && part.hasIntact(Bounds) {
		_, damage = part.readKeys(r.path(Bounds, part))
	}
	if system := (*fs.PathError)(nil); errors.As(damage, &system) && !errors.Is(damage, fs.ErrNotExist) {
		return nil, damage
	} else if damage != nil {
		part.fault, part.excluded = damage.Error(), true
		return part, nil
	}
	own := Work{}
	for _, key := range part.keys {
		if r.done.Has(key) || own.Has(key) {
			part.fault, part.excluded = fmt.Sprintf("%s repeats %s", r.path(Summary, part), key), true
		}
		own.Add(key)
	}
	return part, nil
}

func (p *stored) readKeys(path string) (note string, err error) {
	reader, err := columnar.Open(path, "policy", "scenario")
	if err != nil {
		return "", err
	}
	defer reader.Close()
	return reader.Note(), reader.Each(func(batch *columnar.Batch) error {
		p.keys = append(p.keys, Keys(batch)...)
		return nil
	})
}

// Keys gives the policy and scenario of each row.
func Keys(batch *columnar.Batch) []Key {
	keys, scenarios := make([]Key, batch.Len), batch.Ints("scenario")
	for i, policy := range batch.Texts("policy") {
		keys[i] = Key{policy, scenarios[i]}
	}
	return keys
}

// checkOrigin also enters in the plan a policy that only a copied part knows of.
func (r *Run) checkOrigin(part *stored) error {
	m, differs := &r.Manifest, ""
	switch {
	case part.note.CaseHash != m.CaseHash:
		differs = "case or step count"
	case part.note.Seed != m.Seed:
		differs = "seed"
	case !slices.Equal(withoutShortfalls(part.note.Kept), withoutShortfalls(m.Tables)):
		differs = "choice of tables"
	case !slices.Contains(part.note.Kept, Shortfalls):
		// As from a shard of version 0.1.0. The table lacks this part's results, and so cannot be read.
		m.Tables = withoutShortfalls(m.Tables)
	}
	for _, key := range part.keys {
		definition := part.note.Definitions[key.Policy]
		if planned := m.Planned(key.Policy); planned == nil {
			m.extend(Planned{Policy: key.Policy, Definition: definition})
		} else if planned.Definition != definition {
			differs = "definition of policy " + key.Policy
		}
	}
	if differs == "" {
		return nil
	}
	return diag.At(r.path(Summary, part), 0, "this part has another %s than the folder's manifest, so different runs were copied together; "+
		"move the files named %s out of every table", differs, part.name)
}
