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
	cuts      map[pipeEnd]*draft.Node
	setPoints []setPoint
	// temperatures are those of the junctions, in K.
	temperatures map[*draft.Node]float64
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
		cuts: map[pipeEnd]*draft.Node{}, temperatures: map[*draft.Node]float64{},
	}
	if n.Name == "net" { // the default of early versions
		n.Name = ""
	}
	n.readJunctions()
	if len(n.Nodes) == 0 && n.reader.Err() == nil {
		return nil, diag.At(n.file, 0, "the network has no junction in service")
	}
	n.readGrids()
	n.meanTemperature()
	n.readLinks()
	n.isolate()
	n.holdPressures()
	n.readFlows()
	if err := cmp.Or(n.reader.Err(), n.readFluid(tables["fluid"])); err != nil {
		return nil, err
	}
	n.LeaveUnbounded()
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

func (n *network) readJunctions() {
	for _, r := range n.rows("junction") {
		if !n.inService(r) {
			r.Declare(nil)
			continue
		}
		node := &draft.Node{ID: id(r), Elevation: r.NumberOr("height_m", 0)}
		if !(draft.AirPressure(node.Elevation) > 0) {
			r.Refuse("has a height of %v m, above the atmosphere", node.Elevation)
		}
		r.Declare(node)
		n.Nodes, n.junctions[r.ID] = append(n.Nodes, node), node
		n.temperatures[node] = r.Positive("tfluid_k", r.Number("tfluid_k"))
	}
	n.Assumed.Add("Pressures are absolute: the gauge pressures of pandapipes plus the air pressure at each junction's height")
}

func (n *network) meanTemperature() {
	sum, coldest, warmest := 0.0, math.Inf(1), 0.0
	for _, node := range n.Nodes {
		t := n.temperatures[node]
		sum, coldest, warmest = sum+t, min(coldest, t), max(warmest, t)
	}
	if n.Temperature = coldest; warmest > coldest {
		n.Temperature = sum / float64(len(n.Nodes))
		n.Assumed.Add("The junctions are at %.5g to %.5g K; the gas has their mean temperature throughout", coldest, warmest)
	}
}

func (n *network) readGrids() {
	for _, r := range n.rows("ext_grid") {
		node := r.Node("junction")
		if !n.inService(r) {
			continue
		}
		if node != nil && r.Has("t_k") && r.Text("type") != "p" {
			n.temperatures[node] = r.Positive("t_k", r.Number("t_k"))
		}
		switch {
		case node == nil || r.Text("type") == "t" || !r.Has("p_bar"):
			n.Dropped.About(id(r), "External grids that hold no pressure, or whose junction is out of service")
		default:
			n.setPoints = append(n.setPoints, setPoint{node: node, pressure: absolute(r, node, r.Number("p_bar"))})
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
			if node.Isolated {
				r.SkipAll()
				n.Dropped.About(id(r), "Flows at junctions that no external grid reaches, which pandapipes leaves out too")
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
	for _, valve := range n.Valves {
		total += valve.Flow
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
		n.addStorage(r, node, taken)
		return
	case taken < 0 || taken == 0 && r.Kind == "source":
		n.Supplies = append(n.Supplies, &draft.Supply{ID: id(r), Node: node, FlowMax: draft.Value{rate}, MustFlow: true})
	default:
		n.Demands = append(n.Demands, &draft.Demand{ID: id(r), Node: node, Flow: draft.Value{rate}})
	}
	if r.Kind == "mass_storage" {
		n.Assumed.About(id(r), "Mass storages without a capacity are steady flows")
	}
}

func (n *network) addStorage(r *draft.Record, node *draft.Node, taken float64) {
	least := r.NumberOr("min_m_stored_kg", 0)
	store := &draft.Storage{
		ID: id(r), Node: node, Capacity: r.Number("max_m_stored_kg"), Min: least, Initial: r.NumberOr("init_m_stored_kg", least),
		Inject: math.Abs(taken), Withdraw: math.Abs(taken), FlowFixed: taken, HasFlowFixed: true,
	}
	n.Storages = append(n.Storages, store)
	if last := store.Initial + taken*n.Step.Seconds()*float64(n.Steps); last < store.Min || last > store.Capacity {
		n.Dropped.About(store.ID, "The flow of storages after they are full or empty, which happens within the run; a pipeflow ignores their stock")
	}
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

// readFriction reads a model's name, or the object of newer versions as Python prints it: "Colebrook(tolerance=...)".
func (n *network) readFriction() {
	options, _ := unwrap(n.tables["user_pf_options"]).(object)
	model := text(options["friction_model"])
	if envelope, ok := options["friction_model"].(object); ok {
		model = cmp.Or(text(envelope["_class"]), model)
	}
	name, _, _ := strings.Cut(model, "(")
	n.Friction = map[string]string{
		"": "nikuradse-laminar", "nikuradse": "nikuradse-laminar", "colebrook": "colebrook", "swameejain": "swamee-jain",
	}[strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name))]
	switch {
	case n.Friction == "":
		n.Friction = "colebrook"
		n.Dropped.Add("The friction model %.60q; Colebrook-White is used instead", name)
	case model == "":
		n.Assumed.Add("The file names no friction model. Unless physics.friction is set, it is pandapipes' default: Nikuradse plus 64/Re")
	case n.Friction != "nikuradse-laminar":
		n.Assumed.Add("Friction is %s, as the file asks, but laminar below a Reynolds number of 2,000, where that of pandapipes is not", n.Friction)
	}
}

func (n *network) listOtherTables() {
	for _, name := range slices.Sorted(maps.Keys(n.tables)) {
		if rows, _ := field(n.tables[name], "data").([]any); len(rows) > 0 {
			n.Dropped.About(name, "Tables")
		}
	}
}
