// Package matgas reads the "matgas" tables of GasModels.jl, and the CSV of values over time that goes with them.
package matgas

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

var junctionTable = regexp.MustCompile(`(?m)^[\s\xa0]*\w+\.junction[\s\xa0]*=`)

// Recognises says whether a text is a matgas network or a series for one.
func Recognises(text string) bool { return isNetwork(text) || isSeries(text) }

func isNetwork(text string) bool {
	return strings.Contains(text, ".junction") && junctionTable.MatchString(text)
}

// network is a conversion under way.
type network struct {
	*draft.Case
	file   string
	reader draft.Reader
	// tables are those not read yet.
	tables []*matrix
	// si converts the network's own numbers, and us those of a series in US units.
	si, us  scales
	english bool
	// offtake is the most that all deliveries and storages can take, in kg/s.
	offtake float64
	series  map[seriesKey]*samples
	// known are the rows that a series may name.
	known map[seriesKey]bool
}

// scales turn the file's numbers into SI.
type scales struct {
	pressure, length, diameter, flow, mass, power float64
}

var metric = scales{1, 1, 1, 1, 1, 1}

// Read converts one network, with any files of series.
func Read(files []draft.File) (*draft.Case, error) {
	at := slices.IndexFunc(files, func(file draft.File) bool { return isNetwork(file.Text) })
	if at < 0 {
		return nil, diag.At(files[0].Name, 0, "this is a series for a matgas network; name the .m file too")
	}
	s, err := parse(files[at])
	if err != nil {
		return nil, err
	}
	n := &network{
		Case: draft.New(s.name, "matgas"), file: files[at].Name, tables: s.tables,
		series: map[seriesKey]*samples{}, known: map[seriesKey]bool{},
	}
	if old := slices.IndexFunc(s.tables, func(m *matrix) bool { return m.name == "producer" || m.name == "consumer" }); old >= 0 {
		return nil, diag.At(n.file, s.tables[old].line, "the table %s belongs to GasModels' early format, whose columns differ; "+
			"use the matgas form of the network, with receipt and delivery tables", s.tables[old].name)
	}
	settings := n.reader.Record(n.file, 0, "mgc", "")
	for name, value := range s.settings {
		settings.Set(name, value)
	}
	n.readSettings(settings)
	if err := n.readSeries(slices.Delete(slices.Clone(files), at, at+1)); err != nil {
		return nil, err
	}
	n.readJunctions()
	if len(n.Nodes) == 0 && n.reader.Err() == nil {
		return nil, diag.At(n.file, 0, "the network has no junction in service")
	}
	n.readFlows()
	n.readLinks()
	n.AssumePrices()
	for _, table := range n.tables {
		if strings.HasPrefix(table.name, "ne_") {
			n.Dropped.About(table.name, "Candidates for expansion, which are not built")
		} else if len(table.rows) > 0 {
			n.Dropped.About(table.name, "Tables")
		}
	}
	n.listUnusedSeries()
	return n.reader.Finish(n.Case)
}

func (n *network) readSettings(r *draft.Record) {
	const airMolarMass = 0.02896
	setting := func(name string, absent float64) float64 {
		if !r.Has(name) {
			n.Assumed.Add("The file has no %s, so it is %v as in GasModels", name, absent)
		}
		return r.Positive(name, r.NumberOr(name, absent))
	}
	n.Temperature = setting("temperature", 288.706)
	gas := &draft.Gas{HeatCapacityRatio: setting("specific_heat_capacity_ratio", 1.4), Viscosity: draft.NaturalGasViscosity}
	if r.Has("gas_molar_mass") {
		gas.MolarMass = setting("gas_molar_mass", 0)
	} else {
		gas.MolarMass = airMolarMass * setting("gas_specific_gravity", 0.6)
	}
	gas.NormalDensity = gas.MolarMass / draft.NormalMolarVolume
	idealSquare := draft.GasConstant * n.Temperature / gas.MolarMass
	if r.Has("sound_speed") {
		gas.Z = math.Pow(setting("sound_speed", 0), 2) / idealSquare
		n.Assumed.Add("Z is the constant that gives the file's sound speed: a² = Z Rs T")
		r.Skip("compressibility_factor", "R")
	} else {
		gas.Z = r.Positive("R", r.NumberOr("R", draft.GasConstant)) / draft.GasConstant
		if z := r.NumberOr("compressibility_factor", 1); z != 1 {
			n.Assumed.Add("The file has no sound_speed. GasModels then takes that of an ideal gas, so Z is 1 and not the "+
				"compressibility_factor; --set gas.z=%v uses that", z)
		}
	}
	n.Gas = gas

	// GasModels measures a standard cubic foot at one atmosphere and the temperature of the gas.
	const cubicFoot = 0.028316846592
	standard := 1e6 * cubicFoot * draft.Atmosphere / (draft.GasConstant * n.Temperature) *
		airMolarMass * r.NumberOr("gas_specific_gravity", gas.MolarMass/airMolarMass)
	n.us = scales{pressure: 6894.757293168, length: 1609.344, diameter: 0.0254, flow: standard / 86400, mass: standard, power: 745.699872}

	units := strings.ToLower(r.Text("units"))
	n.si, n.english = metric, units == "usc"
	switch perUnit := cmp.Or(r.Text("is_per_unit"), r.Text("per_unit")); {
	case units != "si" && units != "usc":
		r.Refuse("must say which units it is in: set mgc.units to 'si' or 'usc'")
	case perUnit == "1" || perUnit == "true":
		sound := math.Sqrt(gas.Z * idealSquare)
		n.si.pressure, n.si.length = r.Positive("base_pressure", r.Number("base_pressure")), r.Positive("base_length", r.Number("base_length"))
		n.si.flow = r.Positive("base_flow", r.NumberOr("base_flow", n.si.pressure/sound))
		n.si.mass, n.si.power = n.si.flow*n.si.length/sound, n.si.flow
	case n.english:
		n.si = n.us
		n.Assumed.Add("US units are psi (absolute), miles, inches, hp, and MMscf at one atmosphere and the temperature of the gas")
	}
	r.Skip("base_pressure", "base_length", "base_flow")
}

func (n *network) take(name string) *matrix {
	at := slices.IndexFunc(n.tables, func(m *matrix) bool { return m.name == name })
	if at < 0 {
		return &matrix{}
	}
	table := n.tables[at]
	n.tables = slices.Delete(n.tables, at, at+1)
	return table
}

// rows reads a table, with the further columns that a table NAME_data gives it row by row.
func (n *network) rows(name string) []*draft.Record {
	table, extension := n.take(name), n.take(name+"_data")
	n.nameColumns(table)
	if len(extension.rows) > 0 && len(extension.rows) != len(table.rows) {
		n.reader.Record(n.file, extension.line, "table", extension.name).Refuse("has %d rows, but %s has %d; they must match",
			len(extension.rows), name, len(table.rows))
		return nil
	}
	records := make([]*draft.Record, len(table.rows))
	for i, row := range table.rows {
		r := n.reader.Record(n.file, row.line, name, row.cells[max(slices.Index(table.columns[:min(len(table.columns), len(row.cells))], "id"), 0)])
		fill(r, table.columns, row.cells)
		if len(extension.rows) > 0 {
			fill(r, extension.columns, extension.rows[i].cells)
		}
		r.Skip("id")
		n.known[seriesKey{table: name, id: r.ID}] = true
		records[i] = r
	}
	return records
}

// nameColumns settles a table's columns. GasModels goes by position unless the names are marked %column_names%, and
// its own files have other names above the leading columns, such as f_junction.
func (n *network) nameColumns(table *matrix) {
	usual := strings.Fields(usualColumns[table.name])
	if table.columns == nil {
		table.columns = usual
	}
	for i, name := range usual[:min(slices.Index(usual, "status")+1, len(table.columns))] {
		switch given := table.columns[i]; {
		case given == name:
		case !slices.Contains(usual, given) && !slices.Contains(table.columns, name) && (!table.marked || strings.HasSuffix(given, "_junction")):
			table.columns[i] = name
			n.Assumed.About(table.name+"."+given+" as "+name, "Columns were read by their position, as in GasModels")
		case !table.marked:
			n.Assumed.About(table.name, "Tables were read by the names above them, although GasModels goes by position")
		}
	}
}

func fill(r *draft.Record, columns, cells []string) {
	const noLimit = "1e100"
	for i, cell := range cells {
		switch strings.ToLower(cell) {
		case "inf":
			cell = noLimit
		case "-inf":
			cell = "-" + noLimit
		case "nan":
			cell = ""
		}
		if i < len(columns) {
			r.Set(columns[i], cell)
		} else {
			r.Set(fmt.Sprint("column ", i+1), cell)
		}
	}
}

func (n *network) inService(r *draft.Record) bool {
	serves := r.NumberOr("status", 1) != 0
	if !serves {
		n.Dropped.About(r.ID, "Out of service, in table "+r.Kind)
	}
	return serves
}

func (n *network) readJunctions() {
	for _, r := range n.rows("junction") {
		if !n.inService(r) {
			r.Declare(nil)
			continue
		}
		node := &draft.Node{
			ID: r.ID, PMin: r.Number("p_min") * n.si.pressure, PMax: r.Positive("p_max", r.Number("p_max")) * n.si.pressure,
			Elevation: r.NumberOr("elevation", 0) * n.si.length,
		}
		if node.PMin > node.PMax {
			r.Refuse("has its p_min above its p_max")
		}
		n.RaiseToAtmosphere(node)
		if slack := r.NumberOr("junction_type", 0) == 1; slack && r.Number("p_nominal") == 0 {
			n.Dropped.About(r.ID, "The fixed pressure of slack junctions whose p_nominal is 0")
		} else if slack {
			node.PMin = r.Positive("p_nominal", r.Number("p_nominal")) * n.si.pressure
			node.PMax = node.PMin
			n.Assumed.About(r.ID, "Slack junctions are held at their p_nominal")
		}
		n.Locate(node, r.NumberOr("lat", 0), r.NumberOr("lon", 0))
		r.Declare(node)
		n.Nodes = append(n.Nodes, node)
	}
}
