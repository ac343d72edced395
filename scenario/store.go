package scenario

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"time"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/document"
	"h2flow/internal/input/table"
)

// A case with more elements has its sections stored as tables, to stay within the limits on YAML.
const mostInlineElements = 25_000

// Files gives the case as it was loaded, overrides applied, by file name: case.yaml and what that names.
// Loaded from one folder they give the same case, bit for bit, with no need of the original files or of a
// time zone. A struct literal has none, and edits to fields are not in them: see CheckStorable.
func (c *Case) Files() map[string][]byte {
	d := c.source
	if d == nil {
		return nil
	}
	var body []*document.Node
	columns := storedColumns{stored: map[string]string{}}
	for _, field := range d.root.Node().Children {
		if !slices.Contains(aboutFiles, field.Key) {
			columns.rename(field)
			body = append(body, field)
		}
	}
	files := d.seriesFiles(columns)
	root := &document.Node{Kind: document.Mapping, Children: append(d.storedHead(c.Name, slices.Sorted(maps.Keys(files))), body...)}
	if d.elements() > mostInlineElements {
		maps.Copy(files, casefile.Tabulate(root))
	}
	files[casefile.Name] = root.YAML()
	return files
}

// storedHead stands in for the keys that are about files.
func (d *definition) storedHead(name string, seriesFiles []string) []*document.Node {
	scalar := func(key, text string) *document.Node {
		return &document.Node{Key: key, Kind: document.Scalar, Text: text}
	}
	series := &document.Node{Key: "series", Kind: document.List}
	for _, file := range seriesFiles {
		series.Children = append(series.Children, scalar("", file))
	}
	return []*document.Node{
		scalar("format", strconv.Itoa(casefile.Format)),
		{Key: "name", Kind: document.Scalar, Text: name, Quoted: true},
		{Key: "time", Kind: document.Mapping, Children: []*document.Node{
			scalar("start", d.start.Format(time.RFC3339)), scalar("step", formatStep(d.step)), scalar("steps", strconv.Itoa(d.steps)),
		}},
		series,
	}
}

// aboutFiles are the top-level keys that say how a case was written down, or that have several spellings.
var aboutFiles = []string{"format", "name", "decimal", "encoding", "time", "series"}

// storedColumns gives columns plain names, which no reader can take for a number, a time or a formula.
type storedColumns struct {
	written []string
	stored  map[string]string
}

var (
	plainName = regexp.MustCompile(`^[a-z][a-z0-9_]{1,23}$`)
	timeName  = regexp.MustCompile(`(^|_)(time|timestamp|date|datetime|datum|zeit|zeitstempel|mtu|start|unix|epoch|utc|step|series)(_|$)`)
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

// seriesFiles writes one row a step: with its time in series.csv or, where that would be past the limits of
// the reader, with its number in as many files as it takes.
func (d *definition) seriesFiles(columns storedColumns) map[string][]byte {
	const stampBytes, stepBytes, valueBytes, mostColumns = 21, 8, 25, 5000
	files, rowBytes := map[string][]byte{}, table.MaxFileBytes/(d.steps+1)
	switch count := len(columns.written); {
	case count == 0:
	case count <= min(mostColumns, (rowBytes-stampBytes)/valueBytes):
		files["series.csv"] = d.seriesCSV(columns.written, columns.stored, "time", func(row []byte, step int) []byte {
			return d.start.Add(time.Duration(step)*d.step).AppendFormat(row, time.RFC3339)
		})
	default:
		for names := range slices.Chunk(columns.written, min(mostColumns, (rowBytes-stepBytes)/valueBytes)) {
			files["series-"+strconv.Itoa(len(files)+1)+".csv"] = d.seriesCSV(names, columns.stored, "step", func(row []byte, step int) []byte {
				return strconv.AppendInt(row, int64(step), 10)
			})
		}
	}
	return files
}

func (d *definition) seriesCSV(names []string, stored map[string]string, clock string, stamp func(row []byte, step int) []byte) []byte {
	out := []byte(clock)
	values := make([][]float64, len(names))
	for i, name := range names {
		out, values[i] = append(out, ","+stored[name]...), d.columns[name]
	}
	for step := range d.steps {
		out = stamp(append(out, '\n'), step)
		for _, column := range values {
			out = strconv.AppendFloat(append(out, ','), column[step], 'g', -1, 64)
		}
	}
	return append(out, '\n')
}
