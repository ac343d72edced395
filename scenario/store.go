package scenario

import (
	"regexp"
	"slices"
	"strconv"
	"time"

	"h2flow/internal/casefile"
	"h2flow/internal/document"
)

const (
	storedSeries = "series.csv"
	// Longer sections are stored as tables, which keeps any case's own file within the limits of the reader.
	longestInlineSection = 5000
)

// Files gives the case as it was loaded, overrides applied, by file name: case.yaml and what that names.
// Loaded from one folder they give the same case, bit for bit, with no need of the original files or of a
// time zone. A Case that was not loaded has none.
func (c *Case) Files() map[string][]byte {
	d := c.written
	if d == nil {
		return nil
	}
	text := func(key, text string) *document.Node {
		return &document.Node{Key: key, Kind: document.Scalar, Text: text}
	}
	root := &document.Node{Kind: document.Mapping, Children: []*document.Node{
		text("format", strconv.Itoa(casefile.Format)),
		{Key: "name", Kind: document.Scalar, Text: d.name, Quoted: true},
		{Key: "decimal", Kind: document.Scalar, Text: ".", Quoted: true},
		{Key: "time", Kind: document.Mapping, Children: []*document.Node{
			text("start", d.start.Format(time.RFC3339Nano)), text("step", formatStep(d.step)), text("steps", strconv.Itoa(d.steps)),
		}},
	}}
	if len(d.columns) > 0 {
		root.Children = append(root.Children, &document.Node{Key: "series", Kind: document.List, Children: []*document.Node{text("", storedSeries)}})
	}
	columns := storedColumns{stored: map[string]string{}}
	for _, field := range d.root.Node().Children {
		if !slices.Contains(aboutFiles, field.Key) {
			columns.rename(field)
			root.Children = append(root.Children, field)
		}
	}
	files := casefile.Tabulate(root, longestInlineSection+1)
	files[casefile.Name] = root.YAML()
	if len(d.columns) > 0 {
		files[storedSeries] = d.seriesCSV(columns)
	}
	return files
}

// aboutFiles are the top-level keys that say how a case was written down, or that have several spellings.
var aboutFiles = []string{"format", "name", "decimal", "encoding", "time", "series"}

// storedColumns gives columns plain names, which no reader can take for a number, a time or a formula.
type storedColumns struct {
	written []string
	stored  map[string]string
}

var (
	plainName = regexp.MustCompile(`^[a-z]+(_[a-z]+|_?[0-9]+)*$`)
	timeName  = regexp.MustCompile(`time|date|day|hour|minute|second|step|start|end|from|to$|utc|mtu|period|^.$|^series_`)
)

func (s *storedColumns) rename(node *document.Node) {
	for _, child := range node.Children {
		s.rename(child)
	}
	if node.Key != "series" {
		return
	}
	if s.stored[node.Text] == "" {
		s.written = append(s.written, node.Text)
		if s.stored[node.Text] = node.Text; !plainName.MatchString(node.Text) || timeName.MatchString(node.Text) {
			s.stored[node.Text] = "series_" + strconv.Itoa(len(s.written))
		}
	}
	node.Text = s.stored[node.Text]
}

func (d *definition) seriesCSV(columns storedColumns) []byte {
	out := []byte("time")
	values := make([][]float64, len(columns.written))
	for i, name := range columns.written {
		out, values[i] = append(out, ","+columns.stored[name]...), d.columns[name]
	}
	for step := range d.steps {
		out = d.start.Add(time.Duration(step)*d.step).AppendFormat(append(out, '\n'), time.RFC3339Nano)
		for _, column := range values {
			out = strconv.AppendFloat(append(out, ','), column[step], 'g', -1, 64)
		}
	}
	return append(out, '\n')
}
