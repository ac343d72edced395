package eventlog

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

// Printer shows events in some form. Flush ends them.
type Printer interface {
	Event(runfolder.Event) error
	Flush() error
}

// alignedRows is how many rows are aligned together, and so held in memory.
const alignedRows = 2000

func newColumns(to io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(to, 0, 0, 2, ' ', 0) }

type table struct {
	*tabwriter.Writer
	rows int
}

// NewTable prints a row for each event.
func NewTable(to io.Writer) Printer {
	t := &table{Writer: newColumns(to)}
	fmt.Fprintln(t, "time\tpolicy\tscenario\tstep\tkind\telement\tvalue\tmessage")
	return t
}

func (t *table) Event(e runfolder.Event) error {
	fmt.Fprintf(t, "%s\t%s\t%d\t%d\t%s\t%s\t%.8g\t%s\n", e.Time.Format(time.RFC3339Nano), plain(e.Policy), e.Scenario, e.Step,
		plain(string(e.Kind)), plain(e.Element), e.Value, plain(e.Message))
	if t.rows++; t.rows%alignedRows != 0 {
		return nil
	}
	return t.Flush()
}

// plain quotes a text that would break the columns or steer the terminal.
func plain(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return cmp.Or(text, "-")
}

type group struct {
	policy  string
	kind    engine.EventKind
	element string
}

type tally struct {
	to     io.Writer
	counts map[group]int
}

// NewTally prints how many events there were of each policy, kind and element.
func NewTally(to io.Writer) Printer { return &tally{to, map[group]int{}} }

func (t *tally) Event(e runfolder.Event) error {
	t.counts[group{e.Policy, e.Kind, e.Element}]++
	return nil
}

func (t *tally) Flush() error {
	columns := newColumns(t.to)
	fmt.Fprintln(columns, "policy\tkind\telement\tevents")
	for _, g := range slices.SortedFunc(maps.Keys(t.counts), func(a, b group) int {
		return cmp.Or(cmp.Compare(a.policy, b.policy), cmp.Compare(a.kind, b.kind), cmp.Compare(a.element, b.element))
	}) {
		fmt.Fprintf(columns, "%s\t%s\t%s\t%d\n", plain(g.policy), plain(string(g.kind)), plain(g.element), t.counts[g])
	}
	return columns.Flush()
}
