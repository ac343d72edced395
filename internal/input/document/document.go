// Package document reads YAML and JSON, as people save them, into one tree that remembers its lines.
//
// A scalar stays the text that was written: whether 007 is a number or NO a flag is for its key to say.
package document

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// Limits, far above real use, that keep any file within 1 GB of memory.
const (
	MaxBytes = 32 << 20
	MaxDepth = 32
	// MaxValues bounds the keys and values of a file, with its aliases expanded.
	MaxValues = 1_000_000

	longestText = 100_000
)

// Kind is the shape of a node.
type Kind uint8

// The kinds of node.
const (
	Null Kind = iota
	Scalar
	List
	Mapping
)

// String names the kind for a message.
func (k Kind) String() string {
	return [...]string{"nothing", "a single value", "a list", "a mapping"}[k]
}

// Place is where something was written.
type Place struct {
	File string
	Line int
}

// Problem is a mistake at this place.
func (p Place) Problem(format string, args ...any) *diag.Problem {
	return diag.At(p.File, p.Line, format, args...)
}

// Mention puts the line into a phrase for a message. It is "" for a value that stands on no line.
func (p Place) Mention(phrase string) string {
	if p.Line == 0 {
		return ""
	}
	return fmt.Sprintf(phrase, p.Line)
}

// Node is a value. Within a mapping it has a Key, and its Place is that of the key.
type Node struct {
	Place
	Key      string
	Text     string
	Children []*Node
	Kind     Kind
	// Quoted scalars are text for certain.
	Quoted bool
}

// Parse reads YAML or JSON, whichever the content is. The file's name is for messages.
func Parse(file string, data []byte) (*Node, error) {
	if len(data) > MaxBytes {
		return nil, diag.At(file, 0, "the file is larger than the limit of %d MB; move its long lists to CSV tables", MaxBytes>>20)
	}
	text, _, err := table.Decode(file, data, "")
	if err != nil {
		return nil, err
	}
	text = norm.NFC.String(invisibles.Replace(text)) // macOS writes è as two characters
	if strings.HasPrefix(strings.TrimSpace(text), "```") {
		text = fence.ReplaceAllString(text, "")
	}
	if !looksLikeJSON(text) {
		return parseYAML(file, text)
	}
	root, err := parseJSON(file, text)
	if err == nil {
		return root, nil
	}
	// YAML's flow style is JSON with single quotes and bare keys.
	if root, yamlErr := parseYAML(file, text); yamlErr == nil && !strings.HasSuffix(strings.ToLower(file), ".json") {
		return root, nil
	}
	return nil, err
}

// invisibles come with text that is pasted from a web page or a word processor.
var invisibles = strings.NewReplacer("\u00a0", " ", "\ufeff", "", "\u200b", "")

// fence is a line that comes with code which is pasted from Markdown.
var fence = regexp.MustCompile("(?m)^```.*$")

// ParseValue reads a value that stands alone, on a command line or in a cell. All of it is at one place.
func ParseValue(place Place, text string) (*Node, error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "null" || text == "~" {
		return &Node{Place: place, Text: text}, nil
	}
	if !strings.ContainsAny(text[:1], `{["'`) {
		return &Node{Place: place, Kind: Scalar, Text: text}, nil
	}
	node, err := parseYAML(place.File, text)
	if err != nil {
		return nil, place.Problem("%.60q is not a whole value; close its brackets and quotes", text)
	}
	return node.CopyTo(place), nil
}

// CopyTo copies a node and all below it, as if written at a place.
func (n *Node) CopyTo(place Place) *Node {
	copied := *n
	copied.Place, copied.Children = place, nil
	for _, child := range n.Children {
		copied.Children = append(copied.Children, child.CopyTo(place))
	}
	return &copied
}

// budget counts the values of one file against the limits.
type budget struct{ values, bytes int }

func (b *budget) spend(place Place, depth int, text string) error {
	if len(text) > longestText {
		return place.Problem("a key or value is longer than the limit of %d bytes; look for a quote that is not closed", longestText)
	}
	if b.bytes += len(text); b.bytes > MaxBytes {
		return place.Problem("the file is larger than the limit of %d MB, aliases counted in full", MaxBytes>>20)
	}
	if depth > MaxDepth {
		return place.Problem("lists and mappings nest deeper than the limit of %d", MaxDepth)
	}
	if b.values++; b.values > MaxValues {
		return tooManyValues(place)
	}
	return nil
}

func tooManyValues(place Place) error {
	return place.Problem("the file has more than the limit of %d keys and values, aliases counted in full; move its long lists to CSV tables", MaxValues)
}
