package simcase

import (
	"fmt"

	"h2flow/internal/input/document"
)

// mapping is a mapping of keys and values, given in turn.
func mapping(pairs ...any) *document.Node {
	node := &document.Node{Kind: document.Mapping}
	add(node, pairs...)
	return node
}

func add(to *document.Node, pairs ...any) {
	for i := 0; i < len(pairs); i += 2 {
		field := value(pairs[i+1])
		field.Key = fmt.Sprint(pairs[i])
		to.Children = append(to.Children, field)
	}
}

func value(v any) *document.Node {
	switch v := v.(type) {
	case *document.Node:
		return v
	case []*document.Node:
		return &document.Node{Kind: document.List, Children: v}
	case string:
		return &document.Node{Kind: document.Scalar, Text: v, Quoted: true}
	case float64:
		return &document.Node{Kind: document.Scalar, Text: formatNumber(v)}
	}
	return &document.Node{Kind: document.Scalar, Text: fmt.Sprint(v)}
}
