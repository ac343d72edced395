package verify_test

import (
	"flag"
	"path/filepath"
	"testing"

	"h2flow/internal/randomnet"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/verify"
	"h2flow/scenario"
	"h2flow/study"
)

var networkCount = flag.Uint64("networks", 20, "how many random networks to run into folders")

// A folder has pressures in bar and no initial steady state, which must not make a lawful run look unlawful.
func TestRandomNetworksAreStillLawfulInTheirFolders(t *testing.T) {
	for seed := range *networkCount {
		folder := t.TempDir()
		path, err := randomnet.Write(folder, randomnet.Hostile(seed))
		if err != nil {
			t.Fatal(err)
		}
		c, err := scenario.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		out := filepath.Join(folder, "run")
		if _, err := study.Run(t.Context(), study.Plan{Case: c, Out: out}); err != nil {
			t.Fatal(err)
		}
		run, err := runfolder.Open(out)
		if err != nil {
			t.Fatal(err)
		}
		verdict, err := verify.Run(t.Context(), run, runfolder.EveryKey, 1)
		if err != nil {
			t.Fatal(err)
		}
		if err := verdict.Err(); err != nil || verdict.Results != 1 {
			t.Errorf("%s, in %d results: %v", c.Name, verdict.Results, err)
		}
	}
}
