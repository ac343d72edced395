package casefile

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"h2flow/internal/input/document"
	"h2flow/internal/input/schema"
)

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestEveryKeyIsTried(t *testing.T) {
	sample := read(t, "../../../testdata/cases/every-key.yaml")
	sample = append(sample, read(t, "../../../testdata/cases/fixed.yaml")...)
	var visit func(*schema.Key)
	visit = func(group *schema.Key) {
		for _, key := range group.Keys {
			// The sample has a head curve as a list, and initial_kg, which rules out initial_share.
			if !bytes.Contains(sample, []byte(key.Name+":")) && group.Name != "head_curve" && key.Name != "initial_share" {
				t.Errorf("every-key.yaml lacks %s.%s", group.Name, key.Name)
			}
			visit(key)
		}
	}
	visit(Keys)
}

func compiledSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	text, err := Schema()
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("case.json", parsed); err != nil {
		t.Fatal(err)
	}
	return compiler.MustCompile("case.json")
}

func TestSchemaAndReaderAgree(t *testing.T) {
	compiled := compiledSchema(t)
	sample := string(read(t, "../../../testdata/cases/every-key.yaml"))
	for _, test := range []struct {
		old, new string
		valid    bool
	}{
		{"", "", true},
		{"length_km: 60", "length_mi: 37", true},
		{"flow_max_kg_s: 80", "flow_max_mw_hhv: {series: load}", true},
		{"p_min_bar: 10", "p_min_barg: -0.5", true},
		{"power_max_mw: 8", "power_max_mw: none", true},
		{"[-0.001, 0.01, 28]", "{c: 28}", true},
		{"available: in_service", "available: false", true},
		{"id: line", "id: 7, note: old", true},
		{"currency: USD", "x-mine: [1]", true},
		{"length_km: 60", "length: 60", false},
		{"length_km: 60", "length_bar: 60", false},
		{"length_km: 60", "length_km: 0", false},
		{"length_km: 60,", "", false},
		{"id: line,", "", false},
		{"efficiency: 0.75", "efficiency: 75", false},
		{"drive: gas", "drive: steam", false},
		{"steps: 6", "steps: 6.5", false},
		{"[-0.001, 0.01, 28]", "[1, 2]", false},
		{"scale: 40", "scal: 40", false},
		{"format: 1", "format: 2", false},
	} {
		text := []byte(strings.Replace(sample, test.old, test.new, 1))
		var instance any
		if err := yaml.Unmarshal(text, &instance); err != nil {
			t.Fatal(err)
		}
		if err := compiled.Validate(instance); (err == nil) != test.valid {
			t.Errorf("%q for %q: the schema says %v", test.new, test.old, err)
		}
		root, err := document.Parse(Name, text)
		if err != nil {
			t.Fatal(err)
		}
		var reader schema.Reader
		if reader.Read(Keys, root); (reader.Err() == nil) != test.valid {
			t.Errorf("%q for %q: the reader says %v", test.new, test.old, reader.Err())
		}
	}
}

func TestOverrideRewritesText(t *testing.T) {
	got, err := Override([]byte("# from a file\nnodes:\n  - {id: \"007\", p_min_bar: 1}\n"), "nodes.007.p_min_psi=20", "physics.friction=colebrook")
	want := "# from a file\n\nnodes:\n  - {id: \"007\", p_min_psi: 20}\nphysics: {friction: colebrook}\n"
	if err != nil || string(got) != want {
		t.Errorf("got %q, %v", got, err)
	}
}
