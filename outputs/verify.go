package outputs

import (
	"context"
	"io"
	"runtime"

	"h2flow/internal/results/verify"
)

// Verification is how a run's tables fared against the laws of the model.
type Verification struct {
	// Results counts the pairs of a policy and a scenario that were checked.
	Results int
	Laws    []Law
	// Faults says what is wrong with the files themselves.
	Faults []string

	whole *verify.Verdict
}

// Law is how one law fared.
type Law struct {
	Name string
	// Checks counts the values that were compared, and Breaches those beyond the tolerance. A law has no checks if
	// the case lacks its elements, or the run its tables.
	Checks, Breaches int
	// Worst is the largest error.
	Worst, Tolerance float64
	// Where names the policy, scenario, step and element of the worst breach, if there is one.
	Where string
}

// Verify checks the chosen results, from the folder alone and on all cores. A broken law or a damaged file is not
// its error, but that of Verification.Err.
func (r *Run) Verify(ctx context.Context, filter Filter) (*Verification, error) {
	want, err := r.wanted(filter)
	if err != nil {
		return nil, err
	}
	whole, err := verify.Run(ctx, r.folder, want, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, err
	}
	v := &Verification{Results: whole.Results, Faults: whole.Faults, whole: whole}
	for _, f := range whole.Findings {
		law := Law{Name: f.Law.String(), Checks: f.Checks, Breaches: f.Breaches, Worst: f.Worst, Tolerance: f.Law.Tolerance()}
		if f.Breaches > 0 {
			law.Where = f.Key.String() + " " + f.Place()
		}
		v.Laws = append(v.Laws, law)
	}
	return v, nil
}

// Err says why the run is not to be trusted, or is nil.
func (v *Verification) Err() error { return v.whole.Err() }

// WriteText writes what "h2flow verify" prints.
func (v *Verification) WriteText(w io.Writer) error { return v.whole.WriteText(w) }

// WriteJSON writes the same for a program.
func (v *Verification) WriteJSON(w io.Writer) error { return v.whole.WriteJSON(w) }
