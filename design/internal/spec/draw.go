package spec

import (
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/input/schema"
	"h2flow/internal/rng"
)

// rule is an entry of the file's uncertainty.
type rule struct {
	rng.Rule
	targets []schema.Target
	// streams names the random number of each target.
	streams []string
}

// Draw is a factor that a scenario multiplies a number by.
type Draw struct {
	Target string
	Factor float64
}

func readRules(r *schema.Reader, file *schema.Record) (rules []rule) {
	uses := map[string]int{} // two rules on one target draw independently
	stream := func(name string) string {
		uses[name]++
		return name + "#" + strconv.Itoa(uses[name])
	}
	for _, record := range file.List("uncertainty") {
		if record.Has("normal") == record.Has("uniform") {
			r.Refuse(record.Place("target"), "%s: give either normal (a standard deviation) or uniform (a half width)", record.Label())
		}
		if record.Text("target") == "" {
			continue
		}
		next := rule{
			Rule:    rng.Rule{Spread: record.Number("normal") + record.Number("uniform"), Uniform: record.Has("uniform")},
			targets: r.Targets(file, record.Text("target"), record.Place("target")),
		}
		if record.Flag("together") {
			next.streams = slices.Repeat([]string{stream(record.Text("target"))}, len(next.targets))
		} else {
			for _, target := range next.targets {
				next.streams = append(next.streams, stream(target.Name))
			}
		}
		rules = append(rules, next)
	}
	return rules
}

// Uncertain says whether scenarios differ from the problem as written.
func (f *File) Uncertain() bool { return len(f.rules) > 0 }

// Scenario draws scenario k, which depends on the seed, k and the targets' names alone.
func (f *File) Scenario(seed uint64, k int) (*Problem, []Draw) {
	return f.draw(seed, k, func(string) bool { return true })
}

// ScenarioOnRoute is Scenario for pipes that are laid once: distances, lengths and diameters stay as written.
func (f *File) ScenarioOnRoute(seed uint64, k int) (*Problem, []Draw) {
	return f.draw(seed, k, func(stem string) bool {
		return stem != "distance" && !strings.HasPrefix(stem, "length") && !strings.HasPrefix(stem, "diameter")
	})
}

func (f *File) draw(seed uint64, k int, varies func(stem string) bool) (*Problem, []Draw) {
	const leastFactor = 0.01 // that of a normal rule; a uniform one must not reach zero either
	factors := map[number]factor{}
	var draws []Draw
	for _, rule := range f.rules {
		for i, target := range rule.targets {
			if !varies(target.Key.Stem) {
				continue
			}
			value := max(rule.Factor(rng.NewStream(seed, k, rule.streams[i]).Normal(0)), leastFactor)
			draws = append(draws, Draw{target.Name, value})
			at := number{target.Record, target.Key.Stem}
			if earlier, drawn := factors[at]; drawn {
				value *= earlier.value
			}
			factors[at] = factor{value, target.Key}
		}
	}
	return f.build(factors), draws
}
