package runfolder

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// The mutex is a folder that holds its owner's token. It is taken by renaming such a folder into place, which fails
// while another is there. It is freed by removing the token and then the folder, which fails unless that is empty,
// so a process that frees it late never frees it for the next owner. Both are atomic on a network file system.
const (
	mutexFolder = "mutex"
	mutexRetry  = 5 * time.Millisecond
)

// locked keeps other goroutines and processes from changing the folder while change runs.
func (f *Folder) locked(ctx context.Context, change func() error) error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if err := f.lock(ctx); err != nil {
		return err
	}
	err := change()
	return errors.Join(err, f.unlock(f.token))
}

func (f *Folder) lock(ctx context.Context) error {
	own := f.workPath(f.token, mutexFolder)
	for _, folder := range []string{own, filepath.Join(own, f.token)} {
		if err := os.Mkdir(folder, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	for {
		err := os.Rename(own, f.workPath(mutexFolder))
		if err == nil || exists(f.workPath(mutexFolder, f.token)) { // NFS can report a rename that it made as failed
			return nil
		}
		if taken := errors.Is(err, fs.ErrExist) || runtime.GOOS == "windows" && errors.Is(err, fs.ErrPermission); !taken {
			return err
		}
		if err := f.unlockIfAbandoned(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(mutexRetry):
		}
	}
}

func (f *Folder) unlockIfAbandoned() error {
	owners, err := list(f.workPath(), mutexFolder, "*")
	if len(owners) == 0 {
		_ = os.Remove(f.workPath(mutexFolder)) // its owner was cut off while freeing it, unless this fails
		return err
	}
	if dead, err := f.removeIfDead(owners[0]); !dead || err != nil {
		return err
	}
	return f.unlock(owners[0])
}

func (f *Folder) unlock(owner string) error {
	if err := os.Remove(f.workPath(mutexFolder, owner)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	_ = os.Remove(f.workPath(mutexFolder)) // it may be the next owner's by now
	return nil
}
