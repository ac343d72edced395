package policies

import (
	"fmt"
	"strings"

	"h2flow/control"
)

// kind is one thing that --policy can name.
type kind struct {
	name string
	// parse reads what follows the colon.
	parse func(rest string, hasRest bool) (Spec, error)
}

var kinds = []kind{
	{"rule", parseRule},
}

func parseRule(_ string, hasRest bool) (Spec, error) {
	if hasRest {
		return Spec{}, fmt.Errorf("rule takes no options")
	}
	return Spec{Definition: "rule", New: func() control.Policy { return control.Rule{} }}, nil
}

func kindNames() []string {
	names := make([]string, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

func kindList() string {
	return strings.Replace(strings.Join(kindNames(), ", "), execKind, execKind+":COMMAND", 1)
}
