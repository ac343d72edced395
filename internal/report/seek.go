package report

import (
	"fmt"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/results/studyfolder"
)

// ofQuestion makes the report of a seek or of a study of contingencies.
func ofQuestion(dir string) (*Page, error) {
	folder, err := studyfolder.Open(dir)
	if err != nil {
		return nil, err
	}
	if folder.Manifest.Kind != studyfolder.Seeking {
		return ofContingencies(folder)
	}
	var t studyfolder.Threshold
	if err := folder.ReadAnswer(&t); err != nil {
		return nil, err
	}
	page := questionPage("Seek report", folder, &t.Heading)
	page.Facts, page.Answer = append(page.Facts, "policy "+short(t.Policy), counted(len(t.Tried), "value")+" tried"), []string{t.Sentence()}
	if at := slices.IndexFunc(t.Tried, func(try studyfolder.Try) bool { return t.Value != nil && try.Value == *t.Value }); at >= 0 {
		page.Answer = append(page.Answer, fmt.Sprintf("There, %s is %.4g.", t.Figure, t.Tried[at].Figure))
	}
	if last := len(t.Tried) - 1; last > 0 {
		page.Answer = append(page.Answer, fmt.Sprintf("Over the range from %s to %s it goes from %.4g to %.4g. Every trial met the same futures.",
			studyfolder.Decimal(t.Low), studyfolder.Decimal(t.High), t.Tried[0].Figure, t.Tried[last].Figure))
	}
	page.addSections(goalSection(&t))
	return page, nil
}

func questionPage(kind string, folder *studyfolder.Folder, h *studyfolder.Heading) *Page {
	return &Page{
		Kind: kind, Title: h.Case, Warnings: h.Notes, Facts: []string{counted(h.Scenarios, "scenario") + " of " + counted(h.Steps, "step")},
		Footnote: fmt.Sprintf("Case %.12s, seed %d, run by h2flow %s.", folder.Manifest.CaseHash, h.Seed, folder.Manifest.Version),
	}
}

func goalSection(t *studyfolder.Threshold) *section {
	s := &section{ID: "goal", Tab: "Goal", Title: "How much is enough"}
	curve := chart.Series{Colour: chart.Slate}
	holds := chart.Series{Shape: chart.Dots, Name: "the goal holds", Colour: chart.Blue, Size: 4.5}
	fails := chart.Series{Shape: chart.Dots, Name: "it fails", Colour: chart.Vermillion, Size: 3}
	tried := &table{Head: []string{t.Key, t.Figure, "Goal"}}
	for _, try := range t.Tried {
		if curve.Point(try.Value, try.Figure); try.Holds {
			holds.Point(try.Value, try.Figure)
		} else {
			fails.Point(try.Value, try.Figure)
		}
		tried.add(map[bool]string{false: "bad"}[try.Holds], studyfolder.Decimal(try.Value), fmt.Sprintf("%.7g", try.Figure), try.Verdict())
	}
	c := &chart.Chart{X: chart.Axis{Label: t.Key}, Y: chart.Axis{Label: t.Figure}, Height: 340}
	c.Add(chart.Level(t.Goal, t.Limit, chart.Green, chart.Dashed))
	if t.Value != nil {
		c.Add(chart.Upright("the answer, "+studyfolder.Decimal(*t.Value), *t.Value, chart.Ink, chart.Solid))
	}
	c.Add(curve, holds, fails)
	s.draw(block{ID: "goal-curve", Title: "The goal over the range", Caption: "Each dot is a trial. They crowd where the search closed in."}, c)
	s.add(block{ID: "tried", Title: "The trials", Table: tried})
	return s
}
