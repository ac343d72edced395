package runfolder

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

const (
	workFolder    = ".h2flow"
	heartbeatFile = "heartbeat"

	heartbeatInterval = 5 * time.Second
	// leaseTime is the silence after which a process counts as dead. It outlasts NFS's usual cache of attributes, 60 s.
	leaseTime = 90 * time.Second
)

// machine names the processes whose ids this one can look up: those of one host, boot and container.
var machine = func() string {
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // only Linux has these two
	container, _ := os.Readlink("/proc/self/ns/pid")
	return digest(fmt.Append(boot, host, container))[:12]
}()

// newToken is MACHINE-PID-RANDOM.
func newToken() string {
	return fmt.Sprintf("%s-%d-%s", machine, os.Getpid(), strings.ToLower(rand.Text()[:8]))
}

func (f *Folder) workPath(names ...string) string {
	return filepath.Join(f.dir, workFolder, filepath.Join(names...))
}

// register makes this process's own folder, and renews its lease until Close.
func (f *Folder) register() error {
	if err := f.disk.MakeFolder(f.workPath(f.token)); err != nil {
		return err
	}
	f.heartbeats.Go(func() {
		for {
			select {
			case <-f.closed:
				return
			case <-time.After(heartbeatInterval):
				_ = f.beat() // a folder that stays unwritable fails the next commit
			}
		}
	})
	return f.beat()
}

// beat writes in place, so that it works on a full disk, and the file gets the time of the file server's clock.
func (f *Folder) beat() error {
	file, err := os.OpenFile(f.workPath(f.token, heartbeatFile), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString("\n")
	return errors.Join(err, file.Close())
}

// Close gives up the claim and the drafts. What it cannot remove, the next writer will.
func (f *Folder) Close() {
	f.closing.Do(func() {
		close(f.closed)
		f.heartbeats.Wait()
		_ = os.RemoveAll(f.workPath(f.token))
	})
}

// lastBeat opens the file, which makes NFS ask the server. A folder that has none yet speaks for itself.
func (f *Folder) lastBeat(token string) (time.Time, error) {
	file, err := os.Open(f.workPath(token, heartbeatFile))
	if errors.Is(err, fs.ErrNotExist) {
		file, err = os.Open(f.workPath(token))
	}
	if err != nil {
		return time.Time{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return time.Time{}, err
	}
	return info.ModTime(), nil
}

// isDead says whether a process has ended on this machine, or let its lease run out on any. It compares two
// heartbeats, so the machines' own clocks do not matter.
func (f *Folder) isDead(token string) (bool, error) {
	theirs, err := f.lastBeat(token)
	if errors.Is(err, fs.ErrNotExist) {
		return true, nil
	}
	ours, ownErr := f.lastBeat(f.token)
	if err := cmp.Or(err, ownErr); err != nil {
		return false, err
	}
	fields := strings.Split(token, "-")
	if len(fields) != 3 {
		return f.holdsNoLock(token)
	}
	pid, _ := strconv.Atoi(fields[1])
	return ours.Sub(theirs) > leaseTime || fields[0] == machine && hasEnded(pid), nil
}

func hasEnded(pid int) bool {
	process, err := os.FindProcess(pid)
	if err != nil {
		return runtime.GOOS == "windows" && !errors.Is(err, fs.ErrPermission)
	}
	defer func() { _ = process.Release() }()
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}

// holdsNoLock is for a process of version 0.1.0, whose only sign of life is a file lock.
func (f *Folder) holdsNoLock(token string) (bool, error) {
	lock := flock.New(f.workPath(token, "lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	defer lock.Close()
	return lock.TryLock()
}

// removeIfDead takes away a dead process's drafts, so that it can commit nothing even if it was only suspended.
func (f *Folder) removeIfDead(token string) (dead bool, err error) {
	if dead, err = f.isDead(token); dead {
		err = f.disk.Remove(f.workPath(token))
	}
	return dead, err
}

// Explain adds its cause to an error of writing, if this process was taken for dead.
func (f *Folder) Explain(err error) error {
	if errors.Is(err, fs.ErrNotExist) && !exists(f.workPath(f.token)) {
		return fmt.Errorf("this process's unfinished files were removed; another process does that after %v without a heartbeat from this one: %w", leaseTime, err)
	}
	return err
}
