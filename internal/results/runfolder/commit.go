package runfolder

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"h2flow/internal/results/disk"
)

const (
	emptyFile   = "empty.parquet"
	partPattern = "part-*.parquet"
)

// note is in the footer of a part's summary file. It lets a reader tell that folders of different runs were
// copied together, or that a file was lost on the way.
type note struct {
	CaseHash string `json:"case_hash"`
	Seed     uint64 `json:"seed"`
	// Kept is the tables that the run keeps, and Files those in which the part has rows.
	Kept        []string          `json:"tables"`
	Files       []string          `json:"files"`
	Definitions map[string]string `json:"definitions"`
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
	about := note{CaseHash: manifest.CaseHash, Seed: manifest.Seed, Kept: manifest.Tables, Definitions: map[string]string{}}
	for _, key := range p.keys {
		if planned := manifest.Planned(key.Policy); planned != nil {
			about.Definitions[key.Policy] = planned.Definition
		}
	}
	var filled []*output
	for _, out := range p.outputs {
		if out.table == Summary || !out.Empty() {
			filled, about.Files = append(filled, out), append(about.Files, out.table)
		} else {
			out.draft.Discard()
		}
	}
	text, _ := json.Marshal(about) // plain values always encode
	// The name follows from the content, so that parts can collide only if they are the same.
	name := fmt.Sprintf("part-%06d-%.12s.parquet", p.keys[0].Scenario, digest(fmt.Append(text, p.keys)))
	sealed := &Sealed{folder: p.folder, name: name, drafts: map[string]*disk.Draft{}}
	for _, out := range filled {
		footnote := ""
		if out.table == Summary {
			footnote = string(text)
		}
		if err := out.End(footnote); err != nil {
			return nil, err
		}
		sealed.drafts[out.table] = out.draft
	}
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
			if committed[name] {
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
