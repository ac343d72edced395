package scenario

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"h2flow/physics"
)

// editEach changes every exported value below v in turn, and puts it back after the call.
func editEach(v reflect.Value, path string, edited func(path string)) {
	before := reflect.New(v.Type()).Elem()
	before.Set(v)
	switch {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(0, 0)))
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				editEach(value, path+"."+field.Name, edited)
			}
		}
		return
	case (v.Kind() == reflect.Slice || v.Kind() == reflect.Pointer) && v.IsNil():
		return
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			editEach(v.Index(i), fmt.Sprintf("%s[%d]", path, i), edited)
		}
		v.SetZero()
	case v.Kind() == reflect.Pointer:
		editEach(v.Elem(), path, edited)
		v.SetZero()
	case v.CanFloat():
		v.SetFloat(0.123456)
	case v.CanInt():
		v.SetInt(v.Int() + 1)
	case v.CanUint():
		v.SetUint(v.Uint() + 1)
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	default:
		v.SetString(v.String() + "x")
	}
	if !reflect.DeepEqual(v.Interface(), before.Interface()) {
		edited(path)
	}
	v.Set(before)
}

func TestAnEditToAnyFieldIsRefusedWhereItWouldBeLost(t *testing.T) {
	c := mustLoad(t, everyKey)
	hash, edits := c.Hash(), 0
	editEach(reflect.ValueOf(c).Elem(), "", func(path string) {
		if path == ".Name" {
			return
		}
		edits++
		_, drawErr := c.Future(1, 1)
		for _, err := range []error{c.CheckStorable(), drawErr} {
			if err == nil || !strings.Contains(err.Error(), "override") {
				t.Fatalf("%s: got %v", path, err)
			}
			if named, _, _ := strings.Cut(err.Error(), " was edited"); !strings.HasPrefix(path[1:], named) && !strings.Contains(path, "Series[") {
				t.Errorf("%s: got %v", path, err)
			}
		}
		if c.Hash() == hash {
			t.Errorf("%s: the hash is the same", path)
		}
	})
	if err := c.CheckStorable(); err != nil || edits < 150 {
		t.Errorf("after %d edits that were undone: %v", edits, err)
	}
	if mustDraw(t, c, 1, 1).Case.CheckStorable() == nil {
		t.Error("a drawn case passed for the written one")
	}
	c = lineWith(t)
	if c.Network.Gas = physics.LinearGas(c.Network.Gas.Temperature(), 1, 0); c.CheckStorable() == nil {
		t.Error("another law of the gas went unnoticed")
	}
}

func TestANewNameIsStoredAndDrawn(t *testing.T) {
	c := mustLoad(t, everyKey)
	c.Name = "variant"
	expect(t, "name", []any{c.CheckStorable(), mustLoad(t, writeFiles(t, c.Files())).Name, mustDraw(t, c, 1, 1).Case.Name}, []any{nil, "variant", "variant"})
}

func TestAnEditThatNoDrawUndoesIsKept(t *testing.T) {
	c := lineWith(t, "demands.more={node: town, flow_kg_s: 1}", "uncertainty=[{target: demands.town.flow_kg_s, normal: 0.1, correlation_h: 2}]")
	before := inputsAt(c, mustDraw(t, c, 1, 1), 2).Demand[0]
	c.Demands[0].Flow.Scale *= 3
	expect(t, "demand", inputsAt(c, mustDraw(t, c, 1, 1), 2).Demand[0], 3*before)

	slices.Reverse(c.Demands)
	f := mustDraw(t, c, 1, 0)
	expect(t, "demands", inputsAt(c, f, 2).Demand, []float64{1, 30})
	if _, err := c.Future(1, 1); err == nil {
		t.Error("a process was left to act on another demand")
	}

	other := *c
	other.ElectricityPrice, f.Case = Profile{Scale: 5}, &other
	expect(t, "prices", []float64{inputsAt(c, f, 1).ElectricityPrice, inputsAt(c, f.Forecast(0), 1).ElectricityPrice}, []float64{5, 5})

	c = mustLoad(t, everyKey)
	c.Steps++
	if _, err := c.Future(1, 0); err == nil {
		t.Error("the run may outlast its series")
	}
}
