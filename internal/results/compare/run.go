package compare

import (
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
)

// Of compares the policies of a run, over what it has finished.
func Of(run *runfolder.Run) (*Comparison, error) {
	results, err := run.Results()
	if err != nil {
		return nil, err
	}
	if len(results) == 0 {
		return nil, diag.At(run.Dir, 0, "the run is incomplete, with no finished scenario to compare; finish it with --resume")
	}
	bounds, err := run.Bounds()
	if err != nil {
		return nil, err
	}
	manifest, lacks := &run.Manifest, run.Incomplete()
	c := &Comparison{
		Case: manifest.CaseName, Currency: manifest.Currency, Steps: manifest.Steps, Complete: lacks == "",
		Notes: []string{}, Differences: []Difference{},
	}
	if !c.Complete {
		c.note("%s", lacks)
	}
	c.Notes = append(c.Notes, run.Warnings()...)
	c.compute(input{
		results: results, bounds: bounds, policies: manifest.Policies,
		rule: baseline(manifest.Plan, "rule"), oracle: baseline(manifest.Plan, "oracle"),
	})
	return c, nil
}

// baseline names the policy of a kind, whatever it is called: the one without options, or else the first.
func baseline(plan []runfolder.Planned, kind string) (name string) {
	for _, planned := range plan {
		if planned.Definition == kind {
			return planned.Policy
		}
		if name == "" && strings.HasPrefix(planned.Definition, kind+":") {
			name = planned.Policy
		}
	}
	return name
}
