package runfolder

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/version"
)

const claimFile = "claim.json"

// otherClaims gives the claims of the other living processes, and removes what the dead have left.
func (f *Folder) otherClaims() ([]Work, error) {
	tokens, err := list(f.dir, workFolder, "*")
	if err != nil {
		return nil, err
	}
	var claims []Work
	for _, token := range tokens {
		folder := f.workPath(token)
		if info, err := os.Stat(folder); token == f.token || token == mutexFolder || err != nil || !info.IsDir() {
			continue
		}
		dead, err := f.removeIfDead(token)
		if !dead && err == nil {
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
	if err := f.inspect(ctx, wanted); err != nil {
		return nil, err
	}
	err = f.locked(ctx, func() error {
		missing, err = f.missing(wanted)
		return err
	})
	return missing, err
}

// Claim takes for this process what is wanted, not done and not claimed by another, in place of its earlier
// claim. It also gives the wanted work that others have.
func (f *Folder) Claim(ctx context.Context, wanted Work) (mine, theirs Work, err error) {
	if err := f.inspect(ctx, wanted); err != nil {
		return nil, nil, err
	}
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

// inspect compares the checksums of the parts that have wanted work, and warns of stray files. It reads much, so it
// does that only once, and without the mutex.
func (f *Folder) inspect(ctx context.Context, wanted Work) error {
	if f.damaged != nil {
		return nil
	}
	run, err := Open(f.dir)
	if err != nil {
		return err
	}
	for _, warning := range run.Warnings() {
		f.request.Notify("warning: " + warning)
	}
	damaged := map[string]bool{}
	for _, part := range run.parts {
		if part.fault != "" || !slices.ContainsFunc(part.keys, wanted.Has) {
			continue
		}
		// A part that is gone has been replaced by another process.
		if err := run.checkFiles(ctx, part); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		damaged[part.name] = part.fault != ""
	}
	f.damaged = damaged
	return nil
}

// warnOfOtherVersions speaks up once, before results are added to those that another version computed.
func (f *Folder) warnOfOtherVersions(run *Run) {
	versions := run.versions()
	delete(versions, version.Number)
	others := slices.Sorted(maps.Keys(versions))
	if len(others) == 0 && run.Manifest.Version != version.Number {
		others = []string{run.Manifest.Version}
	}
	if len(others) > 0 && !f.warnedOfVersions {
		f.warnedOfVersions = true
		f.request.Notify(fmt.Sprintf("warning: %s was begun by h2flow %s and this is %s, whose results differ, so the run will mix them. %s",
			f.dir, strings.Join(others, " and "), version.Number, recomputeAdvice))
	}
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
		if part.fault == "" && f.damaged[part.name] { // unless it has been replaced since
			if err := run.checkFiles(context.Background(), part); err != nil {
				return nil, err
			}
		}
		if part.fault == "" {
			part.addTo(done)
		} else {
			faulty = append(faulty, part)
		}
	}
	// A key that was never planned is the bound's, or comes of the damage.
	lost := func(key Key) bool {
		planned := run.Manifest.Planned(key.Policy)
		return planned != nil && planned.Scenarios.Has(key.Scenario) && !done.Has(key) && !wanted.Has(key)
	}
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
	missing := wanted.Minus(done)
	if missing.Len() > 0 {
		f.warnOfOtherVersions(run)
	}
	return missing, f.removeOrphans()
}
