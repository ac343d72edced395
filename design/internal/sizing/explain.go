package sizing

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// relaxations are the factors by which a requirement is relaxed in turn.
var relaxations = []float64{1.1, 1.5, 3, 10, 100}

const (
	// bisections narrow the least relaxation to about a thousandth.
	bisections = 10
	// maxRemedies is how many relaxations are named.
	maxRemedies = 3
)

// Explain says which requirements keep a problem from having a design, and how far each would have to be relaxed.
func Explain(ctx context.Context, p *spec.Problem) (string, error) {
	if reason := explainDistances(p); reason != "" {
		return reason, nil
	}
	p = p.Clone()
	all := requirements(p)
	var remedies []string
	for failed, round := 1.0, 0; round < len(relaxations) && len(remedies) < maxRemedies; round++ {
		works := make([]bool, len(all))
		err := ForEach(ctx, len(all), func(ctx context.Context, i int) error {
			works[i] = solvable(ctx, p, relaxations[round], all[i])
			return nil
		})
		if err != nil {
			return "", err
		}
		var rest []requirement
		for i, r := range all {
			if !works[i] {
				rest = append(rest, r)
			} else if len(remedies) < maxRemedies {
				remedies = append(remedies, leastRelaxation(ctx, p, r, failed, relaxations[round]))
			}
		}
		all, failed = rest, relaxations[round]
	}
	if len(remedies) == 0 {
		return conflict(ctx, p, all), ctx.Err()
	}
	return strings.Join(remedies, "; or "), ctx.Err()
}

// explainDistances names a distance that the lengths on its way cannot add up to (Eq 28, 30).
func explainDistances(p *spec.Problem) string {
	in := p.Measures().Length
	least, most := make([]float64, len(p.Nodes)), make([]float64, len(p.Nodes))
	for i := 1; i < len(p.Nodes); i++ {
		node := &p.Nodes[i]
		least[i], most[i] = least[node.Parent]+node.Inlet.LengthMin, most[node.Parent]+node.Inlet.LengthMax
		if distance := node.Delivery.Distance; distance > 0 {
			const rounding = 1e-7
			if reach := min(max(distance, least[i]), most[i]); math.Abs(reach-distance) > rounding*distance {
				return fmt.Sprintf("the distance to %s is %.6g %s, but the nearest that the lengths of its pipes can add up to is %.6g %s",
					node.ID, distance/in.Size, in.Name, reach/in.Size, in.Name)
			}
			least[i], most[i] = distance, distance
		}
	}
	return ""
}

func relaxed(p *spec.Problem, factor float64, requirements ...requirement) *spec.Problem {
	p = p.Clone()
	for _, r := range requirements {
		r.relax(p, factor)
	}
	return p
}

func solvable(ctx context.Context, p *spec.Problem, factor float64, requirements ...requirement) bool {
	d, _ := periodsInstance(relaxed(p, factor, requirements...)).search(ctx, minlp.Options{WorkLimit: searchWork / 50, AnyFeasible: true})
	return d != nil
}

// leastRelaxation bisects for the least relaxation, which lies between a factor that fails and one that works.
func leastRelaxation(ctx context.Context, p *spec.Problem, r requirement, fails, works float64) string {
	for range bisections {
		if middle := math.Sqrt(fails * works); solvable(ctx, p, middle, r) {
			works = middle
		} else {
			fails = middle
		}
	}
	const rounding = 1.0005 // so that the value works as it is printed
	return fmt.Sprintf("%s is %s, and would have to be %s", r.name, r.show(p.Clone()), r.show(relaxed(p, works*rounding, r)))
}

// conflict names an irreducible infeasible set of requirements by a deletion filter: it relaxes all, then restores each that it can.
func conflict(ctx context.Context, p *spec.Problem, all []requirement) string {
	const factor = 5
	needed := slices.DeleteFunc(slices.Clone(all), func(r requirement) bool { return r.eitherWay })
	if !solvable(ctx, p, factor, needed...) {
		return "it does not help to relax any one requirement, or all limits together; check the distances against the lengths, and the flows against their limits"
	}
	var names []string
	for i := 0; i < len(needed); i = len(names) {
		if rest := slices.Delete(slices.Clone(needed), i, i+1); solvable(ctx, p, factor, rest...) {
			needed = rest
		} else {
			names = append(names, fmt.Sprintf("%s (%s)", needed[i].name, needed[i].show(p.Clone())))
		}
	}
	return "these cannot be met, and must be relaxed together: " + strings.Join(names, ", ")
}
