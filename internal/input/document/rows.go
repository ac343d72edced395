package document

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// rows reads the lines that make up most of a large case, such as
//
//   - {id: a, p_min_bar: 30, flow_kg_s: {series: town, scale: 2}}
//
// ten times as fast as the library does, which would take longer over them than a week's steps. It knows only the
// plainest forms. The library reads all the rest, with {} in place of each run of such lines, and so confirms that
// they are items of a list. At any doubt or mistake it reads the whole text.
type rows struct {
	// runs are by the line on which they begin.
	runs map[int][]*Node
	// lost says that the library has found something that the rows do not fit into.
	lost bool

	// The line in hand, and room for the nodes.
	place    Place
	rest     string
	nodes    []Node
	children []*Node
}

const (
	// longestRow is within YAML's limit on the length of a key.
	longestRow = 1000
	// deepestRow is how far a row's mappings may nest.
	deepestRow = 3
	// nodesAtOnce are allocated together.
	nodesAtOnce = 512
)

// parseRows gives nil for a text that it cannot vouch for.
func parseRows(file, text string) *Node {
	if !strings.Contains(text, "- {") || strings.Count(text, "\r") != strings.Count(text, "\r\n") ||
		2*mostValues(text) > MaxValues {
		return nil // a lone carriage return shifts the lines
	}
	for _, lineBreak := range []string{"\u0085", "\u2028", "\u2029"} {
		if strings.Contains(text, lineBreak) {
			return nil
		}
	}
	r := rows{runs: map[int][]*Node{}, place: Place{File: file}}
	var left strings.Builder
	var run []*Node
	first, runIndent := 0, 0
	for line := range strings.Lines(text) {
		r.place.Line++
		indent, row := r.row(line)
		if len(run) > 0 && (row == nil || indent != runIndent) {
			r.runs[first], run = run, nil
		}
		switch {
		case row == nil:
			left.WriteString(line)
			continue
		case len(run) == 0:
			first, runIndent = r.place.Line, indent
			left.WriteString(line[:indent] + "- {}")
		}
		run = append(run, row)
		left.WriteByte('\n')
	}
	if len(run) > 0 {
		r.runs[first] = run
	}
	root, err := decodeYAML(file, left.String(), &r)
	if err != nil || len(r.runs) > 0 || r.lost {
		return nil
	}
	return root
}

// claim gives the run for which a list's item stands, if any.
func (r *rows) claim(item *yaml.Node, depth int) []*Node {
	if r == nil || item.Kind != yaml.MappingNode || len(item.Content) > 0 {
		return nil
	}
	run := r.runs[item.Line]
	delete(r.runs, item.Line)
	r.lost = r.lost || depth+1+deepestRow > MaxDepth
	return run
}

func (r *rows) row(line string) (indent int, row *Node) {
	r.rest = strings.TrimLeft(line, " ")
	indent = len(line) - len(r.rest)
	if len(line) > longestRow || !r.skip("- ") {
		return 0, nil
	}
	if row = r.mapping(1); strings.TrimRight(r.rest, " \r\n") != "" {
		return 0, nil
	}
	return indent, row
}

func (r *rows) skip(mark string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, mark)
	return found
}

func (r *rows) newNode(kind Kind) *Node {
	if len(r.nodes) == 0 {
		r.nodes = make([]Node, nodesAtOnce)
	}
	node := &r.nodes[0]
	node.Place, node.Kind, r.nodes = r.place, kind, r.nodes[1:]
	return node
}

func (r *rows) mapping(depth int) *Node {
	if depth > deepestRow || !r.skip("{") {
		return nil
	}
	first := len(r.children)
	defer func() { r.children = r.children[:first] }()
	for more := true; more; more = r.skip(", ") {
		key := r.plain()
		if key == "" || !r.skip(": ") {
			return nil
		}
		value := r.value(depth)
		if value == nil {
			return nil
		}
		value.Key, r.children = key, append(r.children, value)
	}
	if !r.skip("}") {
		return nil
	}
	mapping := r.newNode(Mapping)
	mapping.Children = append(mapping.Children, r.children[first:]...)
	return mapping
}

func (r *rows) value(depth int) *Node {
	if strings.HasPrefix(r.rest, "{") {
		return r.mapping(depth + 1)
	}
	quoted := r.skip(`"`)
	text := r.plain()
	if text == "" || quoted && !r.skip(`"`) {
		return nil
	}
	node := r.newNode(Scalar)
	node.Text, node.Quoted = text, quoted
	return node
}

// plain takes a word or a number, or several with spaces between. It gives "" for anything else, and for a null.
func (r *rows) plain() string {
	end := 0
	for end < len(r.rest) {
		if c := r.rest[end]; c < utf8.RuneSelf {
			if !plainBytes[c] {
				break
			}
			end++
		} else if letter, size := utf8.DecodeRuneInString(r.rest[end:]); unicode.IsLetter(letter) {
			end += size
		} else {
			break
		}
	}
	text := r.rest[:end]
	if end == 0 || text[0] == ' ' || text[end-1] == ' ' || text == "-" || strings.HasPrefix(text, "- ") || end == 4 && strings.EqualFold(text, "null") {
		return ""
	}
	r.rest = r.rest[end:]
	return text
}

var plainBytes = func() (plain [utf8.RuneSelf]bool) {
	for c := range plain {
		plain[c] = isAmong(rune(c), "_.+-/() ")
	}
	return plain
}()
