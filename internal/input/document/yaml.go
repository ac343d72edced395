package document

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

func parseYAML(file, text string) (*Node, error) {
	if mostValues(text) > MaxValues {
		return nil, tooManyValues(Place{File: file})
	}
	if root := parseRows(file, text); root != nil {
		return root, nil
	}
	return decodeYAML(file, text, nil)
}

// decodeYAML reads a text with the library, and puts the rows that were taken out of it back in.
func decodeYAML(file, text string, taken *rows) (*Node, error) {
	var root *Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var parsed yaml.Node
		if err := decoder.Decode(&parsed); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, explainYAML(file, text, err)
		}
		reader := yamlReader{file: file, taken: taken}
		node, err := reader.node(parsed.Content[0], 0)
		switch {
		case err != nil:
			return nil, err
		case node.Kind == Null:
		case root != nil:
			return nil, node.Problem("a second document starts here; remove the --- above it, or give it a file of its own")
		default:
			root = node
		}
	}
	if root == nil {
		return nil, Place{File: file}.Problem("the file is empty")
	}
	return root, nil
}

// mostValues estimates from the punctuation how many nodes the library would hold, before it holds them.
func mostValues(text string) int {
	count := 0
	for _, mark := range []string{",", ":", "[", "{", "- ", "-\n", "? ", "?\n"} {
		count += strings.Count(text, mark)
	}
	return count
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func explainYAML(file, text string, err error) error {
	place, message := Place{File: file}, err.Error()
	if match := yamlError.FindStringSubmatch(message); match != nil {
		place.Line, _ = strconv.Atoi(match[1])
		if message = message[len(match[0]):]; place.Line == 0 && strings.Contains(message, "found") {
			place.Line = 1 // which the library leaves out
		}
	}
	remedy := "check the indentation, brackets and quotes from this line on"
	switch {
	case strings.Contains(message, "exceeded max depth"):
		return place.Problem("lists and mappings nest deeper than the limit of %d", MaxDepth)
	case strings.Contains(message, "anchor"), strings.Contains(message, "alphabetic or numeric"):
		remedy = "put quotes around a value that starts with * or &"
	case strings.Contains(message, "control characters"):
		remedy = "save the file as plain text"
	case strings.Contains(message, "escape"), strings.Contains(message, "hexdecimal"):
		remedy = "write a path with / or in single quotes"
	case strings.Contains(message, "mapping values"):
		remedy = "check the indentation and the colon on the line above, and put quotes around a value that holds a colon"
	}
	number := 0
	for line := range strings.Lines(text) {
		number++
		indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
		if number >= place.Line && number <= place.Line+1 && strings.Contains(indent, "\t") {
			return Place{file, number}.Problem("this line is indented with a tab; YAML needs spaces")
		}
	}
	return place.Problem("not valid YAML: %s; %s", message, remedy)
}

type yamlReader struct {
	file  string
	taken *rows
	budget
}

func (r *yamlReader) node(from *yaml.Node, depth int) (*Node, error) {
	node := &Node{Place: Place{r.file, from.Line}}
	if err := r.spend(node.Place, depth, from.Value); err != nil {
		return nil, err
	}
	switch from.Kind {
	case yaml.AliasNode:
		if r.taken != nil {
			r.taken.lost = true // it may repeat rows
		}
		return r.node(from.Alias, depth+1)
	case yaml.SequenceNode:
		node.Kind = List
		for _, item := range from.Content {
			if run := r.taken.claim(item, depth); run != nil {
				node.Children = append(node.Children, run...)
				continue
			}
			child, err := r.node(item, depth+1)
			if err != nil {
				return nil, err
			}
			node.Children = append(node.Children, child)
		}
	case yaml.MappingNode:
		node.Kind = Mapping
		return node, r.fields(node, from.Content, depth+1)
	default:
		node.Text, node.Quoted = strings.TrimSpace(from.Value), from.Style&^yaml.TaggedStyle != 0
		if from.Tag != "!!null" {
			node.Kind = Scalar
		}
		if !node.Quoted {
			node.Text, node.Quoted = trimCurlyQuotes(node.Text)
		}
	}
	return node, nil
}

// trimCurlyQuotes takes off the quotes that a word processor makes of straight ones.
func trimCurlyQuotes(text string) (inner string, quoted bool) {
	for _, pair := range [][2]string{{"“", "”"}, {"‘", "’"}, {"„", "“"}} {
		if rest, ok := strings.CutPrefix(text, pair[0]); ok && strings.HasSuffix(rest, pair[1]) {
			return strings.TrimSuffix(rest, pair[1]), true
		}
	}
	return text, false
}

// fields fills a mapping. Its own keys win over those that it merges with <<.
func (r *yamlReader) fields(mapping *Node, pairs []*yaml.Node, depth int) error {
	var merged []*Node
	for i := 0; i+1 < len(pairs); i += 2 {
		key, place := pairs[i], Place{r.file, pairs[i].Line}
		if key.Kind != yaml.ScalarNode {
			return place.Problem("a key must be a plain name; look for a doubled bracket")
		}
		if err := r.spend(place, depth, key.Value); err != nil {
			return err
		}
		value, err := r.node(pairs[i+1], depth)
		switch {
		case err != nil:
			return err
		case key.Tag != "!!merge":
			value.Place = place
			value.Key, _ = trimCurlyQuotes(strings.TrimSpace(key.Value))
			mapping.Children = append(mapping.Children, value)
		case value.Kind == List:
			merged = append(merged, value.Children...)
		default:
			merged = append(merged, value)
		}
	}
	return merge(mapping, merged)
}

func merge(mapping *Node, sources []*Node) error {
	if len(sources) == 0 {
		return nil
	}
	taken := map[string]bool{}
	for _, field := range mapping.Children {
		taken[field.Key] = true
	}
	for _, source := range sources {
		if source.Kind != Mapping {
			return source.Problem("<< merges mappings, not %s", source.Kind)
		}
		for _, field := range source.Children {
			if !taken[field.Key] {
				taken[field.Key] = true
				mapping.Children = append(mapping.Children, field)
			}
		}
	}
	return nil
}
