package scenario

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/schema"
	"h2flow/internal/rng"
	"h2flow/physics"
	"h2flow/storage"
)

const howToChange = `make the change with an override to scenario.Load, Parse, Example or Build, such as ` +
	`"demands.*.lost_load_per_kg=50" or "time.steps=24"`

// CheckStorable is nil if Files gives this very case. That is not so for a struct literal, nor after an edit to any
// field but Name. The error then says what to do.
func (c *Case) CheckStorable() error {
	switch {
	case c.source == nil:
		return diag.New("a run folder keeps its case, so that must come from scenario.Load, Parse, Example or Build")
	case c.drawn:
		return diag.New("this is the Case of a Future, whose random factors cannot be stored; give the case that it was drawn from")
	case c.edited():
		return diag.New("%s was edited after the case was read, and the case stored with a run would lack the edit; %s", c.firstEdit(), howToChange)
	}
	return nil
}

// checkDrawable refuses an edit that a scenario would undo or misplace. Parameters are drawn on the written case.
// Processes and failures were worked out for its step, and find their elements by position.
func (c *Case) checkDrawable(u *uncertainty) error {
	misfit := func() error {
		if c.outagesFit() {
			return nil
		}
		return diag.New("Outages, PipeAvailable or ValveAvailable does not fit the case's elements; %s", howToChange)
	}
	if !c.edited() {
		return misfit()
	}
	sameElements := sameIDs(c.source.root.List("compressors"), c.Network.Compressors, func(e physics.Compressor) string { return e.ID }) &&
		sameIDs(c.source.root.List("supplies"), c.Supplies, func(e Supply) string { return e.ID }) &&
		sameIDs(c.source.root.List("demands"), c.Demands, func(e Demand) string { return e.ID }) &&
		sameIDs(c.source.root.List("storages"), c.Storages, func(e storage.Storage) string { return e.ID }) && c.sameFailingLinks(u)
	switch {
	case len(u.parameters) > 0, len(u.processes)+len(u.failures) > 0 && (c.Step != c.source.step || !sameElements):
		return diag.New("%s was edited after the case was read, but scenarios are drawn from the case as it was written; %s", c.firstEdit(), howToChange)
	case len(c.CompressorAvailable) != len(c.Network.Compressors):
		return diag.New("CompressorAvailable needs one profile for each compressor; or %s", howToChange)
	case c.hasShortSeries():
		return diag.New("after an edit, a series is shorter than the case's %d steps; %s", c.Steps, howToChange)
	}
	return misfit()
}

func sameIDs[T any](records []*schema.Record, elements []T, id func(T) string) bool {
	return slices.EqualFunc(records, elements, func(r *schema.Record, e T) bool { return r.Text("id") == id(e) })
}

func (c *Case) hasShortSeries() bool {
	f := newFingerprinter()
	f.of(reflect.ValueOf(*c))
	for series := range f.series {
		if series.length < c.Steps {
			return true
		}
	}
	return false
}

func (c *Case) edited() bool { return c.source != nil && c.currentFingerprint() != c.fingerprint }

// currentFingerprint hashes every exported field but Name, which is only a label. It goes by reflection, so that a
// new field is covered without a word here.
func (c *Case) currentFingerprint() uint64 {
	unnamed := *c
	unnamed.Name = ""
	return uint64(newFingerprinter().of(reflect.ValueOf(unnamed)))
}

// fingerprinter hashes each series once, however many profiles share it.
type fingerprinter struct{ series map[sliceIdentity]rng.Stream }

func newFingerprinter() fingerprinter { return fingerprinter{map[sliceIdentity]rng.Stream{}} }

func (f fingerprinter) of(v reflect.Value) (hash rng.Stream) {
	switch {
	case v.CanFloat():
		return hash.With(math.Float64bits(v.Float()))
	case v.CanInt():
		return hash.With(uint64(v.Int()))
	case v.CanUint():
		return hash.With(v.Uint())
	case v.Kind() == reflect.String:
		return rng.Named(v.String())
	case v.Kind() == reflect.Struct:
		return f.ofStruct(v)
	case v.IsZero():
		return hash
	case v.Kind() == reflect.Pointer:
		return f.of(v.Elem())
	case v.Kind() == reflect.Slice, v.Kind() == reflect.Array:
		for i := range v.Len() {
			hash = hash.With(uint64(f.of(v.Index(i))))
		}
		return hash
	}
	return hash.With(1) // true
}

func (f fingerprinter) ofStruct(v reflect.Value) (hash rng.Stream) {
	switch v.Type() {
	case reflect.TypeFor[time.Time]():
		return hash.With(uint64(v.Interface().(time.Time).UnixNano()))
	case reflect.TypeFor[Profile]():
		profile := v.Interface().(Profile)
		return f.ofSeries(profile.Series).With(math.Float64bits(profile.Scale))
	case reflect.TypeFor[physics.Gas](): // its temperature and its law are not fields
		gas := v.Interface().(physics.Gas)
		z, slope := gas.Z(0)
		hash = f.of(reflect.ValueOf([]float64{gas.Temperature(), z, slope}))
	}
	for i := range v.NumField() {
		if field := v.Field(i); field.CanInterface() {
			hash = hash.With(uint64(f.of(field)))
		}
	}
	return hash
}

func (f fingerprinter) ofSeries(series []float64) rng.Stream {
	if series == nil {
		return 0
	}
	identity := sliceIdentity{reflect.ValueOf(series).Pointer(), len(series)}
	hash, known := f.series[identity]
	if !known {
		for _, x := range series {
			hash = hash.With(math.Float64bits(x))
		}
		f.series[identity] = hash
	}
	return hash
}

// firstEdit names the first field that differs from the written case, as in Demands[0].LostLoad.
func (c *Case) firstEdit() string {
	written := c.source.assemble(nil)
	written.Name = c.Name
	path, differs := newFingerprinter().firstDifference(reflect.ValueOf(*c), reflect.ValueOf(*written))
	if !differs {
		return "a value of a Series" // which the written case shares
	}
	return path[1:]
}

func (f fingerprinter) firstDifference(a, b reflect.Value) (path string, differs bool) {
	if f.of(a) == f.of(b) {
		return "", false
	}
	switch {
	case a.Kind() == reflect.Struct:
		for i := range a.NumField() {
			if !a.Field(i).CanInterface() {
				continue
			}
			if rest, differs := f.firstDifference(a.Field(i), b.Field(i)); differs {
				return "." + a.Type().Field(i).Name + rest, true
			}
		}
	case a.Kind() == reflect.Slice && a.Len() == b.Len():
		for i := range a.Len() {
			if rest, differs := f.firstDifference(a.Index(i), b.Index(i)); differs {
				return fmt.Sprintf("[%d]%s", i, rest), true
			}
		}
	}
	return "", true
}
