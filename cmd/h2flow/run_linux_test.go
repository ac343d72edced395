package main

import (
	"path/filepath"
	"runtime"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"h2flow/internal/results/runtest"
)

// fakeLocks makes every flock of this thread and its children succeed and do nothing. That is how one machine sees
// the locks of another where they are only local.
func fakeLocks() error {
	filter := []unix.SockFilter{
		{Code: unix.BPF_LD | unix.BPF_W | unix.BPF_ABS}, // the number of the call
		{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: unix.SYS_FLOCK, Jf: 1},
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ERRNO}, // with an errno of zero
		{Code: unix.BPF_RET | unix.BPF_K, K: unix.SECCOMP_RET_ALLOW},
	}
	if err := unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0); err != nil {
		return err
	}
	program := &unix.SockFprog{Len: uint16(len(filter)), Filter: &filter[0]}
	if _, _, errno := unix.Syscall(unix.SYS_PRCTL, unix.PR_SET_SECCOMP, unix.SECCOMP_MODE_FILTER, uintptr(unsafe.Pointer(program))); errno != 0 {
		return errno
	}
	return nil
}

func TestShardsShareAFolderWhoseLocksAreFake(t *testing.T) {
	const scenarios = 120
	want, out := unbroken(t, scenarios), filepath.Join(t.TempDir(), "run")
	runtime.LockOSThread() // for good, so that the thread and its filter end with the test
	if err := fakeLocks(); err != nil {
		t.Skip("locks cannot be faked here:", err)
	}
	var shards []*process
	for _, shard := range []string{"1/3", "2/3", "3/3", "1/2"} {
		shards = append(shards, launch(t, "h2flow", valley(out, scenarios, "--shard", shard)...))
	}
	for _, p := range shards {
		p.mustEndWith(t, exitDone)
	}
	runtest.Read(t, out).MustEqual(t, want)
}
