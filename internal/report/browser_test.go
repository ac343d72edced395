package report

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"h2flow/design"
	"h2flow/scenario"
	"h2flow/study"
)

// browser is a tab of headless Chromium, which notes every request and every message of the console.
type browser struct {
	ctx                context.Context
	lock               sync.Mutex
	requests, messages []string
}

func startBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("there is no chromium on PATH")
	}
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(path), chromedp.Flag("no-sandbox", os.Getuid() == 0)}
	for flag := range strings.FieldsSeq("headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync") {
		options = append(options, chromedp.Flag(flag, true))
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	b := &browser{}
	b.ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	err = chromedp.Listen(b.ctx, func(event any) {
		b.lock.Lock()
		defer b.lock.Unlock()
		switch event := event.(type) {
		case *network.EventRequestWillBeSent:
			b.requests = append(b.requests, event.Request.URL)
		case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown, *log.EventEntryAdded:
			b.messages = append(b.messages, string(must(json.Marshal(event))))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func (b *browser) do(t *testing.T, actions ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		t.Fatal(err)
	}
}

func ask[T any](t *testing.T, b *browser, expression string) T {
	t.Helper()
	answer, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	if err != nil {
		t.Fatalf("%s: %v", expression, err)
	}
	return answer
}

func (b *browser) text(t *testing.T, selector string) string {
	t.Helper()
	return ask[string](t, b, fmt.Sprintf("document.querySelector(%q).textContent", selector))
}

func (b *browser) rows(t *testing.T, id string) [][]string {
	t.Helper()
	return ask[[][]string](t, b, `[...document.querySelectorAll("#`+id+` tr")].map(row => [...row.cells].map(cell => cell.textContent))`)
}

// takeNotes gives what has happened since it was last called.
func (b *browser) takeNotes(t *testing.T) (requests, messages []string) {
	ask[bool](t, b, "true") // its answer comes after the events so far
	b.lock.Lock()
	defer b.lock.Unlock()
	requests, messages, b.requests, b.messages = b.requests, b.messages, nil, nil
	return slices.DeleteFunc(requests, func(address string) bool { return address == "data:," }), messages
}

// open loads a folder's report. When the test ends, the page must have asked for nothing and said nothing.
func (b *browser) open(t *testing.T, dir string) {
	path := filepath.Join(dir, "report.html")
	if err := os.WriteFile(path, must(pageOf(t, dir).HTML()), 0o644); err != nil {
		t.Fatal(err)
	}
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	b.do(t, chromedp.EmulateViewport(1200, 900), chromedp.Navigate(address))
	t.Cleanup(func() {
		b.do(t, chromedp.EmulateViewport(360, 700))
		if over := ask[int](t, b, "document.documentElement.scrollWidth - document.documentElement.clientWidth"); over > 0 {
			t.Errorf("the page is %d pixels too wide for a phone", over)
		}
		if requests, messages := b.takeNotes(t); !slices.Equal(requests, []string{address}) || len(messages) > 0 {
			t.Errorf("the page asked for %v and said %v", requests, messages)
		}
	})
}

func TestInABrowser(t *testing.T) {
	b := startBrowser(t)
	t.Run("run", func(t *testing.T) {
		c := must(scenario.Example("time.steps=36", "demands.Luxembourg.flow_kg_s=6.5"))
		dir := runOf(t, study.Plan{Case: c, Scenarios: 4}, "rule", "dynamic")
		b.open(t, dir)
		best, worst := checkCosts(t, b, dir)
		checkNetwork(t, b, dir, best)
		checkSlider(t, b, dir, best, worst)
		checkEvents(t, b, dir)
		checkSaving(t, b)
	})
	t.Run("the answer comes first", func(t *testing.T) {
		b.open(t, runOf(t, study.Plan{Case: must(scenario.Load(emptyStore))}))
		checkTabs(t, b)
		checkMarks(t, b)
	})
	t.Run("questions", func(t *testing.T) {
		t.Run("contingency", func(t *testing.T) {
			b.open(t, contingenciesOf(t, "testdata/markup.yaml"))
			if count := ask[int](t, b, `document.querySelectorAll(".injected").length`); count > 0 {
				t.Errorf("%d names became elements", count)
			}
		})
		t.Run("seek", func(t *testing.T) { b.open(t, seekOf(t)) })
	})
	t.Run("names stay text", func(t *testing.T) {
		c := must(scenario.Load("testdata/markup.yaml"))
		b.open(t, runOf(t, study.Plan{Case: c, Scenarios: 3}))
		if count := ask[int](t, b, `document.querySelectorAll(".injected").length`); count > 0 {
			t.Errorf("%d names became elements", count)
		}
		if got := b.text(t, "h1"); got != c.Name || b.text(t, "title") != c.Name+" · h2flow" {
			t.Errorf("the name reads %q", got)
		}
		if got := ask[[]string](t, b, "maps[0].data.nodes.ids"); got[0] != c.Network.Nodes[0].ID || got[2] != c.Network.Nodes[2].ID {
			t.Errorf("the map's nodes are %q", got)
		}
		unit := c.Network.Compressors[0].ID
		if b.rows(t, "compressors")[1][0] != unit || !strings.Contains(b.text(t, "#compressor-timeline"), unit) || !strings.Contains(b.text(t, "#event-log tbody"), unit) {
			t.Errorf("%q is missing from a table, a chart or the log", unit)
		}
	})
	t.Run("one node", func(t *testing.T) {
		b.open(t, runOf(t, study.Plan{Case: must(scenario.Load("testdata/one-node.yaml"))}))
		if got := b.text(t, ".status"); got != "Lowest pressure 30.00 bar (plant). " {
			t.Errorf("the map says %q", got)
		}
	})
	t.Run("design", func(t *testing.T) {
		options := design.Options{Methods: []design.Method{design.Deterministic, design.Stochastic}, Scenarios: 4}
		dir, result := t.TempDir(), must(must(design.Example("storage")).Solve(t.Context(), options))
		if err := result.Save(dir); err != nil {
			t.Fatal(err)
		}
		b.open(t, dir)
		for i, d := range result.Designs() {
			mustRead(t, "the yearly cost", b.rows(t, "comparison")[1][1+i], d.AnnualCost)
			mustRead(t, "the spread's mean", b.rows(t, "monte-carlo")[3][1+i], d.MonteCarlo.Mean)
			mustRead(t, "a diameter", b.rows(t, numbered("pipes", i))[1][2], d.Pipes[0].DiameterIn)
			if got := len(b.rows(t, numbered("stations", i))) - 1; got != len(d.Stations) {
				t.Errorf("%s lists %d of %d stations", d.Method, got, len(d.Stations))
			}
		}
		if got := pageOf(t, dir).figureNames(); got != "cost-distribution cost-parts pressure-profile route-1 route-2 stations-built" {
			t.Errorf("the figures are %s", got)
		}
	})
	t.Run("an error would be noticed", func(t *testing.T) {
		ask[bool](t, b, `console.error("on purpose"), true`)
		if _, messages := b.takeNotes(t); len(messages) != 1 {
			t.Errorf("the messages are %v", messages)
		}
	})
}

// checkTabs requires the answer on the first screen, wide and narrow, and one section at a time.
func checkTabs(t *testing.T, b *browser) {
	const shown = `[...document.querySelectorAll("section")].filter(s => s.offsetHeight).map(s => s.id).join()`
	for _, screen := range [][2]int64{{360, 640}, {1200, 900}} {
		b.do(t, chromedp.EmulateViewport(screen[0], screen[1]))
		if !ask[bool](t, b, `document.querySelector("#answer").getBoundingClientRect().bottom + scrollY < innerHeight`) {
			t.Errorf("the answer does not fit a screen of %v", screen)
		}
		for _, id := range slices.Backward(ask[[]string](t, b, `[...document.querySelectorAll("section")].map(s => s.id)`)) {
			b.do(t, chromedp.Click(chromedp.CSS(`nav [href="#`+id+`"]`)))
			if got := ask[string](t, b, shown); got != id || ask[bool](t, b, "document.documentElement.scrollWidth > innerWidth") {
				t.Errorf("on a screen of %v, the tab %s shows %q or is too wide", screen, id, got)
			}
		}
		if share := ask[float64](t, b, `document.querySelector(".picture > svg").clientWidth / innerWidth`); share < 0.8 {
			t.Errorf("the map takes %v of a screen of %v", share, screen)
		}
	}
}

// checkMarks goes from the shortfall at which the map opens to the first step, which has none.
func checkMarks(t *testing.T, b *browser) {
	marks := func() []string {
		return ask[[]string](t, b, `[document.querySelector(".short").textContent, document.querySelector(".flags > path").getAttribute("opacity"),
			String(document.querySelector(".discs > path").getAttribute("stroke-width") > 0), document.querySelector(".links > path").getAttribute("stroke")]`)
	}
	short := marks()
	b.do(t, chromedp.Focus(chromedp.CSS(".player input")), chromedp.KeyEvent(kb.Home))
	served := marks()
	if !slices.Equal(short[:3], []string{"Short by 1 kg/s: storage “cavern” was empty.", "0.85", "true"}) ||
		!slices.Equal(served[:3], []string{"", "0.35", "false"}) || short[3] == served[3] {
		t.Errorf("the map's marks go from %q to %q", short, served)
	}
}

func checkCosts(t *testing.T, b *browser, dir string) (best string, worst int) {
	costs, table := facts(t, dir, "summary", "", "total_cost"), b.rows(t, "comparison")
	least := math.Inf(1)
	for column, policy := range table[0][1:] {
		mean := stat.Mean(where(costs, func(f fact) bool { return f.policy == policy }), nil)
		if mustRead(t, "the cost of "+policy, table[1][1+column], mean); mean < least {
			best, least = policy, mean
		}
	}
	mustRead(t, "the headline cost", b.text(t, "#cost .answer"), least/1e6)
	own := func(f fact) bool { return f.policy == best }
	unserved, demand := floats.Sum(where(facts(t, dir, "summary", "", "unserved_kg"), own)), floats.Sum(where(facts(t, dir, "summary", "", "demand_kg"), own))
	mustRead(t, "the share served", b.text(t, "#served .answer"), 100*(1-unserved/demand))

	short := b.rows(t, "shortfalls")[1]
	total := func(column string) float64 {
		return floats.Sum(where(facts(t, dir, "demands", "demand", column), func(f fact) bool { return own(f) && f.id == short[0] }))
	}
	mustRead(t, "the shortfall", short[2], (total("requested_kg_s")-total("served_kg_s"))*3.6/4)

	most := slices.Max(where(costs, own))
	worst = costs[slices.IndexFunc(costs, func(f fact) bool { return own(f) && f.value == most })].scenario
	if got := b.text(t, "#replay code"); !strings.HasSuffix(got, fmt.Sprint(" --only ", worst)) {
		t.Errorf("%q does not replay scenario %d", got, worst)
	}
	return best, worst
}

func checkNetwork(t *testing.T, b *browser, dir, best string) {
	for _, c := range []struct {
		id, table, element, column string
		cell                       int
		extreme                    func([]float64) float64
	}{
		{"tight-nodes", "nodes", "node", "pressure_bar", 2, floats.Min},
		{"tight-nodes", "nodes", "node", "pressure_bar", 3, floats.Max},
		{"steep-pipes", "pipes", "pipe", "pressure_drop_pct", 1, floats.Max},
		{"compressors", "compressors", "compressor", "power_mw", 5, floats.Max},
	} {
		all := facts(t, dir, c.table, c.element, c.column)
		for _, row := range b.rows(t, c.id)[1:] {
			mustRead(t, c.column+" of "+row[0], row[c.cell], c.extreme(where(all, func(f fact) bool { return f.policy == best && f.id == row[0] })))
		}
	}
}

func checkSlider(t *testing.T, b *browser, dir, best string, worst int) {
	pressures, flows := facts(t, dir, "nodes", "node", "pressure_bar"), facts(t, dir, "pipes", "pipe", "flow_kg_s")
	pictures := map[string]bool{}
	for step, keys := range map[int]string{0: kb.Home, 3: kb.Home + strings.Repeat(kb.ArrowRight, 3), 35: kb.End} {
		b.do(t, chromedp.Focus(chromedp.CSS(".player input")), chromedp.KeyEvent(keys))
		when := time.Date(2024, 1, 1, step, 0, 0, 0, time.UTC).Format("2006-01-02 15:04")
		if got := b.text(t, ".player output"); got != fmt.Sprint(when, " · step ", step) {
			t.Errorf("at step %d the slider reads %q", step, got)
		}
		now := func(f fact) bool { return f.policy == best && f.scenario == worst && f.step == step }
		mustRead(t, "the lowest pressure", b.text(t, ".status"), slices.Min(where(pressures, now)))
		for _, pointed := range []struct {
			id, mark string
			facts    []fact
		}{{"Namur", ".nodes > :nth-child(14)", pressures}, {"Sinsin-Arlon", ".links > :nth-child(23)", flows}} {
			at := ask[[2]float64](t, b, `{ const mark = document.querySelector("`+pointed.mark+`"); mark.scrollIntoView({block: "center"});
				const box = mark.getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2] }`)
			b.do(t, chromedp.MouseClickXY(at[0], at[1]))
			if got := b.text(t, ".tip b"); got != pointed.id {
				t.Fatalf("pointing at %s names %s", pointed.id, got)
			}
			mustRead(t, pointed.id, b.text(t, ".tip span"), where(pointed.facts, func(f fact) bool { return now(f) && f.id == pointed.id })[0])
		}
		pictures[ask[string](t, b, `document.querySelector(".nodes").innerHTML`)] = true
	}
	if len(pictures) != 3 {
		t.Error("the slider does not repaint the nodes")
	}
	width := func() float64 { return ask[float64](t, b, `document.querySelector(".view").viewBox.baseVal.width`) }
	before := width()
	if b.do(t, chromedp.Click(chromedp.CSS(`[aria-label="Zoom in"]`))); width() != before/2 {
		t.Errorf("zooming in shows %v of %v", width(), before)
	}
}

func checkEvents(t *testing.T, b *browser, dir string) {
	kinds, elements := facts(t, dir, "events", "kind", "value"), facts(t, dir, "events", "element", "value")
	expect := func(match func(i int) bool) {
		t.Helper()
		count := 0
		for i := range kinds {
			if match(i) {
				count++
			}
		}
		_, of, _ := strings.Cut(b.text(t, ".pager output"), " of ")
		if of != humanize.Comma(int64(count)) || len(b.rows(t, "event-log"))-1 != min(count, 15) || count == 0 {
			t.Errorf("the log has %q events, not %d", of, count)
		}
	}
	choose := func(name, value string) {
		ask[bool](t, b, fmt.Sprintf(`{ const select = document.querySelector("[name=%s]"); select.value = %q; select.dispatchEvent(new Event("change")) }`, name, value))
	}
	b.do(t, chromedp.Click(chromedp.CSS(`nav [href="#events"]`)))
	expect(func(int) bool { return true })
	b.do(t, chromedp.Click(chromedp.CSS(".pager button:last-child")))
	if got := b.text(t, ".pager output"); !strings.HasPrefix(got, "16 to 30 ") {
		t.Errorf("the second page is %q", got)
	}
	choose("kind", "flow_reversal")
	choose("policy", "dynamic")
	reversal := func(i int) bool { return kinds[i].id == "flow_reversal" && kinds[i].policy == "dynamic" }
	expect(reversal)
	b.do(t, chromedp.SendKeys(chromedp.CSS("[name=search]"), "gent-z"))
	expect(func(i int) bool { return reversal(i) && elements[i].id == "Gent-Zomergem" })
	for _, row := range b.rows(t, "event-log")[1:] {
		if !slices.Equal(row[2:5], []string{"dynamic", "flow_reversal", "Gent-Zomergem"}) {
			t.Errorf("the filters let %q through", row)
		}
	}
}

// checkSaving presses every figure's button, and reads the files that would be downloaded.
func checkSaving(t *testing.T, b *browser) {
	saved, err := chromedp.Run(b.ctx, chromedp.Evaluate[map[string]string](`(async () => {
		const files = {};
		let blob;
		URL.createObjectURL = (made) => ((blob = made), "#");
		HTMLAnchorElement.prototype.click = function () { files[this.download] = blob; };
		for (const button of document.querySelectorAll(".save")) button.click();
		for (const name in files) {
			const picture = new DOMParser().parseFromString(await files[name].text(), "image/svg+xml");
			files[name] = picture.querySelector("parsererror") ? "" : picture.documentElement.textContent;
		}
		return files;
	})()`, chromedp.EvalAwaitPromise))
	for name, axis := range map[string]string{"map.svg": "Pressure (bar)", "flow-profile.svg": "Flow (kg/s)", "cost-parts.svg": "Cost (million EUR)"} {
		if !strings.Contains(saved[name], axis) {
			t.Errorf("%s lacks %q: %v", name, axis, err)
		}
	}
}
