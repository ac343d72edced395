package schema

import (
	"strconv"
	"strings"
)

// Reference is the key's row in the manual: its name, what holds if it is left out, and what it means.
func (k *Key) Reference() (name, fallback, meaning string) {
	name, meaning = "`"+k.Name+"`", k.Doc
	if k.series {
		name += " ~"
	}
	if k.shape == choice && !strings.HasPrefix(k.Doc, k.choices[0]) {
		meaning += ": `" + strings.Join(k.choices, "`, `") + "`"
	}
	switch {
	case k.insteadOf != "":
		fallback = "replaces `" + k.insteadOf + "`"
	case k.unless != "":
		fallback = "required without `" + k.unless + "`"
	case k.required:
		fallback = "required"
	case k.fallback == nil:
	case k.shape == text || k.shape == choice:
		fallback = k.fallback.text
	case k.shape == flag:
		fallback = strconv.FormatBool(k.fallback.number == 1)
	default:
		fallback = strconv.FormatFloat(k.fallback.number, 'g', -1, 64)
	}
	return name, fallback, meaning
}
