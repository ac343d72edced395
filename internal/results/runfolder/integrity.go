package runfolder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/results/columnar"
)

var errChanged = errors.New("is damaged or was changed: its checksum is not the one recorded")

// checksumIn is the checksum that a part's name holds, or empty.
func checksumIn(name string) string {
	if match := partName.FindStringSubmatch(name); match != nil {
		return match[1]
	}
	return ""
}

// checkSum reads a part's file in full. One that has no recorded checksum passes.
func (r *Run) checkSum(table string, part *stored) error {
	recorded := part.note.Checksums[table]
	if table == Summary {
		recorded = checksumIn(part.name)
	}
	if recorded == "" || r.checked {
		return nil
	}
	path := r.path(table, part)
	if sum, err := columnar.Checksum(path); err != nil || sum == recorded {
		return err
	}
	return fmt.Errorf("%s %w", path, errChanged)
}

// checkFile gives the part a fault if its file has changed. It fails only if the file cannot be read.
func (r *Run) checkFile(table string, part *stored) error {
	err := r.checkSum(table, part)
	if errors.Is(err, errChanged) {
		part.lose(table, err.Error())
		return nil
	}
	return err
}

// intactPath is a part's file for reading, so that no changed number is passed on.
func (r *Run) intactPath(table string, part *stored) (string, error) {
	err := r.checkSum(table, part)
	if errors.Is(err, errChanged) {
		err = fmt.Errorf("%w; --resume computes it again", err)
	}
	return r.path(table, part), err
}

func (r *Run) checkFiles(ctx context.Context, part *stored) error {
	for _, table := range part.note.Files {
		if part.hasIntact(table) {
			if err := cmp.Or(ctx.Err(), r.checkFile(table, part)); err != nil {
				return err
			}
		}
	}
	return nil
}

// Checked reads every file of the parts that have wanted keys. It gives a run whose Faults name the files that
// have changed, and which reads those all the same, so that a verification can tell what is wrong in them.
func (r *Run) Checked(ctx context.Context, want func(Key) bool) (*Run, error) {
	checked := *r
	checked.parts, checked.checked = nil, true
	for _, part := range r.parts {
		own := *part
		if own.lost = slices.Clone(part.lost); slices.ContainsFunc(part.keys, want) {
			if err := r.checkFiles(ctx, &own); err != nil {
				return nil, err
			}
		}
		own.excluded = part.excluded && !part.changed
		checked.parts = append(checked.parts, &own)
	}
	return &checked, nil
}

// Strays says of each file that is not part of the run, and that a query of its table would read, that it is there.
func (r *Run) Strays() (strays []string) {
	own := map[string]*stored{}
	for _, part := range r.parts {
		own[part.name] = part
	}
	for _, table := range r.Manifest.Tables {
		entries, _ := os.ReadDir(filepath.Join(r.Dir, table)) // a folder that is lost is its parts' fault
		for _, entry := range entries {
			name, path := entry.Name(), filepath.Join(r.Dir, table, entry.Name())
			// pandas reads all but the names that start with a dot or an underscore, and DuckDB all of *.parquet.
			unread := strings.IndexAny(name, "._") == 0 && filepath.Ext(name) != ".parquet"
			switch part := own[name]; {
			case unread, part != nil && (part.has(table) || part.excluded):
			case name == emptyFile && !hasRows(path):
			case part == nil && partName.MatchString(name) && !r.repeatsResults(path): // of a commit under way, or cut off
			default:
				strays = append(strays, path+" is not part of the run, but pandas or DuckDB would read it, and count a copy's rows twice; move it out of the folder")
			}
		}
	}
	return strays
}

// firstKey is false for a file that has no rows, or cannot be read.
func firstKey(path string) (Key, bool) {
	reader, err := columnar.Open(path, "policy", "scenario")
	if err != nil {
		return Key{}, false
	}
	defer reader.Close()
	if batch, _ := reader.Next(); batch != nil {
		return Keys(batch)[0], true
	}
	return Key{}, false
}

func hasRows(path string) bool {
	_, found := firstKey(path)
	return found
}

func (r *Run) repeatsResults(path string) bool {
	key, found := firstKey(path)
	return found && r.done.Has(key)
}

// firstVersion is the only one that did not note itself in its parts.
const firstVersion = "0.1.0"

// versions has the work that each version of the program did.
func (r *Run) versions() map[string]Work {
	versions := map[string]Work{}
	for _, part := range r.parts {
		if part.excluded || len(part.keys) == 0 {
			continue
		}
		version := cmp.Or(part.note.Version, firstVersion)
		if versions[version] == nil {
			versions[version] = Work{}
		}
		part.addTo(versions[version])
	}
	return versions
}

// Mixed says in a sentence which version computed what, or is empty if one computed all.
func (r *Run) Mixed() string {
	versions := r.versions()
	if len(versions) < 2 {
		return ""
	}
	var shares []string
	for _, version := range slices.Sorted(maps.Keys(versions)) {
		shares = append(shares, fmt.Sprintf("%s computed %s", version, versions[version]))
	}
	return "The run mixes versions of h2flow, whose results differ: " + strings.Join(shares, "; ") + ". " + recomputeAdvice
}

const recomputeAdvice = "For figures that can be compared, run it all again: h2flow run RUN --scenarios N --out NEW"

// Warnings are sentences on what can mislead a reader of the tables, though nothing is missing.
func (r *Run) Warnings() (warnings []string) {
	const mostStrays = 5
	strays := r.Strays()
	for _, stray := range strays[:min(len(strays), mostStrays)] {
		warnings = append(warnings, stray+".")
	}
	if more := len(strays) - mostStrays; more > 0 {
		warnings = append(warnings, fmt.Sprintf("%d more files are not part of the run; h2flow verify lists them.", more))
	}
	if mixed := r.Mixed(); mixed != "" {
		warnings = append(warnings, mixed)
	}
	return warnings
}
