package draft

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// NumberRepeats makes the ids of each section unique: the second "K1" becomes "K1-2".
func (c *Case) NumberRepeats() {
	renumber(c, c.Nodes, func(n *Node) *string { return &n.ID })
	renumber(c, c.Pipes, func(p *Pipe) *string { return &p.ID })
	renumber(c, c.Compressors, func(u *Compressor) *string { return &u.ID })
	renumber(c, c.Valves, func(v *Valve) *string { return &v.ID })
	renumber(c, c.Supplies, func(s *Supply) *string { return &s.ID })
	renumber(c, c.Demands, func(d *Demand) *string { return &d.ID })
	renumber(c, c.Storages, func(s *Storage) *string { return &s.ID })
}

func renumber[E any](c *Case, elements []E, idOf func(E) *string) {
	taken, count := map[string]bool{}, map[string]int{}
	for _, element := range elements {
		id := idOf(element)
		*id = OneLine(*id)
		taken[*id] = true
	}
	for _, element := range elements {
		id := idOf(element)
		name := *id
		if count[name]++; count[name] == 1 {
			continue
		}
		for taken[fmt.Sprintf("%s-%d", name, count[name])] {
			count[name]++
		}
		*id = fmt.Sprintf("%s-%d", name, count[name])
		taken[*id] = true
		c.Assumed.About("", `Names that repeat were numbered: the second "x" is "x-2"`)
	}
}

// OneLine keeps a source's text from breaking out of a comment or a message.
func OneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF }), " ")
}

// Write gives the case as YAML and, if any value changes with time, its series as CSV to be stored under seriesFile.
func (c *Case) Write(seriesFile string) (text, series []byte) {
	var body, head writer
	section(&body, "nodes", c.Nodes, (*writer).node)
	section(&body, "pipes", c.Pipes, (*writer).pipe)
	section(&body, "compressors", c.Compressors, (*writer).compressor)
	section(&body, "valves", c.Valves, (*writer).valve)
	section(&body, "supplies", c.Supplies, (*writer).supply)
	section(&body, "demands", c.Demands, (*writer).demand)
	section(&body, "storages", c.Storages, (*writer).storage)

	head.printf("format: 1\nname: %s\n", scalar(OneLine(c.Name)))
	head.printf("time: {start: %s, step: %s, steps: %d}\n", c.Start.Format(time.RFC3339), shortDuration(c.Step), c.Steps)
	head.printf("gas: {temperature_c: %s", decimal(c.Temperature-ZeroCelsius))
	if gas := c.Gas; gas != nil {
		head.number("molar_mass_g_mol", gas.MolarMass*1e3)
		head.number("z", gas.Z)
		head.optional("z_slope_per_bar", gas.ZSlope*Bar)
		head.optional("heat_capacity_ratio", gas.HeatCapacityRatio)
		head.optional("lhv_mj_kg", gas.LHV/1e6)
		head.optional("hhv_mj_kg", gas.HHV/1e6)
		head.optional("viscosity_pa_s", gas.Viscosity)
	}
	head.printf("}\n")
	if c.Friction != "" {
		head.printf("physics: {friction: %s}\n", c.Friction)
	}
	if len(body.columns) > 0 {
		head.printf("series: [%s]\n", scalar(seriesFile))
		series = body.series(c)
	}
	if c.ElectricityPrice != 0 {
		head.printf("electricity_price_per_mwh: %s\n", decimal(c.ElectricityPrice))
	}
	return append(head.text, body.text...), series
}

type writer struct {
	text    []byte
	names   []string
	columns []Value
}

func section[E any](w *writer, name string, elements []E, write func(*writer, E)) {
	if len(elements) > 0 {
		w.printf("\n%s:\n", name)
	}
	for _, element := range elements {
		write(w, element)
		w.printf("}\n")
	}
}

func (w *writer) node(n *Node) {
	w.begin(n.ID)
	w.number("p_min_bar", n.PMin/Bar)
	w.number("p_max_bar", n.PMax/Bar)
	w.optional("elevation_m", n.Elevation)
	if n.Lat != 0 || n.Lon != 0 {
		w.number("lat", n.Lat)
		w.number("lon", n.Lon)
	}
}

func (w *writer) pipe(p *Pipe) {
	w.link(p.Link)
	w.number("length_km", p.Length/1e3)
	w.number("diameter_mm", p.Diameter*1e3)
	w.optional("roughness_mm", p.Roughness*1e3)
	w.optional("friction_factor", p.FrictionFactor)
	w.optional("loss_coefficient", p.LossCoefficient)
	if p.OneWay {
		w.printf(", one_way: true")
	}
}

func (w *writer) compressor(u *Compressor) {
	w.link(u.Link)
	if u.FixedRatio {
		w.number("ratio_fixed", u.RatioMax)
	} else {
		w.number("ratio_max", u.RatioMax)
	}
	w.optional("power_max_mw", u.PowerMax/1e6)
	w.optional("flow_min_kg_s", u.FlowMin)
	w.optional("flow_max_kg_s", u.FlowMax)
	w.optional("efficiency", u.Efficiency)
	if u.ClosedWhenOff {
		w.printf(", when_off: closed")
	}
	if u.InitiallyOn {
		w.printf(", initially_on: true")
	}
	if u.Unavailable {
		w.printf(", available: 0")
	}
}

func (w *writer) valve(v *Valve) {
	w.link(v.Link)
	w.printf(", kind: %s", v.Kind)
	if v.Kind == FlowControl {
		w.number("flow_kg_s", v.Flow)
	}
	if v.Kind == Regulator || v.Kind == Resistor {
		w.optional("drop_min_bar", v.DropMin/Bar)
		w.optional("drop_max_bar", v.DropMax/Bar)
		w.optional("drag", v.Drag)
		w.optional("diameter_mm", v.Diameter*1e3)
	}
}

func (w *writer) supply(s *Supply) {
	w.at(s.ID, s.Node)
	w.value("flow_max_kg_s", s.ID, s.FlowMax)
	if s.MustFlow {
		w.printf(", must_flow: true")
	}
	if s.FlowMin.Peak() > 0 {
		w.value("flow_min_kg_s", s.ID, s.FlowMin)
	}
	if slices.ContainsFunc(s.Price, func(price float64) bool { return price != 0 }) {
		w.value("price_per_kg", s.ID, s.Price)
	}
}

func (w *writer) demand(d *Demand) {
	w.at(d.ID, d.Node)
	w.value("flow_kg_s", d.ID, d.Flow)
	w.optional("lost_load_per_kg", d.LostLoad)
}

func (w *writer) storage(s *Storage) {
	w.at(s.ID, s.Node)
	w.number("capacity_kg", s.Capacity)
	w.optional("min_kg", s.Min)
	w.number("initial_kg", s.Initial)
	w.number("inject_max_kg_s", s.Inject)
	w.number("withdraw_max_kg_s", s.Withdraw)
	if s.HasFlowFixed {
		w.number("flow_fixed_kg_s", s.FlowFixed)
	}
}

func (w *writer) printf(format string, args ...any) { w.text = fmt.Appendf(w.text, format, args...) }

func (w *writer) begin(id string) { w.printf("  - {id: %s", scalar(id)) }

func (w *writer) link(l Link) {
	w.begin(l.ID)
	w.printf(", from: %s, to: %s", scalar(l.From.ID), scalar(l.To.ID))
}

func (w *writer) at(id string, node *Node) {
	w.begin(id)
	w.printf(", node: %s", scalar(node.ID))
}

func (w *writer) number(key string, value float64) { w.printf(", %s: %s", key, decimal(value)) }

func (w *writer) optional(key string, value float64) {
	if value != 0 {
		w.number(key, value)
	}
}

// value writes a constant as a number, and anything else as a column of the series. Its name begins with a letter
// of ours, so that a spreadsheet takes no id for a formula.
func (w *writer) value(key, id string, v Value) {
	if len(v) == 0 || slices.Min(v) == v.Peak() {
		w.number(key, v.Peak())
		return
	}
	name := key + " of " + id
	w.names, w.columns = append(w.names, name), append(w.columns, v)
	w.printf(", %s: %s", key, scalar(name))
}

func (w *writer) series(c *Case) []byte {
	var text bytes.Buffer
	out := csv.NewWriter(&text)
	_ = out.Write(append([]string{"time"}, w.names...)) // a Buffer takes everything
	for row := range w.columns[0] {
		cells := []string{c.Start.Add(time.Duration(row) * c.Interval).Format(time.RFC3339)}
		for _, column := range w.columns {
			cells = append(cells, decimal(column[row]))
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return text.Bytes()
}

// decimal keeps twelve digits, which hides the noise of converting units. It writes no exponent, which YAML 1.1
// readers take for text.
func decimal(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 11, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

var (
	plainScalar = regexp.MustCompile(`^\pL[\pL\d_. -]*$`)
	yamlWord    = regexp.MustCompile(`^(?i:y|n|yes|no|on|off|true|false|null)$`)
)

func scalar(text string) string {
	if plainScalar.MatchString(text) && !yamlWord.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}

func shortDuration(d time.Duration) string {
	switch {
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	}
	return fmt.Sprintf("%ds", d/time.Second)
}
