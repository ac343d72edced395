package runfolder

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/columnar"
	"h2flow/internal/results/disk"
	"h2flow/internal/version"
	"h2flow/scenario"
)

// Request is the run that a process has been asked for.
type Request struct {
	Case *scenario.Case
	Seed uint64
	// Tables comes from ChooseTables.
	Tables []string
	// Plan is that of all shards together.
	Plan []Planned
	// Resume allows a folder that already holds the same run.
	Resume bool
	// Notify is told what the user should know and need not act on.
	Notify func(string)
	Disk   disk.Disk
}

// Folder is one process's access to a run folder, for writing. It is safe for concurrent use.
type Folder struct {
	dir      string
	disk     disk.Disk
	request  Request
	manifest *Manifest

	// token names this process's claim, drafts and failures.
	token  string
	drafts atomic.Int64
	mutex  sync.Mutex

	heartbeats sync.WaitGroup
	closed     chan struct{}
	closing    sync.Once

	// columns has those of each table that the folder had before, which an earlier version may have begun.
	columns map[string][]string
	// damaged marks the parts that inspect found changed. It is nil until then.
	damaged          map[string]bool
	warnedOfVersions bool
}

// Join makes a run folder, or enters one that holds the same run and adds the request to its plan.
func Join(ctx context.Context, dir string, request Request) (*Folder, error) {
	f := &Folder{dir: dir, disk: request.Disk, request: request, token: newToken(), closed: make(chan struct{})}
	if err := f.checkEmptyOrSameRun(); err != nil {
		return nil, err
	}
	if err := f.register(); err != nil {
		f.Close()
		return nil, err
	}
	err := f.locked(ctx, func() error {
		manifest, err := readManifest(dir)
		if errors.Is(err, errNoRun) {
			return f.create()
		} else if err != nil {
			return err
		}
		f.manifest = manifest
		return f.enter()
	})
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Plan is the run's, with the request added.
func (f *Folder) Plan() []Planned { return f.manifest.Plan }

// checkEmptyOrSameRun refuses, before anything is written, a path that holds what is not this run.
func (f *Folder) checkEmptyOrSameRun() error {
	if info, err := os.Stat(f.dir); err == nil && !info.IsDir() {
		return diag.At(f.dir, 0, "this is a file; give --out a new folder")
	}
	// Looking at the contents first means that what another shard is creating is never mistaken for a stranger's.
	entries, _ := os.ReadDir(f.dir) // what cannot be listed cannot be written either, and that error says more
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return e.Name() == ".DS_Store" || e.Name() == "lost+found" })
	parts, _ := list(f.dir, Summary, partPattern)
	_, err := readManifest(f.dir)
	switch {
	case err == nil:
		return f.checkResume()
	case !errors.Is(err, errNoRun):
		return err
	case len(parts) > 0:
		return diag.At(f.dir, 0, "this folder has a run's tables but no %s; restore that, or give --out a new folder", manifestFile)
	case len(entries) > 0 && !exists(filepath.Join(f.dir, workFolder)):
		return diag.At(f.dir, 0, "this folder is not empty (it has %s) and holds no run; give --out a new or empty folder", entries[0].Name())
	}
	return nil
}

func (f *Folder) checkResume() error {
	if f.request.Resume {
		return nil
	}
	return diag.At(f.dir, 0, "this folder already holds a run; add --resume to finish or extend it, or give --out a new folder")
}

// create writes the manifest last: until then the folder holds no run, and a crash only means starting again.
func (f *Folder) create() error {
	c := f.request.Case
	f.manifest = &Manifest{
		Format: format, Version: version.Number, CaseName: c.Name, CaseHash: c.Hash(), CaseFiles: map[string]string{},
		Currency: c.Currency, Seed: f.request.Seed, Steps: c.Steps, Tables: f.request.Tables,
	}
	for _, planned := range f.request.Plan {
		f.manifest.extend(planned)
	}
	var writes errgroup.Group
	for name, content := range c.Files() {
		f.manifest.CaseFiles[name] = digest(content)
		writes.Go(func() error { return f.replace(filepath.Join(caseFolder, name), disk.Bytes(content)) })
	}
	writes.Go(f.addEmptyTables)
	if err := writes.Wait(); err != nil {
		return err
	}
	for _, folder := range []string{f.dir, filepath.Dir(filepath.Clean(f.dir))} {
		if err := f.disk.SyncFolder(folder); err != nil && !errors.Is(err, fs.ErrPermission) {
			return err
		}
	}
	return f.replace(manifestFile, disk.Bytes(f.manifest.encode()))
}

// addEmptyTables gives each table a file with no rows, so that it can be queried before it has any.
func (f *Folder) addEmptyTables() error {
	var writes errgroup.Group
	for _, out := range f.NewPart().outputs {
		if path := filepath.Join(out.table, emptyFile); !exists(filepath.Join(f.dir, path)) {
			writes.Go(func() error {
				return f.replace(path, func(draft *disk.Draft) error {
					out.Begin(draft)
					return out.End("")
				})
			})
		}
	}
	return writes.Wait()
}

func (f *Folder) enter() error {
	if err := f.checkResume(); err != nil {
		return err
	}
	if !slices.Contains(f.manifest.Tables, Shortfalls) && f.manifest.Version == versionWithoutShortfalls {
		// The table would lack the results that are there.
		f.request.Tables = withoutShortfalls(f.request.Tables)
	}
	if err := f.checkSameRun(); err != nil {
		return err
	}
	f.readColumns()
	if err := f.addEmptyTables(); err != nil {
		return err
	}
	before := f.manifest.encode()
	for _, planned := range f.request.Plan {
		f.manifest.extend(planned)
	}
	if after := f.manifest.encode(); !bytes.Equal(before, after) {
		return f.replace(manifestFile, disk.Bytes(after))
	}
	return nil
}

// readColumns lets new parts keep to the folder's columns, since DuckDB and pandas need all files of a table alike.
func (f *Folder) readColumns() {
	f.columns = map[string][]string{}
	for _, table := range f.manifest.Tables {
		names, _ := list(f.dir, table, "*.parquet") // a table that cannot be read gets today's columns
		for _, name := range names {
			if name != emptyFile && !partName.MatchString(name) {
				continue
			}
			if reader, err := columnar.Open(filepath.Join(f.dir, table, name)); err == nil {
				for _, field := range reader.Schema().Fields() {
					f.columns[table] = append(f.columns[table], field.Name)
				}
				reader.Close()
				break
			}
		}
	}
}

// replace writes a file of the folder all at once.
func (f *Folder) replace(path string, write func(*disk.Draft) error) error {
	return f.disk.ReplaceVia(f.draftPath(), filepath.Join(f.dir, path), write)
}

func (f *Folder) draftPath() string {
	return filepath.Join(f.dir, workFolder, f.token, fmt.Sprintf("%d.draft", f.drafts.Add(1)))
}

// list gives the names that match a pattern in a folder of a run, in order. An absent folder has none.
func list(dir, folder, pattern string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(dir, folder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, entry := range entries {
		if matches, _ := filepath.Match(pattern, entry.Name()); matches {
			names = append(names, entry.Name())
		}
	}
	return names, err
}
