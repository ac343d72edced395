package scenario

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"h2flow/internal/input/casefile"
)

// setting is one thing that a case says, however it was written.
type setting struct {
	name string
	// exact tells settings apart, and shown tells a person.
	exact, shown string
	series       []float64
}

func plainSetting(name, text string) setting { return setting{name: name, exact: text, shown: text} }

// settings lists all that decides a case's results. Its name is only a label. Numbers are shown only on request.
func (c *Case) settings(show bool) iter.Seq[setting] {
	return func(yield func(setting) bool) {
		d := c.source
		if d == nil ||
			!yield(plainSetting("time.start", d.start.Format(time.RFC3339))) ||
			!yield(plainSetting("time.step", formatStep(d.step))) ||
			!yield(plainSetting("time.steps", strconv.Itoa(d.steps))) {
			return
		}
		if c.edited() && !yield(plainSetting("fields edited in Go", strconv.FormatUint(c.currentFingerprint(), 16))) {
			return
		}
		digests := map[string]string{}
		for name, values := range d.columns {
			digests[name] = digest(values)
		}
		for record, key := range d.root.Leaves() {
			// A value that equals its default is left out, so that a new key with a default changes no hash.
			if record.IsDefault(key.Stem, d.gas) {
				continue
			}
			name := strings.TrimPrefix(record.Label()+"."+key.Name, ".")
			if top, _, _ := strings.Cut(name, "."); slices.Contains(aboutFiles, top) {
				continue
			}
			f := setting{name: name}
			if show || !key.IsNumber() {
				f = plainSetting(name, record.Show(key.Stem, d.gas))
			}
			if key.IsNumber() {
				column := record.Text(key.Stem)
				f.exact, f.series = strconv.FormatFloat(record.SI(key.Stem, d.gas), 'g', -1, 64)+digests[column], d.columns[column]
			}
			if !yield(f) {
				return
			}
		}
	}
}

func digest(values []float64) string {
	hash, bits := sha256.New(), make([]byte, 8)
	for _, x := range values {
		binary.LittleEndian.PutUint64(bits, math.Float64bits(x+0)) // -0 is 0
		hash.Write(bits)
	}
	return " " + hex.EncodeToString(hash.Sum(nil))
}

// Hash is the same for two loaded cases that say the same, whatever their names, folders, comments and file
// formats.
func (c *Case) Hash() string {
	hash := sha256.New()
	var text []byte
	for f := range c.settings(false) {
		text = appendQuoted(appendQuoted(text[:0], f.name), f.exact)
		hash.Write(text)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// appendQuoted is strconv.AppendQuote, with a short cut for the text that needs no escape.
func appendQuoted(to []byte, text string) []byte {
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			return strconv.AppendQuote(to, text)
		}
	}
	return append(append(append(to, '"'), text...), '"')
}

// Differences says in a few lines how another case differs from this one, as in "time.steps: 168, not 8760"
// with the other's value first. It is empty when their hashes are equal.
func (c *Case) Differences(other *Case) []string {
	const mostShown = 10
	if c.Hash() == other.Hash() {
		return nil
	}
	lines, skipped := c.elementDifferences(other)
	ours := map[string]setting{}
	for f := range c.settings(true) {
		ours[f.name] = f
	}
	differ := func(theirs, own setting) {
		if line := c.describeDifference(theirs, own, other); line != "" && !inAny(theirs.name, skipped) {
			lines = append(lines, theirs.name+": "+line)
		}
	}
	for f := range other.settings(true) {
		differ(f, ours[f.name])
		delete(ours, f.name)
	}
	for f := range c.settings(true) {
		if _, left := ours[f.name]; left {
			differ(setting{name: f.name}, f)
		}
	}
	if len(lines) == 0 {
		return []string{"the elements are in another order"}
	} else if len(lines) > mostShown {
		return append(lines[:mostShown], fmt.Sprintf("and %d more", len(lines)-mostShown))
	}
	return lines
}

// elementDifferences lists the elements that only one of two cases has, and gives their labels.
func (c *Case) elementDifferences(other *Case) (lines []string, labels map[string]bool) {
	labels = map[string]bool{}
	onlyIn := func(a, b *Case, verb string) {
		shared := map[string]bool{}
		for _, label := range b.labels() {
			shared[label] = true
		}
		for _, label := range a.labels() {
			if !shared[label] {
				lines, labels[label] = append(lines, label+": "+verb), true
			}
		}
	}
	onlyIn(other, c, "added")
	onlyIn(c, other, "removed")
	return lines, labels
}

func (c *Case) labels() (labels []string) {
	if c.source == nil {
		return nil
	}
	for _, section := range append([]string{"uncertainty", "failures", "outages"}, casefile.Sections...) {
		for _, element := range c.source.root.List(section) {
			labels = append(labels, element.Label())
		}
	}
	return labels
}

func inAny(name string, labels map[string]bool) bool {
	return labels[name[:max(0, strings.LastIndex(name, "."))]]
}

func (c *Case) describeDifference(theirs, own setting, other *Case) string {
	if theirs.exact == own.exact {
		return ""
	}
	theirScale, _, _ := strings.Cut(theirs.exact, " ")
	ownScale, _, _ := strings.Cut(own.exact, " ")
	if theirs.series == nil || own.series == nil || theirScale != ownScale {
		return cmp.Or(theirs.shown, "the default") + ", not " + cmp.Or(own.shown, "the default")
	}
	if c.Step != other.Step || !c.Start.Equal(other.Start) {
		return "" // the difference in time says it all
	}
	for step := range min(c.Steps, other.Steps) {
		if theirs.series[step] != own.series[step] {
			return fmt.Sprintf("its series has %g, not %g, at %s", theirs.series[step], own.series[step], c.TimeAt(step).Format(time.RFC3339))
		}
	}
	return ""
}
