package runfolder

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"

	"golang.org/x/sync/errgroup"

	"h2flow/internal/results/disk"
	"h2flow/internal/version"
)

const (
	emptyFile   = "empty.parquet"
	partPattern = "part-*.parquet"
)

// partName has a part's first scenario, a digest of its keys and, but for version 0.1.0, its summary file's checksum.
var partName = regexp.MustCompile(`^part-[0-9]{6,}-[0-9a-f]{12}(?:-([0-9a-f]{8}))?\.parquet$`)

// note is in the footer of a part's summary file. It lets a reader tell that folders of different runs were
// copied together, or that a file was lost on the way.
type note struct {
	CaseHash string `json:"case_hash"`
	Seed     uint64 `json:"seed"`
	// Kept is the tables that the run keeps, and Files those in which the part has rows.
	Kept        []string          `json:"tables"`
	Files       []string          `json:"files"`
	Definitions map[string]string `json:"definitions"`
	// Version is the program's, and Checksums has that of each other file. Version 0.1.0 wrote neither.
	Version   string            `json:"version"`
	Checksums map[string]string `json:"checksums"`
}

// Sealed is a part that is written and waits to be put in place.
type Sealed struct {
	folder *Folder
	name   string
	// drafts has the file of each table.
	drafts map[string]*disk.Draft
}

// Seal completes the files of the finished work, of which there must be some.
func (p *Part) Seal() (*Sealed, error) {
	manifest := p.folder.manifest
	about := note{
		CaseHash: manifest.CaseHash, Seed: manifest.Seed, Kept: manifest.Tables, Version: version.Number,
		Definitions: map[string]string{}, Checksums: map[string]string{},
	}
	for _, key := range p.keys {
		if planned := manifest.Planned(key.Policy); planned != nil {
			about.Definitions[key.Policy] = planned.Definition
		}
	}
	sealed := &Sealed{folder: p.folder, drafts: map[string]*disk.Draft{}}
	var summary *output
	for _, out := range p.outputs {
		switch {
		case out.table == Summary:
			summary = out
		case out.Empty():
			out.draft.Discard()
			continue
		default:
			if err := out.End(""); err != nil {
				return nil, err
			}
			about.Checksums[out.table] = out.Checksum()
		}
		about.Files, sealed.drafts[out.table] = append(about.Files, out.table), out.draft
	}
	text, _ := json.Marshal(about) // plain values always encode
	if err := summary.End(string(text)); err != nil {
		return nil, err
	}
	// The name follows from the content, so that parts can collide only if they are the same.
	sealed.name = fmt.Sprintf("part-%06d-%.12s-%s.parquet", p.keys[0].Scenario, digest(fmt.Append(text, p.keys)), summary.Checksum())
	p.restart()
	return sealed, nil
}

// Commit puts the part in place. It mostly waits for the disk, and may run while the next part is gathered.
func (s *Sealed) Commit() error {
	var seals errgroup.Group
	for _, draft := range s.drafts {
		defer draft.Discard()
		seals.Go(draft.Seal)
	}
	if err := seals.Wait(); err != nil {
		return err
	}
	return s.folder.locked(context.Background(), func() error {
		var details errgroup.Group
		for table := range s.drafts {
			if table != Summary {
				details.Go(func() error { return s.place(table) })
			}
		}
		err := details.Wait()
		if err == nil {
			err = s.place(Summary)
		}
		if err != nil {
			_ = s.folder.removeOrphans() // or else the next writer will
		}
		return err
	})
}

func (s *Sealed) place(table string) error {
	folder := filepath.Join(s.folder.dir, table)
	if err := s.folder.disk.Rename(s.drafts[table].Path(), filepath.Join(folder, s.name)); err != nil {
		return err
	}
	return s.folder.disk.SyncFolder(folder)
}

// removeOrphans removes the files of parts that have no commit record. The folder must be locked.
func (f *Folder) removeOrphans() error {
	names, err := list(f.dir, Summary, partPattern)
	if err != nil {
		return err
	}
	committed := map[string]bool{}
	for _, name := range names {
		committed[name] = true
	}
	for _, table := range Tables() {
		if names, err = list(f.dir, table, partPattern); err != nil {
			return err
		}
		for _, name := range names {
			// A file of another name is the user's. The record is looked for again, since a listing may be out of date.
			if committed[name] || !partName.MatchString(name) || exists(filepath.Join(f.dir, Summary, name)) {
				continue
			}
			if err := f.remove(table, name); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Folder) remove(folder, name string) error {
	if err := f.disk.Remove(filepath.Join(f.dir, folder, name)); err != nil {
		return err
	}
	return f.disk.SyncFolder(filepath.Join(f.dir, folder))
}
