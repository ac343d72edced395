package document

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
)

// YAML writes a mapping as cases are written: a line for each top-level key, and for each item of a list of
// mappings.
func (n *Node) YAML() []byte {
	var out bytes.Buffer
	for _, field := range n.Children {
		if field.Kind != List || len(field.Children) == 0 || field.Children[0].Kind != Mapping {
			out.WriteString(scalar(field.Key, true) + ": " + field.Inline() + "\n")
			continue
		}
		out.WriteString("\n" + scalar(field.Key, true) + ":\n")
		for _, item := range field.Children {
			out.WriteString("  - " + item.Inline() + "\n")
		}
	}
	return out.Bytes()
}

// Inline writes a node as YAML on one line.
func (n *Node) Inline() string {
	switch n.Kind {
	case Null:
		return "null"
	case Scalar:
		return scalar(n.Text, n.Quoted)
	}
	text, closing := []byte("["), "]"
	if n.Kind == Mapping {
		text, closing = []byte("{"), "}"
	}
	for i, child := range n.Children {
		if i > 0 {
			text = append(text, ", "...)
		}
		if n.Kind == Mapping {
			text = append(text, scalar(child.Key, true)+": "...)
		}
		text = append(text, child.Inline()...)
	}
	return string(text) + closing
}

var (
	word     = regexp.MustCompile(`^[\pL_][\pL\pN_./*-]*$`)
	bare     = regexp.MustCompile(`^[-+]?[\pL\pN_.]([\pL\pN_./*:+-]*[\pL\pN_.*])?$`)
	reserved = regexp.MustCompile(`(?i)^(y|n|yes|no|on|off|true|false|null)$`)
)

// scalar quotes text that any YAML reader might take for something else.
func scalar(text string, isText bool) string {
	if isText && word.MatchString(text) && !reserved.MatchString(text) || !isText && bare.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}
