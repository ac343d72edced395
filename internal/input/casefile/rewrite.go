package casefile

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"slices"

	"h2flow/internal/input/document"
	"h2flow/internal/input/schema"
)

// Name is that of the case's own file in a folder.
const Name = "case.yaml"

// Override applies assignments, as --set gives them, to a case's text. Of its comments, those at the top stay.
func Override(text []byte, assignments ...string) ([]byte, error) {
	if len(assignments) == 0 {
		return text, nil
	}
	root, err := document.Parse(Name, text)
	if err != nil {
		return nil, err
	}
	var reader schema.Reader
	if reader.Override(Keys, root, assignments); reader.Err() != nil {
		return nil, reader.Err()
	}
	return append(Heading(text), root.YAML()...), nil
}

// Heading gives the comment lines that a text starts with.
func Heading(text []byte) []byte {
	var heading []byte
	for line := range bytes.Lines(text) {
		if line[0] != '#' {
			break
		}
		heading = append(heading, line...)
	}
	return heading
}

// Tabulate moves the sections out of a case, and gives them as CSV files by name.
func Tabulate(root *document.Node) map[string][]byte {
	files := map[string][]byte{}
	for _, field := range root.Children {
		if slices.Contains(Sections, field.Key) && len(field.Children) > 0 {
			name := field.Key + ".csv"
			files[name] = asCSV(field.Children)
			field.Kind, field.Text, field.Children = document.Scalar, name, nil
		}
	}
	return files
}

// Text that starts otherwise is put in quotes, so that it is taken for neither a formula nor a comment.
var plainStart = regexp.MustCompile(`^[\pL\pN]`)

func asCSV(items []*document.Node) []byte {
	var header []string
	for _, item := range items {
		for _, field := range item.Children {
			if !slices.Contains(header, field.Key) {
				header = append(header, field.Key)
			}
		}
	}
	rows := [][]string{header}
	for _, item := range items {
		row := make([]string, len(header))
		for _, field := range item.Children {
			cell := field.Text
			if field.Kind != document.Scalar || field.Quoted && !plainStart.MatchString(cell) {
				cell = field.Inline()
			}
			row[slices.Index(header, field.Key)] = cell
		}
		rows = append(rows, row)
	}
	var out bytes.Buffer
	out.WriteString("\ufeff")              // so that spreadsheets take it for UTF-8
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer takes all
	return out.Bytes()
}
