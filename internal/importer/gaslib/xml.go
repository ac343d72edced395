package gaslib

import (
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

const maxDepth = 32

// element is an XML element, without its namespace.
type element struct {
	file, name, text string
	line             int
	attributes       []xml.Attr
	children         []*element
}

// parse reads a file, taking its values from a budget that all files of the import share.
func parse(file draft.File, budget *int) (*element, error) {
	if strings.Count(file.Text, "=") > *budget { // one tag's attributes are all held before it can be counted
		return nil, file.TooLarge()
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.TrimLeft(file.Text, " \t")))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	open := []*element{{}}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		var syntax *xml.SyntaxError
		switch {
		case errors.Is(err, io.EOF) && len(open[0].children) > 0:
			return open[0].children[0], nil
		case errors.As(err, &syntax):
			return nil, diag.At(file.Name, syntax.Line, "broken XML: %s", syntax.Msg)
		case err != nil:
			return nil, diag.At(file.Name, line, "broken XML: %v", err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if *budget -= max(len(token.Attr), 2); *budget < 0 {
				return nil, file.TooLarge()
			}
			if len(open) > maxDepth {
				return nil, diag.At(file.Name, line, "elements are nested past the limit of %d levels", maxDepth)
			}
			child := &element{file: file.Name, name: token.Name.Local, line: line, attributes: token.Attr}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if parent.text == "" {
				parent.text = strings.TrimSpace(string(token))
			}
		}
	}
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return strings.TrimSpace(attribute.Value)
		}
	}
	return ""
}

// under gives the children of the children with a name.
func (e *element) under(name string) []*element {
	var found []*element
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child.children...)
		}
	}
	return found
}

// record flattens an element: its attributes, and each child as "value unit" under its name and bound.
func (n *network) record(e *element, kind string) *draft.Record {
	r := n.reader.Record(e.file, e.line, kind, e.attribute("id"))
	for _, attribute := range e.attributes {
		r.Set(attribute.Name.Local, attribute.Value)
	}
	for _, child := range e.children {
		value := child.attribute("value")
		if len(child.children) > 0 {
			value = "table"
		}
		value += " " + child.attribute("unit")
		switch bound := child.attribute("bound"); bound {
		case "":
			r.Set(child.name, value)
		case "both":
			r.Set(child.name+" lower", value)
			r.Set(child.name+" upper", value)
		case "lower", "upper":
			r.Set(child.name+" "+bound, value)
		default:
			r.Refuse("has the bound %q; use lower, upper or both", bound)
		}
	}
	if r.Skip("id"); r.ID == "" {
		r.Refuse("has no id; add one")
	}
	return r
}

// dimension is a kind of quantity: how its units turn into SI, and the unit of a value that names none.
type dimension struct {
	unnamed string
	units   map[string]unit
}

type unit struct{ scale, offset float64 }

var (
	pressure     = dimension{"bar", map[string]unit{"bar": {draft.Bar, 0}, "barg": {draft.Bar, draft.Atmosphere}, "Pa": {1, 0}}}
	pressureDrop = dimension{"bar", map[string]unit{"bar": {draft.Bar, 0}, "barg": {draft.Bar, 0}, "Pa": {1, 0}}}
	length       = dimension{"m", map[string]unit{"m": {1, 0}, "meter": {1, 0}, "km": {1e3, 0}, "cm": {1e-2, 0}, "mm": {1e-3, 0}}}
	temperature  = dimension{"K", map[string]unit{
		"K": {1, 0}, "Celsius": {1, draft.ZeroCelsius}, "Fahrenheit": {5.0 / 9, draft.ZeroCelsius - 32*5.0/9},
	}}
	volumeFlow = dimension{"m_cube_per_s", map[string]unit{
		"m_cube_per_s": {1, 0}, "m_cube_per_hour": {1.0 / 3600, 0}, "1000m_cube_per_hour": {1000.0 / 3600, 0},
	}}
	density       = dimension{"kg_per_m_cube", map[string]unit{"kg_per_m_cube": {1, 0}}}
	energyDensity = dimension{"MJ_per_m_cube", map[string]unit{"MJ_per_m_cube": {1e6, 0}, "kWh_per_m_cube": {3.6e6, 0}}}
	molarMass     = dimension{"kg_per_kmol", map[string]unit{"kg_per_kmol": {1e-3, 0}}}
	speed         = dimension{"per_min", map[string]unit{"per_min": {1, 0}}}
	power         = dimension{"kW", map[string]unit{"W": {1, 0}, "kW": {1e3, 0}, "MW": {1e6, 0}}}
)

// quantity reads a field that must be there, in SI.
func (n *network) quantity(r *draft.Record, field string, kind dimension) float64 {
	number, name, _ := strings.Cut(r.Text(field), " ")
	value := r.Parse(field, number)
	if name == "" {
		name = kind.unnamed
		n.Assumed.About("", "A "+field+" without a unit is in "+name)
	}
	u, known := kind.units[name]
	if !known {
		r.Refuse("has its %s in the unknown unit %q%s", field, name, diag.Suggest(name, slices.Sorted(maps.Keys(kind.units))))
	}
	return value*u.scale + u.offset
}

func (n *network) quantityOr(r *draft.Record, field string, kind dimension, absent float64) float64 {
	if !r.Has(field) {
		return absent
	}
	return n.quantity(r, field, kind)
}
