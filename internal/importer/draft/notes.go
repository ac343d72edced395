package draft

import (
	"fmt"
	"strings"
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
	const named = 30
	lines := make([]string, len(n.texts))
	for i, text := range n.texts {
		if elements := n.elements[text]; len(elements) > named {
			text += fmt.Sprintf(": %s and %d more", strings.Join(elements[:named], ", "), len(elements)-named)
		} else if len(elements) > 0 {
			text += ": " + strings.Join(elements, ", ")
		}
		lines[i] = oneLine(text) + "."
	}
	return lines
}
