package document

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"h2flow/internal/input/diag"
)

// outline writes a tree with no regard to quotes or places.
func outline(n *Node) string {
	text := n.Key + "=" + n.Text
	if n.Kind == Null {
		text = n.Key + "~"
	}
	for _, child := range n.Children {
		text += "(" + outline(child) + ")"
	}
	return text
}

const clean = "name: Liège\nnodes:\n  - {id: 007, p: 1e3}\n  - {id: NO, p: 1e3}\n"

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const want = "=(name=Liège)(nodes=(=(id=007)(p=1e3))(=(id=NO)(p=1e3)))"
	const asJSON = "{\n\t\"name\": \"Li\\u00e8ge\",\n\t\"nodes\": [{\"id\":\"007\",\"p\":1e3}, {\"id\": \"NO\", \"p\": 1e3}]\n}"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	windows, _ := charmap.Windows1252.NewEncoder().String(clean)
	for name, text := range map[string]string{
		"clean": clean, "UTF-16": utf16, "Windows-1252": windows,
		"byte-order mark":      "\ufeff" + clean,
		"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"no-break spaces":      strings.ReplaceAll(clean, " ", "\u00a0"),
		"decomposed":           strings.ReplaceAll(clean, "è", "e\u0300"),
		"curly quotes":         strings.ReplaceAll(clean, "Liège", "“Liège”"),
		"pasted from Markdown": "```yaml\n" + clean + "```\n",
		"decomposed JSON":      strings.Replace(asJSON, `\u00e8`, `e\u0300`, 1),
		"document marks":       "---\n" + clean + "...\n---\n",
		"merged":               "name: Liège\nnodes:\n  - &a {id: 007, p: 1e3}\n  - {id: NO, <<: *a}\n",
		"JSON":                 asJSON,
		"JSON with extras":     "// a note\n" + strings.Replace(asJSON, "}]", "}, /* , */ ],", 1),
		"flow style":           `{"name": 'Liège', nodes: [{id: 007, p: 1e3}, {id: NO, p: 1e3}]}`,
	} {
		if root, err := Parse("f", []byte(text)); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := outline(root); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestNodesKnowTheirLines(t *testing.T) {
	for _, text := range []string{"a: 1\nb:\n  - x\n\n  - c:\n      2\n", "{\"a\": 1,\n\"b\":\n [\"x\",\n/* */\n {\"c\":\n 2}]}"} {
		root, err := Parse("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		list := root.Children[1]
		if got := [3]int{list.Line, list.Children[0].Line, list.Children[1].Children[0].Line}; got != [3]int{2, 3, 5} {
			t.Errorf("%q has lines %v", text, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	bomb := "a: &a [x, x, x, x, x, x, x, x, x]\n"
	for c := 'b'; c < 'l'; c++ {
		bomb += string(c) + ": &" + string(c) + " [" + strings.Repeat("*"+string(c-1)+",", 9) + "]\n"
	}
	for _, test := range []struct{ text, want string }{
		{"# nothing\n", "f.json: the file is empty"},
		{"a:\n\t- b\n", "f.json:2: this line is indented with a tab"},
		{"a: 1\n---\nb: 2\n", "f.json:3: a second document"},
		{"a: 1\nb: *.c\n", "put quotes around a value that starts with *"},
		{"a: \"C:\\data\"\n", "write a path with /"},
		{"a: {{b: 1}}\n", "doubled bracket"},
		{"{\"a\": 1\n\"b\": 2}", "f.json:2: not valid JSON"},
		{"{\"a\": [1,\n", "the file ends before"},
		{"{\"a\": 1}\n{}", "f.json:2: not valid JSON: text follows"},
		{"{\"a\": 1,\n\"b\": NaN}", "f.json:2: not valid JSON: NaN"},
		{"@", "f.json:1: not valid YAML"},
		{"a: &a [*a]\n", "nest deeper than the limit"},
		{"a: " + strings.Repeat("[", 50_000), "nest deeper than the limit"},
		{strings.Repeat(`{"a":`, 50_000), "nest deeper than the limit"},
		{"a: " + strings.Repeat("x", longestText+1), "longer than the limit"},
		{"a: &a " + strings.Repeat("x", longestText) + "\nb: [" + strings.Repeat("*a,", 400) + "]", "MB, aliases counted in full"},
		{bomb, "aliases counted in full"},
		{"a: [" + strings.Repeat("1,", MaxValues) + "]", "more than the limit"},
		{strings.Repeat(" ", MaxBytes+1), "larger than the limit"},
	} {
		if _, err := Parse("f.json", []byte(test.text)); !diag.Is(err) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.40q: got %v, want %q", test.text, err, test.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{clean, `{"a": [1, null, "x"], /* */ "b": {},}`, "a: &a {b: ~}\nc: {<<: [*a]}\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse("f", data); err != nil && !diag.Is(err) {
			t.Fatalf("not a problem: %v", err)
		}
	})
}

func FuzzTextSurvivesWriting(f *testing.F) {
	for _, seed := range []string{"a", "007", "NO", "null", "a: b", "#x", "*", "a,b", "é\u00a0\"\\", "-", "<<", "“a”"} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, quoted bool) {
		if text != strings.TrimSpace(text) || !utf8.ValidString(text) || !norm.NFC.IsNormalString(text) {
			t.Skip("the reader gives no such text")
		}
		item := &Node{Key: "id", Kind: Scalar, Text: text, Quoted: quoted}
		root := &Node{Kind: Mapping, Children: []*Node{item, {Key: "in", Kind: Mapping, Children: []*Node{item}}}}
		read, err := Parse("f", root.YAML())
		if err != nil || outline(read) != outline(root) {
			t.Fatalf("%q is written as %q: %v", text, root.YAML(), err)
		}
	})
}
