package external

import (
	"strings"
	"unicode"
)

// Enough for the end of a traceback.
const (
	tailBytes = 8 << 10
	tailLines = 20
)

// tail keeps the end of what is written to it. It is read only after the writer has finished.
type tail struct{ text []byte }

func (t *tail) Write(more []byte) (int, error) {
	t.text = append(t.text, more...)
	if extra := len(t.text) - tailBytes; extra > 0 {
		t.text = t.text[:copy(t.text, t.text[extra:])]
	}
	return len(more), nil
}

// String is the last lines, indented, without the control characters that would act on a terminal.
func (t *tail) String() string {
	var lines []string
	for _, line := range strings.FieldsFunc(string(t.text), func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimRightFunc(strings.Map(printable, line), unicode.IsSpace); line != "" {
			lines = append(lines, "    "+line)
		}
	}
	return strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}

func printable(r rune) rune {
	if unicode.IsControl(r) && r != '\t' {
		return -1
	}
	return r
}
