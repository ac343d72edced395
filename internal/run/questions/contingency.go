package questions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/results/studyfolder"
	"h2flow/scenario"
)

// A difference under this share of the demand, or of the cost, is rounding.
const roundingShare = 1e-9

// Contingencies takes elements out one at a time, and ranks them by the harm that this does. If some trials fail, it
// gives the ranking of the others with the error.
func (s *Study) Contingencies(ctx context.Context, o Outages) (*studyfolder.Ranking, error) {
	c, err := s.Load()
	if err != nil {
		return nil, err
	}
	targets, targetsErr := o.targets(c)
	from, until, stepsErr := o.steps(c)
	if err := errors.Join(targetsErr, stepsErr); err != nil {
		return nil, err
	}
	r := &studyfolder.Ranking{
		StartH: float64(from) * c.Step.Hours(), DurationH: float64(until-from) * c.Step.Hours(),
		Intact: []studyfolder.Service{}, Contingencies: []studyfolder.Loss{},
	}
	if r.Heading, err = s.begin(studyfolder.Contingency, fmt.Sprintf("outages of %g h from hour %g", r.DurationH, r.StartH), c); err != nil {
		return nil, err
	}
	load := func() (*scenario.Case, error) { return c, nil }
	variants := []variant{{name: studyfolder.IntactVariant, load: load, firstStep: from}}
	for _, t := range targets {
		v := variant{name: t.String(), load: load, firstStep: from}
		for _, element := range t.elements {
			v.outages = append(v.outages, scenario.Outage{Section: t.section, Element: element, From: from, Until: until})
		}
		variants = append(variants, v)
	}
	failures, err := s.try(ctx, variants, 0)
	if err != nil {
		return nil, err
	}
	s.rank(r, targets)
	if len(failures) > 0 {
		err = fmt.Errorf("%s failed, and the ranking lacks them. The first was %w", english.Plural(len(failures), "trial", ""), failures[0])
		r.Notes = append(r.Notes, err.Error())
	}
	return r, errors.Join(err, s.folder.SaveRanking(r))
}

func (s *Study) rank(r *studyfolder.Ranking, targets []target) {
	for _, spec := range s.Policies {
		intact, whole := s.service(studyfolder.IntactVariant, spec.Name, r.StartH)
		if !whole {
			continue
		}
		r.Intact = append(r.Intact, intact)
		for _, t := range targets {
			if service, whole := s.service(t.String(), spec.Name, r.StartH); whole {
				r.Contingencies = append(r.Contingencies, studyfolder.Loss{
					Target: t.String(), Service: service,
					ExtraUnservedKg: beyondRounding(service.UnservedKg-intact.UnservedKg, intact.DemandKg),
					ExtraCost:       beyondRounding(service.TotalCost-intact.TotalCost, intact.TotalCost),
				})
			}
		}
		if intact.FirstShortfallH != nil {
			r.Notes = append(r.Notes, fmt.Sprintf("Under %s the intact case is short too, first after %s h.", spec.Name, studyfolder.Hours(intact.FirstShortfallH)))
		}
	}
	slices.SortStableFunc(r.Contingencies, func(a, b studyfolder.Loss) int {
		return cmp.Or(cmp.Compare(b.ExtraUnservedKg, a.ExtraUnservedKg), cmp.Compare(b.ExtraCost, a.ExtraCost))
	})
}

func beyondRounding(difference, size float64) float64 {
	if math.Abs(difference) <= roundingShare*math.Abs(size) {
		return 0
	}
	return difference
}

// service takes a variant's means over the scenarios, if all are there.
func (s *Study) service(variant, policy string, startH float64) (mean studyfolder.Service, whole bool) {
	const secondsPerHour, pascalsPerBar = 3600, 1e5
	outcomes := s.outcomesOf(variant, policy)
	mean.Policy = policy
	for i := range outcomes {
		o, count := &outcomes[i], float64(len(outcomes))
		mean.DemandKg += o.Demand / count
		mean.UnservedKg += o.Unserved / count
		mean.TotalCost += o.TotalCost / count
		mean.LossOfLoadH += o.LossOfLoad / secondsPerHour / count
		mean.ViolationBarH += o.Violation / (pascalsPerBar * secondsPerHour) / count
		if first := tidy(o.FirstShortfall - startH); !math.IsNaN(first) && (mean.FirstShortfallH == nil || first < *mean.FirstShortfallH) {
			mean.FirstShortfallH = &first
		}
	}
	return mean, len(outcomes) > 0
}
