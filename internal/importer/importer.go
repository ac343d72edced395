// Package importer turns a network in another tool's format into a case. A reader for the format fills a draft;
// steady-state solves choose what the format leaves open; and the draft is written as YAML under a list of all that was
// assumed or left behind.
package importer

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"h2flow/internal/importer/draft"
	"h2flow/internal/importer/gaslib"
	"h2flow/internal/importer/matgas"
	"h2flow/internal/importer/pandapipes"
	"h2flow/internal/input/casefile"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
	"h2flow/scenario"
)

// Request says what to import and how.
type Request struct {
	Files []string
	// Out is the path of the case to be. Its series goes beside it.
	Out string
	// Hydrogen is "", "volume" or "energy".
	Hydrogen string
	// Overrides are as for --set.
	Overrides []string
}

// Result is an imported case, not yet saved.
type Result struct {
	// Summary names the source and counts the elements; Notes is what was assumed and left behind, and what the case serves.
	Summary, Notes string

	out          string
	text, series []byte
}

type format struct {
	name       string
	recognises func(text string) bool
	read       func([]draft.File) (*draft.Case, error)
}

var formats = []format{
	{"GasLib", gaslib.Recognises, gaslib.Read},
	{"pandapipes", pandapipes.Recognises, pandapipes.Read},
	{"matgas", matgas.Recognises, matgas.Read},
}

// Import converts files, telling their format from their content.
func Import(ctx context.Context, request Request) (*Result, error) {
	if request.Hydrogen != "" && request.Hydrogen != keepVolume && request.Hydrogen != keepEnergy {
		return nil, diag.New("--hydrogen is %q; it must be %s or %s", request.Hydrogen, keepVolume, keepEnergy)
	}
	c, err := read(request.Files)
	if err != nil {
		return nil, err
	}
	if request.Hydrogen != "" {
		convertToHydrogen(c, request.Hydrogen)
	}
	scratch, err := os.MkdirTemp("", "h2flow-import-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	t := &steadySolver{Case: c, request: request, seriesPath: filepath.Join(scratch, "series.csv")}
	loaded, err := t.load()
	if err != nil {
		return nil, err
	}
	verdict, err := t.complete(ctx, loaded)
	if err != nil {
		return nil, err
	}
	return t.result(verdict)
}

func read(paths []string) (*draft.Case, error) {
	var files []draft.File
	var chosen *format
	var guessed []string
	size := 0
	for _, path := range paths {
		data, err := table.ReadFile(path)
		if err != nil {
			return nil, err
		}
		if size += len(data); size > 2*table.MaxFileBytes {
			return nil, diag.At(path, 0, "together the files are past the limit of %d MiB; import fewer", 2*table.MaxFileBytes>>20)
		}
		text, encoding, err := table.Decode(path, data, declaredEncoding(data))
		if encoding == "Windows-1252" {
			guessed = append(guessed, filepath.Base(path))
		}
		found := recognise(text)
		switch {
		case err != nil && !bytes.Contains(data, []byte{0, 0}): // a text file, then
			return nil, err
		case strings.TrimSpace(text) == "":
			return nil, diag.At(path, 0, "the file is empty; save or download it again")
		case found == nil:
			return nil, diag.At(path, 0, "this format cannot be imported; those that can are GasLib's .net, .scn and .cs (unpacked), "+
				"pandapipes' JSON, and matgas with its series. A table of your own is named in a case, as `h2flow init --tables` shows")
		case chosen != nil && found != chosen:
			return nil, diag.At(path, 0, "this file is %s, but %s is %s; import one network at a time", found.name, paths[0], chosen.name)
		}
		chosen, files = found, append(files, draft.File{Name: path, Text: norm.NFC.String(text)})
	}
	c, err := chosen.read(files)
	if err != nil {
		return nil, err
	}
	for _, name := range guessed {
		c.Assumed.About(name, "Files that are not Unicode were read as Windows-1252; if names look wrong, save these as UTF-8")
	}
	c.Name = cmp.Or(strings.TrimSpace(c.Name), stem(paths[0]))
	c.NumberRepeats()
	return c, nil
}

var xmlDeclaration = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)["']`)

// declaredEncoding is an XML file's own word, which counts unless the file has since been saved as Unicode.
func declaredEncoding(data []byte) string {
	found := xmlDeclaration.FindSubmatch(data[:min(len(data), 200)])
	if found == nil || utf8.Valid(data) || strings.HasPrefix(strings.ToLower(string(found[1])), "utf") {
		return ""
	}
	return string(found[1])
}

func recognise(text string) *format {
	for i := range formats {
		if formats[i].recognises(text) {
			return &formats[i]
		}
	}
	return nil
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// load reads the draft as the case it will be, with the user's overrides and then any others.
func (t *steadySolver) load(overrides ...string) (*scenario.Case, error) {
	text, series := t.Write(t.seriesPath)
	if series != nil {
		if err := os.WriteFile(t.seriesPath, series, 0o600); err != nil {
			return nil, err
		}
	}
	c, err := scenario.Parse(t.request.Out, text, append(append([]string{}, t.request.Overrides...), overrides...)...)
	var first *diag.Problem
	if errors.As(err, &first) && first.File == t.request.Out && first.Line == 0 && strings.Contains(first.Message, "limit") {
		return nil, diag.At(t.request.Files[0], 0, "with %s, the case would be past the limit on the size of one file; import a part", t.Counts())
	}
	if errors.As(err, &first) && first.File == t.request.Out && first.Line > 0 {
		// The line is in no file that the user could open.
		line := strings.Split(string(text), "\n")[first.Line-1]
		return nil, diag.At(t.request.Files[0], 0, "the case made from this would not be valid; correct the source, or override "+
			"the value with --set\n%s\n%s", first.Message, line)
	}
	return c, err
}

func (t *steadySolver) result(verdict string) (*Result, error) {
	r := &Result{out: t.request.Out}
	names := make([]string, len(t.request.Files))
	for i, path := range t.request.Files {
		names[i] = filepath.Base(path)
	}
	r.Summary = draft.OneLine(fmt.Sprintf("Imported from %s (%s): %s.", t.Format, draft.Abridged(names), t.Counts()))
	for _, override := range t.request.Overrides {
		t.Assumed.About(override, "Set on import")
	}
	r.Notes = list("Assumed", t.Assumed.Lines()) + list("Not carried over", t.Dropped.Lines()) + "\n" + wrap(verdict, "", "")

	body, series := t.Write(filepath.Base(r.seriesPath()))
	body, err := casefile.Override(body, t.request.Overrides...)
	if err != nil {
		return nil, err
	}
	r.text, r.series = append(comment(wrap(r.Summary, "", "")+r.Notes), body...), series
	return r, nil
}
