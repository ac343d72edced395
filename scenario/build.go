package scenario

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/document"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/table"
)

// Keys is a case, or a group or an element of one, in the keys and units of docs/keys.md.
//
// A value is a number, a string, a bool, a time.Time, a time.Duration (for time.step), further Keys, or a slice of
// these. A nil value leaves its key out. A key that takes a series also takes a slice of numbers, one for each
// step, or a Profile. Both are in the key's unit.
type Keys = map[string]any

// Build makes a case without a file. It has the defaults, checks, messages and overrides of Load. Tables and series
// files that it names are looked for in the working directory. The case shares no memory with the keys.
func Build(keys Keys, overrides ...string) (*Case, error) {
	l := &loader{definition: &definition{}, file: schema.Beside{Path: casefile.Name, ReadFile: table.ReadFile}}
	g := goValues{series: map[string][]float64{}, names: map[sliceIdentity]string{}}
	tree, err := g.node(casefile.Keys, reflect.ValueOf(keys), "", 0)
	if err != nil {
		return nil, err
	}
	l.given = g.series
	return l.read(tree, overrides)
}

// goValues turns a program's values into the tree that a file would give.
type goValues struct {
	// series are named by the first key that has them. Keys that share a slice share one series.
	series map[string][]float64
	names  map[sliceIdentity]string
}

type sliceIdentity struct {
	first  uintptr
	length int
}

// node converts the value of a key, which is nil if the format lacks it. The reader refuses such keys later.
func (g *goValues) node(key *schema.Key, v reflect.Value, label string, depth int) (*document.Node, error) {
	if depth > 2*document.MaxDepth {
		return nil, diag.New("lists and mappings nest deeper than the limit of %d", document.MaxDepth)
	}
	if v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer {
		return g.node(key, v.Elem(), label, depth+1)
	}
	if !v.IsValid() {
		return &document.Node{}, nil
	}
	if node := scalarNode(v); node != nil {
		return node, nil
	}
	takesSeries := key != nil && key.TakesSeries()
	profile, isProfile := v.Interface().(Profile)
	switch isList := v.Kind() == reflect.Slice || v.Kind() == reflect.Array; {
	case isProfile && profile.Series == nil:
		return scalarNode(reflect.ValueOf(profile.Scale)), nil
	case isProfile:
		return g.mapping(key, reflect.ValueOf(Keys{"series": profile.Series, "scale": profile.Scale}), label, depth)
	case isList && takesSeries:
		return g.seriesName(v, label)
	case isList:
		return g.list(key, v, label, depth)
	case v.Kind() == reflect.Map && v.Type().Key().Kind() == reflect.String:
		return g.mapping(key, v, label, depth)
	}
	return nil, diag.New("%s cannot be a %s; give a number, a string, a bool, a time, scenario.Keys or a slice", label, v.Type())
}

// scalarNode is nil for a value that is not a single one.
func scalarNode(v reflect.Value) *document.Node {
	node := &document.Node{Kind: document.Scalar}
	switch value := v.Interface().(type) {
	case time.Time:
		node.Text = value.UTC().Format(time.RFC3339)
	case fmt.Stringer: // a time.Duration, a zone, or a choice such as physics.Regulator
		node.Text = value.String()
	case time.Location:
		node.Text = value.String()
	default:
		switch {
		case v.CanFloat():
			node.Text = strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
		case v.CanInt(), v.CanUint(), v.Kind() == reflect.Bool:
			node.Text = fmt.Sprint(value)
		case v.Kind() == reflect.String:
			node.Text, node.Quoted = norm.NFC.String(strings.TrimSpace(v.String())), true
		default:
			return nil
		}
	}
	return node
}

func (g *goValues) mapping(key *schema.Key, v reflect.Value, label string, depth int) (*document.Node, error) {
	node, names := &document.Node{Kind: document.Mapping}, v.MapKeys()
	slices.SortFunc(names, func(a, b reflect.Value) int { return cmp.Compare(a.String(), b.String()) })
	for _, name := range names {
		childKey, childLabel := key.Find(name.String()), strings.TrimPrefix(label+"."+name.String(), ".")
		if key != nil && key.TakesSeries() && name.String() == "series" {
			childKey, childLabel = key, label
		}
		child, err := g.node(childKey, v.MapIndex(name), childLabel, depth+1)
		if err != nil {
			return nil, err
		}
		child.Key, node.Children = name.String(), append(node.Children, child)
	}
	return node, nil
}

func (g *goValues) list(key *schema.Key, v reflect.Value, label string, depth int) (*document.Node, error) {
	node := &document.Node{Kind: document.List}
	for i := range v.Len() {
		id := strconv.Itoa(i)
		if keys, ok := v.Index(i).Interface().(Keys); ok {
			if text, ok := keys["id"].(string); ok {
				id = text
			}
		}
		item, err := g.node(key, v.Index(i), label+"."+id, depth+1)
		if err != nil {
			return nil, err
		}
		node.Children = append(node.Children, item)
	}
	return node, nil
}

// seriesName keeps a slice of numbers as a series, and gives the name by which the case refers to it.
func (g *goValues) seriesName(v reflect.Value, label string) (*document.Node, error) {
	var identity sliceIdentity
	if v.Kind() == reflect.Slice && v.Len() > 0 {
		identity = sliceIdentity{v.Pointer(), v.Len()}
		if name, shared := g.names[identity]; shared {
			return &document.Node{Kind: document.Scalar, Text: name, Quoted: true}, nil
		}
	}
	values := make([]float64, v.Len())
	for i := range values {
		item := reflect.ValueOf(v.Index(i).Interface())
		switch {
		case item.CanFloat(), item.CanInt(), item.CanUint():
			values[i] = item.Convert(reflect.TypeFor[float64]()).Float()
		case item.Kind() != reflect.Bool:
			return nil, diag.New("%s: a series is a slice of numbers, and value %d is none", label, i)
		case item.Bool():
			values[i] = 1
		}
	}
	for g.series[label] != nil { // an id may look like a position
		label += "'"
	}
	g.series[label], g.names[identity] = values, label
	return &document.Node{Kind: document.Scalar, Text: label, Quoted: true}, nil
}
