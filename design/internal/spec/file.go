package spec

import (
	"path/filepath"
	"strings"

	"h2flow/internal/input/document"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/table"
)

// File is a design file that has been read and found sound.
type File struct {
	// Nominal is the problem as written.
	Nominal *Problem
	// Warnings name what is valid in the file but may be a slip.
	Warnings []string

	name   string
	record *schema.Record
	tree   []treeNode
	rules  []rule
}

// Read checks the text of a file, after overrides of the form KEY=VALUE. Its error lists every mistake.
func Read(path string, text []byte, overrides []string) (*File, error) {
	root, warning, err := document.ParseAsStated(path, text)
	if err != nil {
		return nil, err
	}
	if root.Field("time").Key != "" && root.Field("source").Key == "" {
		return nil, root.Problem("this is a case, not a design file; give it to `h2flow run`, and see `h2flow design --help`")
	}
	f := &File{name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
	if warning != "" {
		f.Warnings = append(f.Warnings, path+": "+warning)
	}
	reader, beside := &schema.Reader{}, schema.Beside{Path: path, ReadFile: table.ReadFile}
	reader.OpenTable = func(name *document.Node) (*table.Table, error) {
		return beside.Open(name.Place, name.Text, table.Options{Decimal: reader.Decimal, Encoding: reader.Encoding})
	}
	namePipes(root)
	reader.Prepare(keys, root, overrides)
	f.record = reader.Read(keys, root)
	f.Warnings = append(f.Warnings, reader.Warnings...)
	f.rules = readRules(reader, f.record)
	if reader.Err() == nil {
		f.tree = buildTree(reader, f.record)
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

// namePipes gives the id FROM-TO to pipes without one, so that overrides, targets and messages can name them.
func namePipes(root *document.Node) {
	for _, pipe := range root.Field("pipes").Children {
		if from, to := pipe.Field("from").Text, pipe.Field("to").Text; from != "" && to != "" && pipe.Field("id").Key == "" {
			id := &document.Node{Place: pipe.Place, Key: "id", Kind: document.Scalar, Text: pipeID(from, to), Quoted: true}
			pipe.Children = append(pipe.Children, id)
		}
	}
}

func pipeID(from, to string) string { return from + "-" + to }
