package scenario

import (
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/schema"
)

var mutations = flag.Int("mutations", 500, "how many damaged cases to try")

const pipeTable = "id,from,to,length_km,diameter_mm\nline,station,hill,10,500\n"

func contentOf(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// refusedOrSound is the law of the reader: what it accepts can be drawn, stored and read back as the same case.
func refusedOrSound(t *testing.T, text []byte, override, pipes string) (accepted bool) {
	t.Helper()
	files := map[string][]byte{"every-key.csv": contentOf(t, "../testdata/cases/every-key.csv"), "pipes.csv": []byte(pipes)}
	c, err := parseAmong(files, text, override)
	if err != nil {
		if !diag.Is(err) {
			t.Fatalf("not a problem: %v", err)
		}
		return false
	}
	in := inputsAt(c, mustDraw(t, c, 1, 1).Forecast(0), min(c.Steps-1, 100))
	if sum := floats.Sum(slices.Concat(in.Demand, in.SupplyMax, in.SupplyPrice)) + c.GasValue; math.IsNaN(sum) || math.IsInf(sum, 0) {
		t.Fatalf("inputs %+v of\n%s\nwith %s", in, text, override)
	}
	stored := c.Files()
	again, err := parseAmong(stored, stored["case.yaml"])
	if err != nil || again.Hash() != c.Hash() {
		t.Fatalf("%v in\n%s", err, stored["case.yaml"])
	}
	return true
}

func FuzzParse(f *testing.F) {
	f.Add(contentOf(f, everyKey), "pipes=pipes.csv", pipeTable)
	f.Add([]byte(line), "uncertainty=[{target: nodes.*.*, normal: 3}]", "")
	f.Add(contentOf(f, everyKey), "uncertainty=[{target: '*', normal: 1, together: true}]", "")
	f.Fuzz(func(t *testing.T, text []byte, override, pipes string) { refusedOrSound(t, text, override, pipes) })
}

// Changing whole words reaches far deeper than changing bytes, most of which only break the YAML.
func TestDamagedCasesAreRefusedOrSound(t *testing.T) {
	sample, word := string(contentOf(t, everyKey)), regexp.MustCompile(`[\w.*/-]+`)
	odd := strings.Fields(`0 -0 -1 1 2 1e-320 1e17 1e308 nan ~ null none "" [] {} [1,2,3] [[]] {series:~} true "*" "." nodes.*.* 1,5 "1,234" é`)
	others := word.FindAllString(sample, -1)
	random, accepted := rand.New(rand.NewPCG(1, 2)), 0
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	damage := func(text string) string {
		spots := word.FindAllStringIndex(text, -1)
		if spots == nil {
			return text
		}
		spot := spots[random.IntN(len(spots))]
		return text[:spot[0]] + pick([]string{pick(odd), pick(odd), pick(others)}) + text[spot[1]:]
	}
	overrides := []string{
		"name=x", "pipes=pipes.csv", "compressors.*.head_curve.a=1", "demands.town.flow_mw.scale=2", "series.0.zone=UTC",
		"valves.new={from: port, to: gate, kind: check}", "failures.0.mtbf_h=1e-300", "failures=[{target: supplies.*, mtbf_h: 1e14, mttr_h: 1e14}]",
	}
	for range *mutations {
		parts := []string{sample, pick(overrides), pipeTable}
		for range 1 + random.IntN(2) {
			i := max(0, random.IntN(6)-3)
			parts[i] = damage(parts[i])
		}
		if refusedOrSound(t, []byte(parts[0]), parts[1], parts[2]) {
			accepted++
		}
	}
	if accepted < *mutations/20 {
		t.Errorf("only %d cases were accepted, so little was tried", accepted)
	}
}

// parseAmong reads a case that can reach no files but those given.
func parseAmong(files map[string][]byte, text []byte, overrides ...string) (*Case, error) {
	l := loader{file: schema.Beside{Path: "case.yaml", ReadFile: func(path string) ([]byte, error) {
		if data, ok := files[path]; ok {
			return data, nil
		}
		return nil, os.ErrNotExist
	}}}
	return l.load(text, overrides)
}
