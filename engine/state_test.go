package engine_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/randomnet"
	"h2flow/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestARunThatIsSavedAndRestoredAtEveryStepEqualsAnUnbrokenOne(t *testing.T) {
	cases := []*scenario.Case{must(scenario.Example("time.steps=60"))}
	for seed := range uint64(60) {
		cases = append(cases, randomnet.Hostile(seed))
	}
	for _, c := range cases {
		unbroken := must(simulate(c, 3, control.Rule{}))
		simulation := must(engine.New(must(c.Future(1, 3))))
		for step, want := range unbroken.records {
			simulation = must(engine.Restore(must(c.Future(1, 3)), must(simulation.MarshalBinary())))
			got := keep(must(simulation.Step(control.Rule{})))
			if !slices.Equal(got.Events, want.Events) {
				t.Fatalf("%s, step %d: the events are %v, want %v", c.Name, step, got.Events, want.Events)
			}
			if got.Events = want.Events; !reflect.DeepEqual(got, want) {
				t.Fatalf("%s, step %d:\n%+v, want\n%+v", c.Name, step, got, want)
			}
		}
		if simulation.Summary() != unbroken.summary {
			t.Fatalf("%s: the summary is %+v, want %+v", c.Name, simulation.Summary(), unbroken.summary)
		}
		if _, err := simulation.Step(control.Rule{}); !errors.Is(err, engine.ErrDone) {
			t.Fatalf("a step after the last gives %v", err)
		}
	}
}

// Version 0.1.0 saved the file after 20 of these steps, and its own run ended at the cost below.
func TestASimulationThatTheFirstReleaseSavedGoesOn(t *testing.T) {
	const want = 100676132.0
	saved := must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile("testdata/saved-by-0.1.0.gz")))))))
	future := must(must(scenario.Example("time.steps=48")).Future(1, 3))
	simulation := must(engine.Restore(future, saved))
	if steps := simulation.Summary().Steps; steps != 20 {
		t.Fatalf("it stands after %d steps", steps)
	}
	for !simulation.Done() {
		must(simulation.Step(control.Rule{}))
		simulation = must(engine.Restore(future, must(simulation.MarshalBinary())))
	}
	if got := simulation.Summary().TotalCost; math.Abs(got/want-1) > 1e-4 {
		t.Errorf("the total cost is %v, want %v", got, want)
	}
}

func TestRestoreRefusesWhatIsNotItsOwn(t *testing.T) {
	c := must(scenario.Example("time.steps=4"))
	own := must(c.Future(1, 3))
	saved := must(must(engine.New(own)).MarshalBinary())
	changed := slices.Clone(saved)
	changed[len(changed)/2]++
	for name, attempt := range map[string]struct {
		future *scenario.Future
		data   []byte
	}{
		"nothing":          {own, nil},
		"half":             {own, saved[:len(saved)/2]},
		"a changed byte":   {own, changed},
		"another seed":     {must(c.Future(2, 3)), saved},
		"another scenario": {must(c.Future(1, 4)), saved},
		"another case":     {must(must(scenario.Example("time.steps=4", "gas_value_per_kg=1")).Future(1, 3)), saved},
	} {
		if _, err := engine.Restore(attempt.future, attempt.data); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestAStepAllocatesNothingOnceWarm(t *testing.T) {
	const warm, measured = 1000, 500
	simulation := must(engine.New(must(must(scenario.Example()).Future(1, 1))))
	step := func() { must(simulation.Step(control.Rule{})) }
	for range warm {
		step()
	}
	if allocations := testing.AllocsPerRun(measured, step); allocations > 0 {
		t.Errorf("%v allocations a step", allocations)
	}
}

func TestAPolicysErrorEndsTheStepAndChangesNothing(t *testing.T) {
	simulation := must(engine.New(must(must(scenario.Example("time.steps=4")).Future(1, 0))))
	if _, err := simulation.Step(failing{}); !errors.Is(err, errUndecided) || simulation.Summary().Steps != 0 {
		t.Errorf("the error is %v, after %d steps", err, simulation.Summary().Steps)
	}
}

var errUndecided = errors.New("undecided")

type failing struct{ control.Rule }

func (failing) Decide(*control.Observation, *control.Decision) error { return errUndecided }
