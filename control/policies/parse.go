package policies

import (
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"

	"h2flow/control"
	"h2flow/internal/input/diag"
)

// Spec is one policy of a run.
type Spec struct {
	// Name is what the tables call the policy.
	Name string
	// Definition is the policy with its options in a fixed order. Name + "=" + Definition parses to the same Spec.
	Definition string
	// New makes a policy for one worker.
	New func() control.Policy
}

const (
	// DefaultTimeout is how long an exec policy may take over one answer.
	DefaultTimeout = time.Minute

	longestName = 64
)

// Parse reads the values of --policy. Each is a list, separated by commas, of
//
//	[NAME=]POLICY[:OPTION=VALUE]...
//	[NAME=]exec:COMMAND
//
// where COMMAND is the rest of the value. Options may also be separated by commas. No values mean rule.
func Parse(values []string) ([]Spec, error) { return ParseWithTimeout(values, DefaultTimeout) }

// ParseWithTimeout is Parse with another time limit for each answer of an exec policy. Zero means none.
func ParseWithTimeout(values []string, timeout time.Duration) ([]Spec, error) {
	if len(values) == 0 {
		values = []string{ruleKind}
	}
	var specs []Spec
	var problems []error
	for _, value := range values {
		for _, item := range split(value) {
			spec, err := parseItem(item, timeout)
			if err == nil {
				err = checkUnique(spec, specs)
			}
			if err != nil {
				problems = append(problems, err)
				continue
			}
			specs = append(specs, spec)
		}
	}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}
	return specs, nil
}

// split cuts a value into one text per policy, with colons between its options.
func split(value string) []string {
	var items []string
	for {
		if _, definition, _ := cutName(value); strings.HasPrefix(definition, execKind+":") {
			return append(items, value)
		}
		item, rest, more := strings.Cut(value, ",")
		if last := len(items) - 1; last >= 0 && strings.Contains(items[last], ":") && looksLikeOption(item) {
			items[last] += ":" + item
		} else {
			items = append(items, item)
		}
		if !more {
			return items
		}
		value = rest
	}
}

// looksLikeOption tells replan_h=6 from far=dynamic: no policy's name starts as a number does.
func looksLikeOption(item string) bool {
	_, value, found := strings.Cut(item, "=")
	value = strings.TrimSpace(value)
	return found && value != "" && strings.ContainsRune("0123456789+-.", rune(value[0]))
}

func cutName(item string) (name, definition string, named bool) {
	if at := strings.IndexAny(item, "=:,"); at >= 0 && item[at] == '=' {
		return strings.TrimSpace(item[:at]), strings.TrimSpace(item[at+1:]), true
	}
	return "", strings.TrimSpace(item), false
}

func parseItem(item string, timeout time.Duration) (Spec, error) {
	name, definition, named := cutName(item)
	kindName, rest, hasRest := strings.Cut(definition, ":")
	kindName = strings.TrimSpace(kindName)
	if !named {
		name = kindName
	}
	at := slices.IndexFunc(kinds, func(k kind) bool { return k.name == kindName })
	switch {
	case kindName == "":
		return Spec{}, diag.New("--policy has an entry that names no policy; choose from %s", kindList())
	case named && looksLikeOption(item):
		return Spec{}, diag.New("--policy %q: an option follows its policy and a colon, as in dynamic:lookahead_h=336", item)
	case at < 0:
		return Spec{}, diag.New("--policy %q: there is no policy %q (there are %s)%s",
			item, kindName, kindList(), diag.Suggest(kindName, kindNames()))
	case !validName(name):
		return Spec{}, diag.New("--policy %q: a name starts with a letter or digit and has at most %d letters, digits, "+
			"'_', '-' and '.', as in far=dynamic", item, longestName)
	}
	spec, err := kinds[at].parse(request{kindName, strings.TrimSpace(rest), hasRest, timeout})
	if err != nil {
		return Spec{}, diag.New("--policy %q: %v", item, err)
	}
	spec.Name = name
	return spec, nil
}

// validName admits only what is safe in a file name on every system.
func validName(name string) bool {
	for i, r := range name {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && (i == 0 || !strings.ContainsRune("_-.", r)) {
			return false
		}
	}
	return name != "" && len(name) <= longestName
}

// checkUnique ignores case, as some file systems do.
func checkUnique(spec Spec, earlier []Spec) error {
	if !slices.ContainsFunc(earlier, func(other Spec) bool { return strings.EqualFold(other.Name, spec.Name) }) {
		return nil
	}
	return diag.New("--policy: two policies are called %q; give one a name of its own, as in second=%s",
		spec.Name, spec.Definition)
}
