// Package pandapipes reads the JSON that pandapipes.to_json writes, from version 0.1 on.
package pandapipes

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

// Recognises says whether a text may be a pandapipes network.
func Recognises(text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "{") && strings.Contains(text, "junction")
}

// network is a conversion under way.
type network struct {
	*draft.Case
	file   string
	reader draft.Reader
	// tables are those not read yet.
	tables    object
	junctions map[string]*draft.Node
	pipes     map[string]*draft.Pipe
}

// Read converts one network.
func Read(files []draft.File) (*draft.Case, error) {
	if len(files) > 1 {
		return nil, diag.At(files[1].Name, 0, "a pandapipes network is one file; import one at a time")
	}
	tables, err := parse(files[0])
	if err != nil {
		return nil, err
	}
	n := &network{
		Case: draft.New(text(tables["name"]), "pandapipes"), file: files[0].Name, tables: tables,
		junctions: map[string]*draft.Node{}, pipes: map[string]*draft.Pipe{},
	}
	if n.Name == "net" { // the default of early versions
		n.Name = ""
	}
	n.readJunctions()
	if len(n.Nodes) == 0 && n.reader.Err() == nil {
		return nil, diag.At(n.file, 0, "the network has no junction in service")
	}
	n.readGrids()
	n.readLinks()
	n.readFlows()
	if err := cmp.Or(n.reader.Err(), n.readFluid(tables["fluid"])); err != nil {
		return nil, err
	}
	n.boundPressures()
	n.readPlaces()
	n.readFriction()
	n.AssumePrices()
	n.listOtherTables()
	return n.reader.Finish(n.Case)
}

func id(r *draft.Record) string {
	r.Skip("type")
	return cmp.Or(r.Text("name"), r.Kind+"-"+r.ID)
}

func (n *network) inService(r *draft.Record) bool {
	serves := isTrue(r, "in_service")
	if !serves {
		n.Dropped.About(id(r), "Out of service, in table "+r.Kind)
	}
	return serves
}

// isTrue reads a flag that is true unless it says otherwise.
func isTrue(r *draft.Record, field string) bool {
	value := r.Text(field)
	return value != "false" && value != "0"
}

// ambient is the air pressure at a height, against which pandapipes measures.
func ambient(node *draft.Node) float64 {
	return draft.Atmosphere * math.Pow(1-0.0065*node.Elevation/288.15, 5.255)
}

func (n *network) readJunctions() {
	sum, coldest, warmest := 0.0, math.Inf(1), 0.0
	for _, r := range n.rows("junction") {
		if !n.inService(r) {
			r.Declare(nil)
			continue
		}
		node := &draft.Node{ID: id(r), Elevation: r.NumberOr("height_m", 0)}
		if !(ambient(node) > 0) {
			r.Refuse("has a height of %v m, above the atmosphere", node.Elevation)
		}
		r.Declare(node)
		n.Nodes, n.junctions[r.ID] = append(n.Nodes, node), node
		t := r.Positive("tfluid_k", r.Number("tfluid_k"))
		sum, coldest, warmest = sum+t, min(coldest, t), max(warmest, t)
	}
	if n.Temperature = coldest; warmest > coldest {
		n.Temperature = sum / float64(len(n.Nodes))
		n.Assumed.Add("The junctions are at %.5g to %.5g K; the gas has their mean temperature throughout", coldest, warmest)
	}
	n.Assumed.Add("Pressures are absolute: the gauge pressures of pandapipes plus the air pressure at each junction's height")
}

func (n *network) hold(r *draft.Record, node *draft.Node, gauge float64) {
	pressure := r.Positive("absolute pressure", gauge*draft.Bar+ambient(node))
	if node.PMax != 0 && node.PMax != pressure {
		n.Assumed.About(node.ID, "Junctions held at two pressures keep the first")
		return
	}
	node.PMin, node.PMax = pressure, pressure
}

func (n *network) readGrids() {
	for _, r := range n.rows("ext_grid") {
		node := r.Node("junction")
		switch {
		case !n.inService(r):
		case node == nil || r.Text("type") == "t" || !r.Has("p_bar"):
			n.Dropped.About(id(r), "External grids that hold no pressure, or whose junction is out of service")
		default:
			n.hold(r, node, r.Number("p_bar"))
			n.Supplies = append(n.Supplies, &draft.Supply{ID: id(r), Node: node, Balancing: true})
		}
	}
}

func (n *network) readFlows() {
	total := 0.0
	for _, table := range []string{"sink", "source", "mass_storage"} {
		for _, r := range n.rows(table) {
			node := r.Node("junction")
			if !n.inService(r) {
				continue
			}
			if node == nil {
				n.Dropped.About(id(r), "Flows at a junction that is out of service")
				continue
			}
			if !r.Has("mdot_kg_per_s") {
				n.Assumed.About(id(r), "Sinks and sources without a flow have none")
			}
			taken := r.NumberOr("mdot_kg_per_s", 0) * r.NumberOr("scaling", 1)
			if table == "source" {
				taken = -taken
			}
			total += math.Abs(taken)
			n.addFlow(r, node, taken)
		}
	}
	const reserve = 10
	for _, supply := range n.Supplies {
		if supply.Balancing {
			supply.FlowMax = draft.Value{cmp.Or(reserve*total, 1)}
			n.Assumed.Add("An external grid is a node of fixed pressure with a supply of up to %d times all other flows", reserve)
		}
	}
}

func (n *network) addFlow(r *draft.Record, node *draft.Node, taken float64) {
	rate := math.Abs(taken)
	switch {
	case r.NumberOr("max_m_stored_kg", 0) > 0:
		least := r.NumberOr("min_m_stored_kg", 0)
		n.Storages = append(n.Storages, &draft.Storage{
			ID: id(r), Node: node, Capacity: r.Number("max_m_stored_kg"), Min: least,
			Initial: r.NumberOr("init_m_stored_kg", least), Inject: rate, Withdraw: rate,
		})
		n.Assumed.About(id(r), "A mass storage's flow is its limit both ways, and the policy decides what it does")
		return
	case taken < 0 || taken == 0 && r.Kind == "source":
		n.Supplies = append(n.Supplies, &draft.Supply{ID: id(r), Node: node, FlowMax: draft.Value{rate}, FlowMin: draft.Value{rate}})
	default:
		n.Demands = append(n.Demands, &draft.Demand{ID: id(r), Node: node, Flow: draft.Value{rate}})
	}
	if r.Kind == "mass_storage" {
		n.Assumed.About(id(r), "Mass storages without a capacity are steady flows")
	}
}

func (n *network) highestPressure() float64 {
	highest := draft.Atmosphere
	for _, node := range n.Nodes {
		highest = max(highest, node.PMax)
	}
	return highest
}

// boundPressures gives bounds wide enough not to bind, since pandapipes has none.
func (n *network) boundPressures() {
	const margin = 1.5
	top := n.highestPressure()
	for _, unit := range n.Compressors {
		top = min(top*unit.RatioMax, max(top, 200*draft.Bar))
	}
	top = math.Ceil(top*margin/draft.Bar) * draft.Bar
	for _, node := range n.Nodes {
		if node.PMax == 0 {
			node.PMin, node.PMax = math.Round(ambient(node)), top
		}
	}
	n.Assumed.Add("pandapipes has no pressure bounds: a junction may lie between the air pressure and %v bar", top/draft.Bar)
}

// readPlaces keeps x and y as longitude and latitude if the pipes' lengths bear that out.
func (n *network) readPlaces() {
	const metresPerDegree = 111e3
	rows := n.rows("junction_geodata")
	places := map[*draft.Node]draft.Node{}
	for _, r := range rows {
		var place draft.Node
		if node := n.junctions[r.ID]; node != nil && r.Has("x") && r.Has("y") && place.Locate(r.Number("y"), r.Number("x")) {
			places[node] = place
		}
		r.SkipAll()
	}
	straight, laid := 0.0, 0.0
	for _, pipe := range n.Pipes {
		from, hasFrom := places[pipe.From]
		if to, hasTo := places[pipe.To]; hasFrom && hasTo {
			straight += metresPerDegree * math.Hypot(to.Lat-from.Lat, (to.Lon-from.Lon)*math.Cos(from.Lat*math.Pi/180))
			laid += pipe.Length
		}
	}
	if straight > laid/3 && straight < laid*1.2 {
		for node, place := range places {
			node.Locate(place.Lat, place.Lon)
		}
	} else if len(rows) > 0 {
		n.Dropped.Add("The junctions' coordinates, which as degrees would not fit the pipes' lengths")
	}
}

func (n *network) readFriction() {
	switch model := text(field(n.tables["user_pf_options"], "friction_model")); model {
	case "colebrook", "swamee-jain":
		n.Friction = "colebrook"
		n.Assumed.Add("Friction follows Colebrook-White, since the file asks for %s", model)
	default:
		n.Assumed.Add("Unless physics.friction is set, friction follows Nikuradse as in pandapipes, but without the 64/Re " +
			"that pandapipes adds; colebrook suits slow flows better")
	}
}

func (n *network) listOtherTables() {
	for _, name := range slices.Sorted(maps.Keys(n.tables)) {
		if rows, _ := field(n.tables[name], "data").([]any); len(rows) > 0 {
			n.Dropped.About(name, "Tables")
		}
	}
}
