package document

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"h2flow/internal/input/table"
)

// Field is the value of a key of a mapping, in any letter case, or an empty node.
func (n *Node) Field(key string) *Node {
	for _, field := range n.Children {
		if table.Key(field.Key) == key {
			return field
		}
	}
	return &Node{}
}

// ParseAsStated is Parse in the encoding that the file's key encoding states, if it is not Unicode. When it states
// none, doubt is a warning that names the one that was guessed.
func ParseAsStated(file string, data []byte) (root *Node, doubt string, err error) {
	if root, err = Parse(file, data); err != nil || utf8.Valid(data) {
		return root, "", err
	}
	stated := root.Field("encoding").Text
	decoded, encoding, err := table.Decode(file, data, stated)
	if err != nil {
		return nil, "", err
	}
	if stated == "" && !strings.HasPrefix(encoding, "UTF") {
		doubt = fmt.Sprintf("the file is not UTF-8, and was read as %s; if names look wrong, save it as UTF-8 or set `encoding`", encoding)
	}
	root, err = Parse(file, []byte(decoded))
	return root, doubt, err
}
