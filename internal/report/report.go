// Package report makes one HTML page of the folder of a run, a design or a question. The page needs no other file and
// no network, and holds whatever the folder names as text only.
//
// The survey package reads a run's tables, chart and netmap draw, and this package chooses what to show and
// words it. The page's script opens the tabs, moves the map, filters the events and saves figures; all else is there without it.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io/fs"
	"os"
	"strconv"
	"strings"

	"h2flow/design"
	"h2flow/internal/input/diag"
	"h2flow/internal/report/chart"
	"h2flow/internal/report/netmap"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/results/studyfolder"
	"h2flow/internal/version"
)

// Page is a finished report.
type Page struct {
	Kind, Title string
	Facts       []string
	// Answer is the few sentences that a reader in a hurry needs.
	Answer []string
	// Warnings say why the figures may not be what was asked for.
	Warnings []string
	// Aside says what the run did not keep.
	Aside    string
	Cards    []card
	Sections []*section
	Footnote string
}

// card is a headline figure.
type card struct {
	ID, Question, Answer, Unit, Detail string
	// Tone is "good", "bad" or empty.
	Tone string
}

type section struct {
	ID, Tab, Title, Lead string
	Blocks               []block
}

// block is a figure, a table or one of the other parts of a section: the one that is set.
type block struct {
	ID, Title, Caption string
	// Half puts it beside its neighbour where there is room.
	Half    bool
	Chart   *drawnChart
	Map     *drawnMap
	Table   *table
	Events  *eventList
	Command string
}

// drawnChart is a chart for a laptop and for a phone.
type drawnChart struct{ Wide, Narrow template.HTML }

const fullWidth, halfWidth, phoneWidth = 920, 440, 340

func (s *section) add(b block) { s.Blocks = append(s.Blocks, b) }

func (s *section) draw(b block, c *chart.Chart) {
	width := float64(fullWidth)
	if b.Half {
		width = halfWidth
	}
	// The SVG writer escapes all text.
	b.Chart = &drawnChart{Wide: template.HTML(c.SVG(width))}
	c.Gutter = 0
	b.Chart.Narrow = template.HTML(c.SVG(phoneWidth))
	s.add(b)
}

type drawnMap struct {
	SVG  template.HTML
	Data mapData
}

// mapData is the map's frames with their times, which a map of one frame lacks.
type mapData struct {
	netmap.Data
	Clock      *clock `json:"clock"`
	FrameSteps []int  `json:"frameSteps"`
	// Route marks the map of a design.
	Route bool `json:"route"`
}

// clock turns a step into its time, in milliseconds since 1970.
type clock struct {
	Start int64   `json:"start"`
	Step  float64 `json:"step"`
}

// table has its first column, and those of Text, to the left. The others are numbers.
type table struct {
	Head []string
	Rows []row
	Text map[int]bool
}

type row struct {
	Cells []string
	// Class is "part" for a row that details the one before, or "bad".
	Class string
}

func (t *table) add(class string, cells ...string) { t.Rows = append(t.Rows, row{cells, class}) }

func (p *Page) addSections(sections ...*section) {
	for _, s := range sections {
		if len(s.Blocks) > 0 {
			p.Sections = append(p.Sections, s)
		}
	}
}

// Of makes the report of the folder of a run, a design, a seek or a study of contingencies.
func Of(ctx context.Context, dir string) (*Page, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, diag.At(dir, 0, "this is a file; give the --out folder of a run, a design, a seek or a contingency")
	}
	if studyfolder.Holds(dir) {
		return ofQuestion(dir)
	}
	if scorecard.Holds(dir) {
		return ofBenchmark(dir)
	}
	if !runfolder.Holds(dir) {
		if result, err := design.ReadResult(dir); err == nil {
			return ofDesign(result)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	run, err := runfolder.Open(dir)
	if err != nil {
		return nil, err
	}
	return OfRun(ctx, run)
}

var (
	//go:embed assets
	assets embed.FS
	layout = template.Must(template.New("page.html").Funcs(template.FuncMap{"text": chart.Printable}).ParseFS(assets, "assets/page.html"))
)

func asset(names ...string) (text string) {
	for _, name := range names {
		content, _ := assets.ReadFile("assets/" + name) // embedded
		text += strings.ReplaceAll(string(content), "\r", "")
	}
	return text
}

// HTML writes the page. Its content security policy lets the browser run the page's own script and load nothing.
func (p *Page) HTML() ([]byte, error) {
	script := asset("page.js", "map.js", "events.js")
	hash := sha256.Sum256([]byte(script))
	var out bytes.Buffer
	err := layout.Execute(&out, struct {
		*Page
		Style               template.CSS
		Script              template.JS
		ScriptHash, Version string
	}{p, template.CSS(asset("page.css")), template.JS(script), base64.StdEncoding.EncodeToString(hash[:]), version.Number})
	return out.Bytes(), err
}

// Figures gives each chart and map as an SVG file, by a name that holds nothing of the user's.
func (p *Page) Figures() map[string][]byte {
	files := map[string][]byte{}
	for _, s := range p.Sections {
		for _, b := range s.Blocks {
			if b.Chart != nil {
				files[b.ID+".svg"] = []byte(b.Chart.Wide)
			} else if b.Map != nil {
				files[b.ID+".svg"] = []byte(b.Map.SVG)
			}
		}
	}
	return files
}

func numbered(id string, i int) string { return id + "-" + strconv.Itoa(i+1) }
