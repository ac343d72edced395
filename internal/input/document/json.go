package document

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var jsonStart = regexp.MustCompile(`^\s*(\{\s*(["}]|/[/*])|/[/*])`)

func looksLikeJSON(text string) bool { return jsonStart.MatchString(text) }

// parseJSON also takes the comments and trailing commas that editors allow.
func parseJSON(file, text string) (*Node, error) {
	text = blankExtras(text)
	reader := jsonReader{text: text, place: Place{file, 1}, decoder: json.NewDecoder(strings.NewReader(text))}
	reader.decoder.UseNumber()
	root, err := reader.node(0)
	if err != nil {
		return nil, err
	}
	if _, err := reader.decoder.Token(); !errors.Is(err, io.EOF) {
		reader.advance()
		return nil, reader.place.Problem("not valid JSON: text follows the closing bracket; remove it")
	}
	return root, nil
}

// blankExtras turns comments and trailing commas into spaces, so that lines keep their numbers.
func blankExtras(text string) string {
	out, comma := []byte(text), -1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
			comma = -1
		case strings.HasPrefix(text[i:], "//"):
			i = blankThrough(out, text, i, "\n")
		case strings.HasPrefix(text[i:], "/*"):
			i = blankThrough(out, text, i, "*/")
		case c == ',':
			comma = i
		case (c == '}' || c == ']') && comma >= 0:
			out[comma], comma = ' ', -1
		case c > ' ':
			comma = -1
		}
	}
	return string(out)
}

func blankThrough(out []byte, text string, from int, closing string) (last int) {
	end := len(text)
	if at := strings.Index(text[from+2:], closing); at >= 0 {
		end = from + 2 + at + len(closing)
	}
	for i := from; i < end; i++ {
		if out[i] != '\n' {
			out[i] = ' '
		}
	}
	return end - 1
}

type jsonReader struct {
	text    string
	decoder *json.Decoder
	// place is that of the byte at offset.
	place  Place
	offset int
	budget
}

func (r *jsonReader) advance() {
	offset := int(r.decoder.InputOffset())
	r.place.Line += strings.Count(r.text[r.offset:offset], "\n")
	r.offset = offset
}

func (r *jsonReader) token() (json.Token, error) {
	token, err := r.decoder.Token()
	r.advance()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, r.place.Problem("not valid JSON: the file ends before its brackets and quotes are closed")
	} else if rest := strings.TrimLeft(r.text[r.offset:], " \t\n:,-"); err != nil && (strings.HasPrefix(rest, "NaN") || strings.HasPrefix(rest, "Infinity")) {
		return nil, r.place.Problem("not valid JSON: NaN and Infinity are not numbers; write null for no value or no limit")
	} else if err != nil {
		return nil, r.place.Problem("not valid JSON: %v; check the commas, brackets and quotes here", err)
	}
	return token, nil
}

func (r *jsonReader) node(depth int) (*Node, error) {
	token, err := r.token()
	if err != nil {
		return nil, err
	}
	node := &Node{Place: r.place}
	text, _ := token.(string)
	if number, ok := token.(json.Number); ok {
		text = string(number)
	}
	if err := r.spend(r.place, depth, text); err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case nil:
	case json.Delim:
		node.Kind = List
		if token == '{' {
			node.Kind = Mapping
		}
		return node, r.children(node, depth+1)
	case string:
		node.Kind, node.Text, node.Quoted = Scalar, norm.NFC.String(strings.TrimSpace(token)), true
	default:
		node.Kind, node.Text = Scalar, fmt.Sprint(token)
	}
	return node, nil
}

func (r *jsonReader) children(parent *Node, depth int) error {
	for r.decoder.More() {
		child, err := r.node(depth)
		if err == nil && parent.Kind == Mapping {
			key := child
			if child, err = r.node(depth); err == nil {
				child.Key, child.Place = key.Text, key.Place
			}
		}
		if err != nil {
			return err
		}
		parent.Children = append(parent.Children, child)
	}
	_, err := r.token()
	return err
}
