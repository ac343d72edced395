package document

import (
	"reflect"
	"testing"
)

const plainRows = "nodes:\n  - {id: Péronnes 2, p: -1.5e+3}\n  - {id: \"007\", q: {series: town, scale: 2}}\r\n  # a remark\n  - {id: c}\nname: x\n"

func TestPlainRowsAreNotLeftToTheLibrary(t *testing.T) {
	root := parseRows("f", plainRows)
	if root == nil || len(root.Children[0].Children) != 3 || root.Children[0].Children[1].Children[1].Children[0].Text != "town" {
		t.Errorf("the rows are read as %+v", root)
	}
}

func FuzzRowsAreReadAsTheLibraryReadsThem(f *testing.F) {
	for _, seed := range []string{
		plainRows, "a: |\n  - {b: 1}\n", "a: \"x\n  - {b: 1}\n  y\"\n", "a: x\n  - {b: 1}\n", "a: &a\n- {b: 1}\nc: *a\n", "- {a: null}\n- {a: -}\n",
		"- {a: 1}\n  - {a: 2}\n", "- {a: 1}\n  b: 2\n", "- {a: 1}: 2\n", "a: [\n- {b: 1}\n]\n", "- {a: 1}\n---\n- {a: 2}\n", "a: 1\rb:\n- {c: 1}\n- {}\n",
		"- &x\n  - {a: 1}\n- {<<: {a: 1}}\n", "? - {a: 1}\n  - {a: 2}\n: 1\n", "a:\n  <<:\n  - {b: 1}\n  - {b: 2, c: 3}\n", "- {a: 1}\n\t\n- {a: ---}",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := parseRows("f", text)
		if got == nil {
			return
		}
		if want, err := decodeYAML("f", text, nil); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q is read as %s, and by the library as %v, %v", text, outline(got), want, err)
		}
	})
}
