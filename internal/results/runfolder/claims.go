package runfolder

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
)

const (
	workFolder = ".h2flow"
	lockFile   = "lock"
	claimFile  = "claim.json"
	lockRetry  = 5 * time.Millisecond
)

// newLock opens its file for writing, without which NFS grants no exclusive lock.
func newLock(folder string) *flock.Flock {
	return flock.New(filepath.Join(folder, lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
}

// locked keeps other goroutines and processes from changing the folder while change runs.
func (f *Folder) locked(ctx context.Context, change func() error) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	lock := newLock(filepath.Join(f.dir, workFolder))
	if _, err := lock.TryLockContext(ctx, lockRetry); errors.Is(err, errors.ErrUnsupported) {
		return fmt.Errorf("%s is on a file system without file locks; write to a local folder and copy it there: %w", f.dir, err)
	} else if err != nil {
		return err
	}
	defer lock.Close()
	return change()
}

// register makes this process's own folder and takes the lock that shows it to be alive.
func (f *Folder) register() error {
	own := filepath.Join(f.dir, workFolder, f.token)
	if err := f.disk.MakeFolder(own); err != nil {
		return err
	}
	f.alive = newLock(own)
	return f.alive.Lock()
}

// Close gives up the claim and the drafts. What it cannot remove, the next writer will.
func (f *Folder) Close() {
	if f.alive != nil {
		_ = f.locked(context.Background(), func() error {
			_ = f.alive.Close()
			return os.RemoveAll(filepath.Dir(f.alive.Path()))
		})
		_ = f.alive.Close()
	}
}

// otherClaims gives the claims of the other living processes, and removes what the dead have left.
func (f *Folder) otherClaims() ([]Work, error) {
	tokens, err := list(f.dir, workFolder, "*")
	if err != nil {
		return nil, err
	}
	var claims []Work
	for _, token := range tokens {
		folder := filepath.Join(f.dir, workFolder, token)
		if info, err := os.Stat(folder); token == f.token || err != nil || !info.IsDir() {
			continue
		}
		lock := newLock(folder)
		dead, err := lock.TryLock()
		_ = lock.Close()
		if dead {
			err = f.disk.Remove(folder)
		} else if err == nil {
			var claim Work
			claim, err = readClaim(filepath.Join(folder, claimFile))
			claims = append(claims, claim)
		}
		if err != nil {
			return nil, err
		}
	}
	return claims, nil
}

func readClaim(path string) (claim Work, err error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return claim, json.Unmarshal(text, &claim)
}

// Missing clears up after earlier processes, and gives what is wanted and not done.
func (f *Folder) Missing(ctx context.Context, wanted Work) (missing Work, err error) {
	err = f.locked(ctx, func() error {
		missing, err = f.missing(wanted)
		return err
	})
	return missing, err
}

// Claim takes for this process what is wanted, not done and not claimed by another, in place of its earlier
// claim. It also gives the wanted work that others have.
func (f *Folder) Claim(ctx context.Context, wanted Work) (mine, theirs Work, err error) {
	err = f.locked(ctx, func() error {
		claims, err := f.otherClaims()
		if err != nil {
			return err
		}
		missing, err := f.missing(wanted)
		if err != nil {
			return err
		}
		mine = missing
		for _, claim := range claims {
			mine = mine.Minus(claim)
		}
		theirs = missing.Minus(mine)
		if err := f.forgetFailures(mine); err != nil {
			return err
		}
		text, _ := json.Marshal(mine) // plain values always encode
		return f.replace(filepath.Join(workFolder, f.token, claimFile), disk.Bytes(text))
	})
	return mine, theirs, err
}

// missing also removes orphans, and the faulty parts that the wanted work will make good.
func (f *Folder) missing(wanted Work) (Work, error) {
	run, err := Open(f.dir)
	if err != nil {
		return nil, err
	}
	done := Work{}
	var faulty []*stored
	for _, part := range run.parts {
		if part.fault == "" {
			part.addTo(done)
		} else {
			faulty = append(faulty, part)
		}
	}
	lost := func(key Key) bool { return !done.Has(key) && !wanted.Has(key) && key.Policy != BoundPolicy }
	for _, part := range faulty {
		if at := slices.IndexFunc(part.keys, lost); at >= 0 {
			return nil, diag.At(f.dir, 0, "%s; to repair that, resume with all the run's policies and scenarios and no --shard (it also holds %s)",
				part.fault, part.keys[at])
		}
	}
	for _, part := range faulty {
		f.request.Notify("warning: " + part.fault + "; that part is replaced")
		if err := f.remove(Summary, part.name); err != nil {
			return nil, err
		}
	}
	return wanted.Minus(done), f.removeOrphans()
}
