package scenario

import (
	"strings"
	"unicode"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/schema"
)

// checkElements refuses what the table of keys cannot: mistakes that take two values to see.
func (l *loader) checkElements() {
	l.checkIDs()
	l.checkReferences()
	l.checkNodes()
	l.checkPipes()
	for _, unit := range l.root.List("compressors") {
		l.checkOrder(unit, "flow_min", "flow_max")
	}
	for _, valve := range l.root.List("valves") {
		l.checkValve(valve)
	}
	for _, supply := range l.root.List("supplies") {
		l.checkSupply(supply)
	}
	for _, section := range casefile.Sections {
		for _, element := range l.root.List(section) {
			l.checkCapital(section, element)
		}
	}
	for _, store := range l.root.List("storages") {
		l.checkOrder(store, "flow_fixed", "inject_max")
		if -store.SI("flow_fixed", l.gas) > store.SI("withdraw_max", l.gas)*(1+conversionError) {
			l.Refuse(store.Place("flow_fixed"), "%s: %s withdraws more than %s", store.Label(), store.Quote("flow_fixed"), store.Quote("withdraw_max"))
		}
		l.checkOrder(store, "min", "initial")
		l.checkOrder(store, "initial", "capacity")
		if store.Has("initial_share") && store.SI("min", l.gas) > store.Number("initial_share")*store.SI("capacity", l.gas)*(1+conversionError) {
			l.Refuse(store.Place("initial_share"), "%s: %s of %s is below %s", store.Label(), store.Quote("initial_share"), store.Quote("capacity"), store.Quote("min"))
		}
	}
}

// qualified names a key with its element, as in pipes.line.length_km.
func qualified(record *schema.Record, stem string) string {
	return strings.TrimPrefix(record.Label()+"."+record.Written(stem), ".")
}

// Two values that are equal on paper may differ by this share once they are converted from different units.
const conversionError = 1e-12

func (l *loader) checkOrder(record *schema.Record, low, high string) {
	if record.Has(high) && record.SI(low, l.gas) > record.SI(high, l.gas)*(1+conversionError) {
		l.Refuse(record.Place(low), "%s: %s is above %s", record.Label(), record.Quote(low), record.Quote(high))
	}
}

func (l *loader) checkIDs() {
	const longestID = 200
	for _, section := range casefile.Sections {
		elements := l.root.List(section)
		index := make(map[string]int, len(elements))
		for i, element := range elements {
			id := element.Text("id")
			switch first, taken := index[id]; {
			case id == "":
			case taken:
				l.Refuse(element.Place("id"), "%s: the id %q is taken%s; ids are unique within a section", section, id, elements[first].Place("id").Mention(" on line %d"))
				continue
			case id == "*" || len(id) > longestID || strings.ContainsFunc(id, unicode.IsControl):
				l.Refuse(element.Place("id"), "%s: %.40q cannot be an id, which is one line of up to %d bytes and not *", section, id, longestID)
			}
			index[id] = i
		}
		if section == "nodes" {
			l.nodes = index
		}
	}
}

func (l *loader) checkReferences() {
	if len(l.nodes) == 0 {
		if !l.root.Unread("nodes") {
			l.Refuse(l.root.Place("nodes"), "nodes is empty; a case needs at least one node")
		}
		return
	}
	if _, nameless := l.nodes[""]; nameless && len(l.nodes) == 1 {
		return
	}
	var ids []string
	for _, node := range l.root.List("nodes") {
		ids = append(ids, node.Text("id"))
	}
	check := func(element *schema.Record, stem string) {
		id := element.Text(stem)
		if _, ok := l.nodes[id]; !ok && id != "" {
			if other, ok := l.sameNumber(id); ok {
				element.SetText(stem, other)
				return
			}
			l.Refuse(element.Place(stem), "%s: there is no node %q%s", qualified(element, stem), id, l.Suggest(id, ids))
		}
	}
	for _, section := range []string{"pipes", "compressors", "valves"} {
		for _, link := range l.root.List(section) {
			check(link, "from")
			check(link, "to")
			if from := link.Text("from"); from != "" && from == link.Text("to") {
				l.Refuse(link.Place("to"), "%s: from and to are both %q; a link joins two nodes", link.Label(), from)
			}
		}
	}
	for _, section := range []string{"supplies", "demands", "storages"} {
		for _, element := range l.root.List(section) {
			check(element, "node")
		}
	}
}

// sameNumber finds the node 7 for 7.0, or the reverse. A data frame writes a column of whole numbers either way.
func (l *loader) sameNumber(id string) (string, bool) {
	whole, wasFloat := strings.CutSuffix(id, ".0")
	other := whole
	if !wasFloat {
		other += ".0"
	}
	_, exists := l.nodes[other]
	return other, exists && strings.Trim(whole, "0123456789") == ""
}

// isFixed says whether a node was written with a fixed pressure.
func (d *definition) isFixed(node *schema.Record) bool {
	return !(node.SI("p_min", d.gas) < node.SI("p_max", d.gas)*(1-conversionError))
}

func (l *loader) checkNodes() {
	var with, without []*schema.Record
	for _, node := range l.root.List("nodes") {
		l.checkOrder(node, "p_min", "p_max")
		if node.Has("lat") != node.Has("lon") {
			l.Refuse(node.Place("id"), "%s: give both lat and lon, or neither", node.Label())
		}
		switch {
		case l.isFixed(node):
		case node.Has("p_initial"):
			with = append(with, node)
		default:
			without = append(without, node)
		}
	}
	if len(with) > 0 && len(without) > 0 {
		l.Refuse(without[0].Place("id"), "%s has no p_initial_bar, but %s has (%d nodes with, %d without); give it for all nodes or for none",
			without[0].Label(), with[0].Label(), len(with), len(without))
	}
}

// elements counts the elements as written, before pipes are cut.
func (d *definition) elements() (count int) {
	for _, section := range casefile.Sections {
		count += len(d.root.List(section))
	}
	return count
}

func (l *loader) checkPipes() {
	friction, elements := l.root.Group("physics").Text("friction"), float64(l.elements())
	if elements > casefile.MaxElements {
		l.Refuse(l.root.Place("nodes"), "the case has %.0f elements, past the limit of %d", elements, casefile.MaxElements)
		return
	}
	for _, pipe := range l.root.List("pipes") {
		elements += 2 * (l.segments(pipe) - 1)
		switch {
		case pipe.Has("friction_factor"):
		case friction == "power":
			l.Refuse(pipe.Place("id"), "%s: the power law needs a friction_factor on every pipe", pipe.Label())
		case strings.HasPrefix(friction, "nikuradse") && pipe.Number("roughness") == 0:
			l.Refuse(pipe.Place("roughness"), "%s: the nikuradse law gives a smooth pipe no friction; give a roughness above 0, or set physics.friction to colebrook", pipe.Label())
		case strings.HasPrefix(friction, "nikuradse") || friction == "colebrook" || friction == "swamee-jain":
			l.checkOrder(pipe, "roughness", "diameter")
		}
	}
	if physics := l.root.Group("physics"); elements > casefile.MaxElements {
		l.Refuse(physics.Place("max_segment"), "physics: %s cuts the network into %.3g elements, past the limit of %d; use longer segments",
			physics.Quote("max_segment"), elements, casefile.MaxElements)
	}
}

func (l *loader) checkValve(valve *schema.Record) {
	l.checkOrder(valve, "drop_min", "drop_max")
	switch drags := valve.Number("drag") != 0; {
	case valve.Text("kind") == "flow_control" && !valve.Has("flow"):
		l.Refuse(valve.Place("kind"), "%s: a flow_control needs flow_kg_s", valve.Label())
	case valve.Text("kind") != "resistor":
	case !valve.Has("drag") && !valve.Has("drop_min"):
		l.Refuse(valve.Place("kind"), "%s: a resistor needs drag and diameter_mm, or drop_min_bar", valve.Label())
	case drags && valve.Number("drop_min") > 0:
		l.Refuse(valve.Place("drag"), "%s: a resistor has drag or %s, not both", valve.Label(), valve.Written("drop_min"))
	case drags && !valve.Has("diameter"):
		l.Refuse(valve.Place("drag"), "%s: drag needs diameter_mm", valve.Label())
	}
}
