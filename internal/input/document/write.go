package document

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// usualRow is about how many bytes an item of a list takes.
const usualRow = 160

// YAML writes a mapping as cases are written: a line for each top-level key, and for each item of a list of
// mappings.
func (n *Node) YAML() (out []byte) {
	for _, field := range n.Children {
		if field.Kind != List || len(field.Children) == 0 || field.Children[0].Kind != Mapping {
			out = append(field.appendInline(append(out, scalar(field.Key, true)+": "...)), '\n')
			continue
		}
		out = append(out, "\n"+scalar(field.Key, true)+":\n"...)
		out = slices.Grow(out, usualRow*len(field.Children))
		for _, item := range field.Children {
			out = append(item.appendInline(append(out, "  - "...)), '\n')
		}
	}
	return out
}

// Inline writes a node as YAML on one line.
func (n *Node) Inline() string { return string(n.appendInline(nil)) }

func (n *Node) appendInline(text []byte) []byte {
	switch n.Kind {
	case Null:
		return append(text, "null"...)
	case Scalar:
		return append(text, scalar(n.Text, n.Quoted)...)
	}
	brackets := "[]"
	if n.Kind == Mapping {
		brackets = "{}"
	}
	text = append(text, brackets[0])
	for i, child := range n.Children {
		if i > 0 {
			text = append(text, ", "...)
		}
		if n.Kind == Mapping {
			text = append(append(text, scalar(child.Key, true)...), ": "...)
		}
		text = child.appendInline(text)
	}
	return append(text, brackets[1])
}

// reserved are the words that some YAML reader takes for a truth value or for nothing.
var reserved = []string{"y", "n", "yes", "no", "on", "off", "true", "false", "null"}

// longestReserved is in bytes, with room for letters that fold to those.
const longestReserved = 6

// scalar quotes text that any YAML reader might take for something else. It uses no regular expression, which
// would take longer than a week's steps on a large case.
func scalar(text string, isText bool) string {
	if isText && isWord(text) || !isText && isBare(text) {
		return text
	}
	return strconv.Quote(text)
}

func isWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return (unicode.IsLetter(first) || first == '_') && madeOf(text, "_./*-") &&
		(len(text) > longestReserved || !slices.ContainsFunc(reserved, func(word string) bool { return strings.EqualFold(text, word) }))
}

// isBare says whether a number, a time or a name stays one scalar without quotes.
func isBare(text string) bool {
	if strings.EqualFold(text, "null") {
		return false
	}
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		text = text[1:]
	}
	first, _ := utf8.DecodeRuneInString(text)
	last, _ := utf8.DecodeLastRuneInString(text)
	return isAmong(first, "_.") && isAmong(last, "_.*") && madeOf(text, "_./*:+-")
}

func madeOf(text, marks string) bool {
	for _, r := range text {
		if isPlain := 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9'; !isPlain && !isAmong(r, marks) {
			return false
		}
	}
	return true
}

// isAmong says whether r is a letter, a digit or one of the marks.
func isAmong(r rune, marks string) bool {
	return unicode.IsLetter(r) || unicode.IsNumber(r) || strings.ContainsRune(marks, r)
}

// JSON writes a node with its keys in their order. A scalar that is not quoted is a number or a flag if JSON reads it so.
func (n *Node) JSON() []byte {
	quote := func(text string) []byte {
		quoted, _ := json.Marshal(text) // a string always has a JSON form
		return quoted
	}
	switch {
	case n.Kind == Null:
		return []byte("null")
	case n.Kind == Scalar && !n.Quoted && isBare(n.Text) && json.Valid([]byte(n.Text)):
		return []byte(n.Text)
	case n.Kind == Scalar:
		return quote(n.Text)
	}
	parts := make([][]byte, len(n.Children))
	for i, child := range n.Children {
		if parts[i] = child.JSON(); n.Kind == Mapping {
			parts[i] = slices.Concat(quote(child.Key), []byte(":"), parts[i])
		}
	}
	if n.Kind == Mapping {
		return slices.Concat([]byte("{"), bytes.Join(parts, []byte(",")), []byte("}"))
	}
	return slices.Concat([]byte("["), bytes.Join(parts, []byte(",")), []byte("]"))
}
