package scenario

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/schema"
	"h2flow/internal/rng"
)

// mostTargets bounds the factors, failures and outages of a case, each * counted in full.
const mostTargets = 1_000_000

// uncertainty is what the rules under uncertainty and failures come to, with every * spelt out.
type uncertainty struct {
	parameters  []parameter
	parameterAt map[parameterKey]int
	processes   []process
	failures    []failure
	// variations has a field's elements in order, or none if no rule touches it.
	variations [fieldCount][]variation
}

// certainty is that of scenario 0.
var certainty uncertainty

// parameterKey is one number of a case.
type parameterKey struct{ label, stem string }

// factor is a rule with its own random numbers. The stream has yet to be given a seed and a scenario.
type factor struct {
	rng.Rule
	stream rng.Stream
}

// parameter is an uncertain number, with the factors that a scenario draws once for it.
type parameter struct {
	schema.Target
	factors []factor
}

// process is an AR(1) process: a factor whose x follows x[t] = autocorrelation x[t-1] + innovation e[t], with unit variance.
type process struct {
	factor
	autocorrelation, innovation float64
}

// failure is a two-state Markov chain: an element that fails and returns with these probabilities in a step.
type failure struct {
	span
	stream       rng.Stream
	fail, repair float64
}

// Uncertain says whether the case's scenarios differ from one another.
func (c *Case) Uncertain() bool {
	uncertainty := c.uncertainty()
	return len(uncertainty.parameters)+len(uncertainty.processes)+len(uncertainty.failures) > 0
}

func (c *Case) uncertainty() *uncertainty {
	if c.source == nil {
		return &certainty
	}
	return &c.source.uncertainty
}

// ruleReader spells out the rules of a case.
type ruleReader struct {
	*loader
	spans  map[*schema.Record]span
	uses   map[string]uint64
	ranges map[string][2]float64 // of the series, by name
	count  int
}

func (l *loader) readRules(timed bool) {
	r := ruleReader{loader: l, spans: map[*schema.Record]span{}, uses: map[string]uint64{}, ranges: map[string][2]float64{}}
	for _, section := range casefile.Sections {
		next := 0
		for _, element := range l.root.List(section) {
			count := 1
			if section == "pipes" {
				count = l.pieces(element)
			}
			r.spans[element], next = span{section, next, next + count}, next+count
		}
	}
	l.uncertainty.parameterAt = map[parameterKey]int{}
	for _, rule := range r.sorted("uncertainty", "correlation", "normal", "uniform") {
		r.readUncertainty(rule)
	}
	for _, rule := range r.sorted("failures", "mtbf", "mttr") {
		r.readFailure(rule)
	}
	for _, rule := range l.root.List("outages") {
		r.readOutage(rule, timed)
	}
}

// sorted orders rules by their numbers, so that the order in which they were written changes no stream.
func (r *ruleReader) sorted(section string, stems ...string) []*schema.Record {
	return slices.SortedStableFunc(slices.Values(r.root.List(section)), func(a, b *schema.Record) int {
		for _, stem := range stems {
			if order := cmp.Compare(a.SI(stem, r.gas), b.SI(stem, r.gas)); order != 0 {
				return order
			}
		}
		return 0
	})
}

// stream gives a name's random numbers: new ones each time that another rule asks for them.
func (r *ruleReader) stream(name string) rng.Stream {
	r.uses[name]++
	return rng.Named(name).With(r.uses[name])
}

func (r *ruleReader) fits(rule *schema.Record, count int) bool {
	if r.count += count; r.count > mostTargets {
		r.Refuse(r.root.Place("uncertainty"), "uncertainty, failures and outages have more than the limit of %d targets", mostTargets)
	}
	return r.count <= mostTargets && rule.Text("target") != ""
}

func (r *ruleReader) readUncertainty(rule *schema.Record) {
	if rule.Has("normal") == rule.Has("uniform") {
		r.Refuse(rule.Place("target"), "%s: give either normal, a standard deviation, or uniform, a half width; 0.1 is 10%%", rule.Label())
	}
	if !r.fits(rule, 0) {
		return
	}
	targets := r.Targets(r.root, rule.Text("target"), rule.Place("target"))
	if !r.fits(rule, len(targets)) || len(targets) == 0 {
		return
	}
	if rule.Flag("within_range") {
		r.keepWithinRange(rule, targets)
	}
	r.warnOfDrawsAbovePeak(rule, targets)
	size := 1
	if rule.Flag("together") {
		size = len(targets)
	}
	for sharing := range slices.Chunk(targets, size) {
		first := slices.MinFunc(sharing, func(a, b schema.Target) int { return cmp.Compare(a.Name, b.Name) })
		name := first.Name
		if section, _, _ := strings.Cut(name, "."); rule.Flag("together") && strings.Contains(rule.Text("target"), "*") {
			name = section + ".*." + first.Key.Name
		}
		drawn := factor{Rule: rng.Rule{Spread: rule.Number("normal") + rule.Number("uniform"), Uniform: rule.Has("uniform")}}
		if rule.Has("correlation") {
			drawn.stream = r.stream("process " + name)
			r.addProcess(rule, drawn, sharing)
		} else {
			drawn.stream = r.stream(name)
			r.addParameter(drawn, sharing)
		}
	}
}

func (r *ruleReader) addParameter(drawn factor, targets []schema.Target) {
	for _, target := range targets {
		at := parameterKey{target.Record.Label(), target.Key.Stem}
		i, ok := r.uncertainty.parameterAt[at]
		if !ok {
			i = len(r.uncertainty.parameters)
			r.uncertainty.parameterAt[at] = i
			r.uncertainty.parameters = append(r.uncertainty.parameters, parameter{Target: target})
		}
		r.uncertainty.parameters[i].factors = append(r.uncertainty.parameters[i].factors, drawn)
	}
}

func (r *ruleReader) addProcess(rule *schema.Record, drawn factor, targets []schema.Target) {
	autocorrelation := math.Exp(-r.step.Seconds() / rule.SI("correlation", r.gas))
	p := process{factor: drawn, autocorrelation: autocorrelation, innovation: math.Sqrt(1 - autocorrelation*autocorrelation)}
	for _, target := range targets {
		if !target.Key.TakesSeries() {
			r.Refuse(rule.Place("correlation"), "%s: %s cannot change during a run; without %s it is drawn once for each scenario",
				rule.Label(), target.Key.Name, rule.Written("correlation"))
			return
		}
		if varied := r.variationOf(target); varied != nil {
			varied.processes = append(varied.processes, len(r.uncertainty.processes))
		}
	}
	r.uncertainty.processes = append(r.uncertainty.processes, p)
}

func (r *ruleReader) readFailure(rule *schema.Record) {
	perStep := func(stem string) float64 { return -math.Expm1(-r.step.Seconds() / rule.SI(stem, r.gas)) }
	for _, element := range r.outageTargets(rule) {
		r.uncertainty.failures = append(r.uncertainty.failures, failure{
			span: r.spans[element], stream: r.stream("failure " + element.Label()), fail: perStep("mtbf"), repair: perStep("mttr"),
		})
	}
}
