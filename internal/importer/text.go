package importer

import (
	"strings"
	"unicode/utf8"
)

const lineWidth = 116

func list(title string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	text := "\n" + title + ":\n"
	for _, item := range items {
		text += wrap(item, "- ", "  ")
	}
	return text
}

// wrap breaks a sentence into lines, with one prefix for the first and another for the rest.
func wrap(sentence, first, rest string) string {
	text, line := "", first
	for i, word := range strings.Fields(sentence) {
		switch {
		case i == 0:
			line += word
		case utf8.RuneCountInString(line+word) >= lineWidth:
			text, line = text+line+"\n", rest+word
		default:
			line += " " + word
		}
	}
	return text + line + "\n"
}

func comment(text string) []byte {
	var commented []byte
	for line := range strings.Lines(text) {
		commented = append(commented, strings.TrimSpace("# "+line)+"\n"...)
	}
	return commented
}
