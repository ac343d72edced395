package sizing

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"h2flow/design/internal/slp"
	"h2flow/design/internal/spec"
)

// easings are the factors by which a requirement is eased in turn.
var easings = []float64{1.05, 1.25, 1.6, 2.5, 5, 20, 1000}

const (
	// bisections narrow the least easing to about a thousandth.
	bisections = 9
	// mostRemedies is how many ways out are named.
	mostRemedies = 4
)

// Explain says which requirements keep a problem from having a design, and how far each would have to give.
func Explain(ctx context.Context, p *spec.Problem) (string, error) {
	p = p.Clone()
	all := requirements(p)
	remedies, failed := make([]string, len(all)), 1.0
	var found []string
	for _, factor := range easings {
		enough := len(found) > 0 // one more round, for the remedies that are nearly as mild
		err := Each(ctx, len(all), func(ctx context.Context, i int) error {
			if remedies[i] == "" && solvable(ctx, p, factor, all[i]) {
				remedies[i] = remedy(ctx, p, all[i], failed, factor)
			}
			return nil
		})
		if err != nil {
			return "", err
		}
		for _, text := range remedies {
			if text != "" && !slices.Contains(found, text) {
				found = append(found, text)
			}
		}
		if failed = factor; enough {
			break
		}
	}
	if len(found) == 0 {
		return conflict(ctx, p, all), ctx.Err()
	}
	return strings.Join(found[:min(len(found), mostRemedies)], "; or "), nil
}

func eased(p *spec.Problem, factor float64, requirements ...requirement) *spec.Problem {
	p = p.Clone()
	for _, r := range requirements {
		r.ease(p, factor)
	}
	return p
}

func solvable(ctx context.Context, p *spec.Problem, factor float64, requirements ...requirement) bool {
	d, _ := periodsOf(eased(p, factor, requirements...)).search(ctx, slp.Options{Effort: searchEffort / 100, AnyFeasible: true})
	return d != nil
}

// remedy narrows down the least easing, which lies between a factor that fails and one that works.
func remedy(ctx context.Context, p *spec.Problem, r requirement, fails, works float64) string {
	for range bisections {
		if middle := math.Sqrt(fails * works); solvable(ctx, p, middle, r) {
			works = middle
		} else {
			fails = middle
		}
	}
	const rounding = 1.0005 // so that the value works as it is printed
	return fmt.Sprintf("%s, %s, cannot be met: %s could", r.name, r.show(p.Clone()), r.show(eased(p, works*rounding, r)))
}

// conflict names requirements that must give way together: it eases all, then restores each that it can.
func conflict(ctx context.Context, p *spec.Problem, all []requirement) string {
	const factor = 5
	needed := slices.DeleteFunc(slices.Clone(all), func(r requirement) bool { return r.eitherWay })
	if !solvable(ctx, p, factor, needed...) {
		return "easing no one requirement, nor all limits together, gives one; check the distances against the lengths, and the flows against their limits"
	}
	var names []string
	for i := len(needed) - 1; i >= 0; i-- {
		if rest := slices.Delete(slices.Clone(needed), i, i+1); solvable(ctx, p, factor, rest...) {
			needed = rest
		} else {
			names = slices.Insert(names, 0, fmt.Sprintf("%s (%s)", needed[i].name, needed[i].show(p.Clone())))
		}
	}
	return "these cannot be met, and must be eased together: " + strings.Join(names, ", ")
}
