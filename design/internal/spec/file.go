package spec

import (
	"path/filepath"
	"slices"
	"strings"

	"h2flow/internal/document"
	"h2flow/internal/form"
	"h2flow/internal/table"
)

// File is a design file that has been read and found sound.
type File struct {
	// Nominal is the problem as written.
	Nominal *Problem

	name   string
	record *form.Record
	tree   []branch
	rules  []rule
}

// Read checks a document, after overrides of the form KEY=VALUE. Its error lists every mistake.
func Read(root *document.Node, overrides []string) (*File, error) {
	reader := &form.Reader{OpenTable: openTable}
	namePipes(root)
	reader.Override(keys, root, overrides)
	f := &File{record: reader.Read(keys, root)}
	f.name = strings.TrimSuffix(filepath.Base(root.File), filepath.Ext(root.File))
	f.rules = readRules(reader, f.record)
	if reader.Err() == nil {
		f.tree = growTree(reader, f.record)
	}
	if reader.Err() == nil {
		f.Nominal = f.build(nil)
		f.check(reader)
	}
	if err := reader.Err(); err != nil {
		return nil, err
	}
	return f, nil
}

// YAML is the file as it was read, with its overrides applied and its tables written out.
func (f *File) YAML() []byte { return f.record.Node().YAML() }

func openTable(name *document.Node) (*table.Table, error) {
	path, sheet := table.SplitSheet(name.Text)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(name.File), path)
	}
	data, err := table.ReadFile(path)
	if err != nil {
		return nil, name.Problem("%v", err)
	}
	return table.Parse(path, data, sheet, table.Options{})
}

// namePipes gives the id FROM-TO to pipes without one, so that overrides, targets and messages can name them.
func namePipes(root *document.Node) {
	field := func(mapping *document.Node, key string) *document.Node {
		if at := slices.IndexFunc(mapping.Children, func(n *document.Node) bool { return table.Key(n.Key) == key }); at >= 0 {
			return mapping.Children[at]
		}
		return &document.Node{}
	}
	for _, pipe := range field(root, "pipes").Children {
		if from, to := field(pipe, "from").Text, field(pipe, "to").Text; from != "" && to != "" && field(pipe, "id").Key == "" {
			id := &document.Node{Place: pipe.Place, Key: "id", Kind: document.Scalar, Text: pipeID(from, to), Quoted: true}
			pipe.Children = append(pipe.Children, id)
		}
	}
}

func pipeID(from, to string) string { return from + "-" + to }
