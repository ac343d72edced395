package draft

import (
	"fmt"
	"strings"

	"github.com/dustin/go-humanize/english"
)

// Notes are sentences for the user. The same sentence about several elements is kept once, with their names.
type Notes struct {
	texts    []string
	elements map[string][]string
}

// Add notes something about the case as a whole.
func (n *Notes) Add(format string, args ...any) { n.About("", fmt.Sprintf(format, args...)) }

// About notes something about one element.
func (n *Notes) About(element, text string) {
	if n.elements == nil {
		n.elements = map[string][]string{}
	}
	elements, known := n.elements[text]
	if !known {
		n.texts = append(n.texts, text)
	}
	if element != "" && (len(elements) == 0 || elements[len(elements)-1] != element) {
		elements = append(elements, element)
	}
	n.elements[text] = elements
}

// Lines gives each note on one line.
func (n *Notes) Lines() []string {
	lines := make([]string, len(n.texts))
	for i, text := range n.texts {
		if elements := n.elements[text]; len(elements) > 0 {
			text += ": " + Abridged(elements)
		}
		lines[i] = OneLine(text) + "."
	}
	return lines
}

// Abridged lists names, or the first of very many.
func Abridged(names []string) string {
	const listed = 30
	if len(names) > listed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:listed], ", "), len(names)-listed)
	}
	return strings.Join(names, ", ")
}

// Counts counts the elements.
func (c *Case) Counts() string {
	var parts []string
	add := func(count int, one, many string) {
		if count > 0 {
			parts = append(parts, english.Plural(count, one, many))
		}
	}
	add(len(c.Nodes), "node", "nodes")
	add(len(c.Pipes), "pipe", "pipes")
	add(len(c.Compressors), "compressor", "compressors")
	add(len(c.Valves), "valve", "valves")
	add(len(c.Supplies), "supply", "supplies")
	add(len(c.Demands), "demand", "demands")
	add(len(c.Storages), "storage", "storages")
	return strings.Join(parts, ", ")
}
