package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"h2flow/engine"
	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// eventList is the log for the page's script. A row is its step and scenario, then the places in Texts of its
// policy, kind, element, value and message.
type eventList struct {
	Clock *clock   `json:"clock"`
	Rows  [][7]int `json:"rows"`
	Texts []string `json:"texts"`
	// Trouble has the kinds that are marked.
	Trouble []string `json:"trouble"`
	// Partial says that some events are left out.
	Partial bool `json:"partial"`
	// Policy and Scenario are those of the map.
	Policy   string `json:"policy"`
	Scenario int    `json:"scenario"`
}

func (r *runReport) eventSection() *section {
	s := &section{ID: "events", Tab: "Events", Title: "The event log"}
	if r.Events == nil {
		return s
	} else if r.Events.Total == 0 {
		s.add(block{ID: "event-log", Caption: "The run has no events: nothing started, stopped, failed or fell short."})
		return s
	}
	s.Lead = "The run has " + counted(r.Events.Total, "event") + ". An event marks a change, and is not repeated while a state lasts."
	r.drawEvents(s)

	list := &eventList{Clock: r.clock(), Rows: [][7]int{}, Policy: chart.Printable(r.Policies[0]), Scenario: r.Scenario}
	places := map[string]int{}
	place := func(text string) int {
		if _, known := places[text]; !known {
			places[text], list.Texts = len(list.Texts), append(list.Texts, chart.Printable(text))
		}
		return places[text]
	}
	for _, e := range r.Events.Listed {
		list.Rows = append(list.Rows, [7]int{e.Step, e.Scenario, place(e.Policy), place(string(e.Kind)), place(e.Element), place(number(e.Value)), place(e.Message)})
	}
	for _, kind := range engine.EventKinds() {
		if survey.IsAlarm(kind) {
			list.Trouble = append(list.Trouble, string(kind))
		}
	}
	b := block{ID: "event-log", Title: "Search the log", Events: list}
	if list.Partial = len(list.Rows) < r.Events.Total; list.Partial {
		b.Caption = fmt.Sprintf("This page holds %s of the %s. It takes those of scenario %d first, and shortfalls, outages and broken limits before routine events. "+
			"Other scenarios may have gaps here; the command h2flow events reads them all.", humanize.Comma(int64(len(list.Rows))), counted(r.Events.Total, "event"), r.Scenario)
	}
	s.add(b)
	return s
}

func (r *runReport) drawEvents(s *section) {
	c := r.stripChart()
	routine := chart.Series{Shape: chart.Bars, Name: "routine", Colour: chart.Blue}
	trouble := chart.Series{Shape: chart.Bars, Name: "trouble", Colour: chart.Vermillion}
	for _, kind := range slices.DeleteFunc(engine.EventKinds(), func(kind engine.EventKind) bool { return r.Events.When[kind] == nil }) {
		marks, count := &routine, int64(0)
		if survey.IsAlarm(kind) {
			marks = &trouble
		}
		for _, n := range r.Events.When[kind] {
			count += int64(n)
		}
		r.markWindows(marks, r.addStrip(c, strings.ReplaceAll(string(kind), "_", " ")+" ("+humanize.Comma(count)+")"), r.Events.When[kind])
	}
	if c.Y.Names != nil {
		c.Add(routine, trouble)
		s.draw(block{ID: "event-timeline", Title: "Events through time", Caption: r.shown() + " Each " + r.window(r.Whole) + " with an event is marked."}, c)
	}
}
