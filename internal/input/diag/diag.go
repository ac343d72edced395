// Package diag holds diagnostics: errors that are the user's to mend, each with its file, line and remedy. Their type
// tells them from failures of the program, so that a command can exit with status 2 and show no more than the text.
package diag

import (
	"errors"
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Problem is one mistake, or one warning. File and Line are left out of its text when they are unknown.
type Problem struct {
	File string
	Line int
	// Message says what is wrong and how to mend it.
	Message string
}

// At makes a problem at a line of a file.
func At(file string, line int, format string, args ...any) *Problem {
	return &Problem{File: file, Line: line, Message: fmt.Sprintf(format, args...)}
}

// New makes a problem that belongs to no file, such as a bad flag.
func New(format string, args ...any) *Problem { return At("", 0, format, args...) }

func (p *Problem) Error() string {
	switch {
	case p.File == "":
		return p.Message
	case p.Line == 0:
		return p.File + ": " + p.Message
	}
	return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message)
}

// Is says whether err is, wraps or joins a Problem.
func Is(err error) bool {
	var p *Problem
	return errors.As(err, &p)
}

// Nearest is the valid name most like a given one, or "" when there are none.
func Nearest(given string, valid []string) string {
	best, least := "", 0
	for i, name := range valid {
		if distance := levenshtein.ComputeDistance(fold(given), fold(name)); i == 0 || distance < least {
			best, least = name, distance
		}
	}
	return best
}

// Alike says whether one name may be a misspelling of another: at least half of the longer is as in the other.
func Alike(a, b string) bool {
	a, b = fold(a), fold(b)
	return 2*levenshtein.ComputeDistance(a, b) <= max(len(a), len(b))
}

func fold(name string) string {
	const compared = 100 // edit distance is quadratic, and no name is told apart by its tail
	return strings.ToLower(name[:min(len(name), compared)])
}

// Suggest is `; did you mean "x"?` for the nearest valid name, to end a message with.
func Suggest(given string, valid []string) string {
	if len(valid) == 0 {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", Nearest(given, valid))
}
