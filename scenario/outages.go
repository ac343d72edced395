package scenario

import (
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/series"
	"h2flow/physics"
)

// Outage is a planned one. Forecasts know of it, as they do not of a failure.
type Outage struct {
	// Section is pipes, valves, compressors, supplies or storages, and Element counts within it. A pipe that was
	// cut has an outage for each segment.
	Section string
	Element int
	// The element is out from step From up to, but not in, step Until.
	From, Until int
}

// serviceSections are those whose elements can be out.
var serviceSections = []string{"pipes", "valves", "compressors", "supplies", "storages"}

func (in *Inputs) takeOut(section string, element int) {
	switch section {
	case "pipes":
		in.PipeOut[element] = true
	case "valves":
		in.ValveOut[element] = true
	case "compressors":
		in.CompressorAvailable[element] = false
	case "supplies":
		in.SupplyInService[element], in.SupplyMax[element] = false, 0
	case "storages":
		in.StorageInService[element] = false
	}
}

// fillAvailability puts all elements in service, but for what the case says of this step.
func (c *Case) fillAvailability(step int, into *Inputs) {
	for i := range into.CompressorAvailable {
		into.CompressorAvailable[i] = c.CompressorAvailable[i].At(step) > 0
	}
	for i := range into.SupplyInService {
		into.SupplyInService[i] = true
	}
	for i := range into.StorageInService {
		into.StorageInService[i] = true
	}
	markOut(into.PipeOut, c.PipeAvailable, step)
	markOut(into.ValveOut, c.ValveAvailable, step)
	for i := range c.Outages {
		if o := &c.Outages[i]; o.From <= step && step < o.Until {
			into.takeOut(o.Section, o.Element)
		}
	}
}

func markOut(out []bool, available []Profile, step int) {
	clear(out)
	for i := range available {
		out[i] = !(available[i].At(step) > 0)
	}
}

// LinksThatCanBeOut says of each pipe, and then of each valve, whether any scenario can take it out of service.
func (c *Case) LinksThatCanBeOut() []bool {
	pipes := len(c.Network.Pipes)
	links, in := make([]bool, pipes+len(c.Network.Valves)), c.NewInputs()
	in.PipeOut, in.ValveOut = links[:pipes], links[pipes:]
	isEverOut := func(p Profile) bool { return !(p.Scale > 0) || slices.Contains(p.Series, 0) }
	for i, available := range c.PipeAvailable {
		in.PipeOut[i] = isEverOut(available)
	}
	for i, available := range c.ValveAvailable {
		in.ValveOut[i] = isEverOut(available)
	}
	for _, o := range c.Outages {
		in.takeOut(o.Section, o.Element)
	}
	for _, f := range c.uncertainty().failures {
		f.takeOut(in)
	}
	return links
}

// span is the elements of a Case that one written element has become: one, or a pipe's segments.
type span struct {
	section     string
	first, past int
}

func (s span) takeOut(of *Inputs) {
	for i := s.first; i < s.past; i++ {
		of.takeOut(s.section, i)
	}
}

// outageTargets finds the elements that a failure or a planned outage names.
func (r *ruleReader) outageTargets(rule *schema.Record) []*schema.Record {
	if !r.fits(rule, 0) {
		return nil
	}
	place := rule.Place("target")
	section, path, _ := strings.Cut(rule.Text("target"), ".")
	if section = strings.ToLower(section); !slices.Contains(serviceSections, section) || path == "" {
		r.Refuse(place, "%s: the target must be pipes.ID, valves.ID, compressors.ID, supplies.ID or storages.ID, with * for any id, not %q",
			rule.Label(), rule.Text("target"))
		return nil
	}
	elements, rest := r.Items(r.root, section, path, place)
	if rest != "" && len(elements) > 0 {
		r.Refuse(place, "%s: the target must be an element, not one of its keys; remove %q", rule.Label(), "."+rest)
	}
	count := 0
	for _, element := range elements {
		count += r.spans[element].past - r.spans[element].first
	}
	if !r.fits(rule, count) {
		return nil
	}
	return elements
}

// readOutage counts a step as out if more than half of it is, as a series under available does.
func (r *ruleReader) readOutage(rule *schema.Record, timed bool) {
	elements := r.outageTargets(rule)
	from, hasFrom := r.readInstant(rule, "from")
	until, hasUntil := r.readInstant(rule, "until")
	if !hasFrom || !hasUntil || !timed {
		return
	}
	if !until.After(from) {
		r.Refuse(rule.Place("until"), "%s: until (%s) must be after from (%s); it is the first moment back in service",
			rule.Label(), rule.Text("until"), rule.Text("from"))
		return
	}
	length := time.Duration(r.steps) * r.step
	begin, end := min(max(from.Sub(r.start), 0), length), min(max(until.Sub(r.start), 0), length)
	isOut := func(step int) bool {
		at := time.Duration(step) * r.step
		return min(end, at+r.step)-max(begin, at) > r.step/2
	}
	first, past := int(begin/r.step), int(end/r.step)+1
	if !isOut(first) {
		first++
	}
	if !isOut(past - 1) {
		past--
	}
	if first >= past {
		if begin < end {
			r.warn(rule.Place("until"), "%s has no effect: it covers no more than half of any step of %s", rule.Label(), formatStep(r.step))
		}
		return
	}
	for _, element := range elements {
		s := r.spans[element]
		for i := s.first; i < s.past; i++ {
			r.outages = append(r.outages, Outage{Section: s.section, Element: i, From: first, Until: past})
		}
	}
}

// readInstant reads a time as time.start is read. It leaves it in UTC, since a stored case has no zone.
func (r *ruleReader) readInstant(rule *schema.Record, stem string) (instant time.Time, ok bool) {
	if rule.Text(stem) == "" {
		return instant, false
	}
	instant, err := series.ParseTime(rule.Text(stem), r.timeZone, r.root.Group("time").Text("date_order"))
	if err != nil {
		r.Refuse(rule.Place(stem), "%s: %s: %v", rule.Label(), stem, err)
		return instant, false
	}
	rule.SetText(stem, instant.UTC().Format(time.RFC3339))
	return instant, true
}

// linkAvailability has a profile for each of a section's links, or is nil if none is given one.
func (b *assembler) linkAvailability(section string, pieces func(*schema.Record) int) (available []Profile) {
	records := b.root.List(section)
	if !slices.ContainsFunc(records, func(r *schema.Record) bool { return r.Has("available") }) {
		return nil
	}
	for _, r := range records {
		available = append(available, slices.Repeat([]Profile{b.profile(r, "available")}, pieces(r))...)
	}
	return available
}

// outagesFit says whether all that can be out is there, which an edit to the fields can change.
func (c *Case) outagesFit() bool {
	counts := map[string]int{
		"pipes": len(c.Network.Pipes), "valves": len(c.Network.Valves), "compressors": len(c.Network.Compressors),
		"supplies": len(c.Supplies), "storages": len(c.Storages),
	}
	return (c.PipeAvailable == nil || len(c.PipeAvailable) == counts["pipes"]) &&
		(c.ValveAvailable == nil || len(c.ValveAvailable) == counts["valves"]) &&
		!slices.ContainsFunc(c.Outages, func(o Outage) bool { return o.Element < 0 || o.Element >= counts[o.Section] })
}

// sameFailingLinks says whether the pipes and valves that can fail are still where the written case has them.
func (c *Case) sameFailingLinks(u *uncertainty) bool {
	if !slices.ContainsFunc(u.failures, func(f failure) bool { return f.section == "pipes" || f.section == "valves" }) {
		return true
	}
	written := &c.source.assemble(nil).Network
	return slices.EqualFunc(written.Pipes, c.Network.Pipes, func(a, b physics.Pipe) bool { return a.ID == b.ID }) &&
		slices.EqualFunc(written.Valves, c.Network.Valves, func(a, b physics.Valve) bool { return a.ID == b.ID })
}
