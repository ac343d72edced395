package runfolder

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// BoundPolicy stands in the place of a policy for the work of finding a scenario's lower bound.
// No policy can have this name.
const BoundPolicy = "(bound)"

// Key names one policy in one scenario.
type Key struct {
	Policy   string `json:"policy"`
	Scenario int    `json:"scenario"`
}

func (k Key) String() string {
	if k.Policy == BoundPolicy {
		return fmt.Sprintf("the lower bound of scenario %d", k.Scenario)
	}
	return fmt.Sprintf("policy %s, scenario %d", k.Policy, k.Scenario)
}

// Work is a set of keys: the scenarios of each policy.
type Work map[string]Set

// Add puts a key in the work.
func (w Work) Add(key Key) {
	set := w[key.Policy]
	set.Add(key.Scenario)
	w[key.Policy] = set
}

// Has says whether a key is in the work.
func (w Work) Has(key Key) bool { return w[key.Policy].Has(key.Scenario) }

// Len counts the keys.
func (w Work) Len() (n int) {
	for _, set := range w {
		n += set.Len()
	}
	return n
}

// Minus is the keys that the other work lacks.
func (w Work) Minus(other Work) Work {
	left := Work{}
	for policy, set := range w {
		if rest := set.Minus(other[policy]); rest.Len() > 0 {
			left[policy] = rest
		}
	}
	return left
}

func (w Work) String() string {
	var each []string
	for _, policy := range slices.Sorted(maps.Keys(w)) {
		scenarios := w[policy].String()
		if len(w[policy].spans) > 5 {
			scenarios = fmt.Sprint(w[policy].Len(), " scenarios")
		}
		if policy == BoundPolicy {
			policy = "the bound"
		}
		each = append(each, policy+" in "+scenarios)
	}
	return strings.Join(each, ", ")
}

// EveryKey wants all the work.
func EveryKey(Key) bool { return true }
