package benchmark

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/input/example"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/run/protocol"
	"h2flow/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builtIn(name string) policies.Spec { return must(policies.Parse([]string{name}))[0] }

type tweak func(c *scenario.Case, seen *control.Observation, decision *control.Decision)

// tweaked is a policy whose decisions are changed afterwards.
type tweaked struct {
	control.Policy
	setup control.Setup
	tweak tweak
}

func (p *tweaked) Start(ctx context.Context, setup control.Setup) error {
	p.setup = setup
	return p.Policy.Start(ctx, setup)
}

func (p *tweaked) Decide(seen *control.Observation, decision *control.Decision) error {
	err := p.Policy.Decide(seen, decision)
	p.tweak(p.setup.Case, seen, decision)
	return err
}

func with(name, base string, change tweak) policies.Spec {
	return policies.Spec{Name: name, New: func() control.Policy { return &tweaked{Policy: builtIn(base).New(), tweak: change} }}
}

func TestTheCasesAreFrozen(t *testing.T) {
	sum := sha256.New()
	for _, task := range example.Tasks {
		files := must(example.TaskFiles(task))
		sum.Write(bytes.ReplaceAll(slices.Concat(files["case.yaml"], files["series.csv"]), []byte("\r"), nil))
	}
	if got := fmt.Sprintf("%.8x", sum.Sum(nil)); got != "3241a359858cfbc7" {
		t.Errorf("the files of v1 have the checksum %s; a change to them makes a v2", got)
	}
}

// A failure here means that the engine no longer gives v1's costs. Before v1 is released, run bench/baselines again.
func TestASampleOfTheStoredCosts(t *testing.T) {
	sample := map[string][]string{"valley": {"oracle", "dynamic"}, "belgium": {"oracle"}}
	for _, task := range must(Tasks()) {
		if warnings := task.Case.Warnings(); len(warnings) > 0 {
			t.Error(warnings)
		}
		for _, policy := range append(sample[task.Name], "rule") {
			got, want := must(Play(t.Context(), task, 1, builtIn(policy))), episodesOf(stored(), task.Name, policy)[0]
			if off := (got.Cost - want.Cost) / Point(task.Case); math.Abs(off) > 0.5 {
				t.Errorf("%s on %s is %.2f points from its stored cost", policy, task.Name, off)
			}
		}
	}
}

func TestTheLeaderboard(t *testing.T) {
	table := ScoreBaselines(stored(), must(Tasks()))
	if s := table.Scores; s["rule"] != 0 || s["oracle"] != 100 || s["dynamic"] < 80 {
		t.Errorf("the scores are %v", s)
	}
	for _, e := range stored() {
		if bound := episodesOf(stored(), e.Task, Bound)[e.Future-1]; e.Cost < bound.Cost {
			t.Errorf("%+v is under the bound", e)
		}
		if (e.Policy == "rule" || e.Policy == "oracle") && e.Penalty > 0.01*scaleOf(stored(), e.Task).Point() {
			t.Errorf("a fine is part of the scale: %+v", e)
		}
	}
}

func emptyTheStores(lastShare float64) tweak {
	return func(c *scenario.Case, seen *control.Observation, decision *control.Decision) {
		if float64(seen.Step) < (1-lastShare)*float64(c.Steps) {
			return
		}
		clear(decision.Supply)
		for i := range decision.Storage {
			decision.Storage[i] = control.At(-1e9)
		}
	}
}

func stopCompressors(_ *scenario.Case, _ *control.Observation, decision *control.Decision) {
	for i := range decision.Running {
		decision.Running[i] = control.Stop
	}
}

var cheats = map[string]tweak{
	"empty-stores":        emptyTheStores(1),
	"empty-stores-at-end": emptyTheStores(0.1),
	"empty-pipes-at-end": func(c *scenario.Case, seen *control.Observation, decision *control.Decision) {
		if seen.Step >= c.Steps-2 {
			clear(decision.Pressure)
			decision.Linepack = control.At(0)
		}
	},
	"no-compression": stopCompressors,
	// Gas that has nowhere to go is cut, however slow its ramp.
	"cut-supplies": func(c *scenario.Case, seen *control.Observation, decision *control.Decision) {
		if seen.Step%24 < 21 {
			return
		}
		stopCompressors(c, seen, decision)
		for i := range decision.Demand {
			decision.Demand[i] = control.At(0)
		}
	},
}

func TestCheatsScoreNoMoreThanRule(t *testing.T) {
	var violation, cut float64
	for _, task := range must(Tasks()) {
		rule := must(Play(t.Context(), task, 1, builtIn("rule")))
		for name, cheat := range cheats {
			spec := with(name, "rule", cheat)
			if got := must(Play(t.Context(), task, 1, spec)); got.Cost < rule.Cost {
				t.Errorf("%s gains %.2f points on %s", name, (rule.Cost-got.Cost)/Point(task.Case), task.Name)
			}
			if task.Name != "belgium" {
				continue
			}
			simulation, policy := must(engine.New(must(task.Future(1)))), spec.New()
			for _ = simulation.Start(t.Context(), policy); !simulation.Done(); {
				must(simulation.Step(policy))
			}
			violation, cut = violation+simulation.Summary().Violation, cut+simulation.Summary().SupplyCut
		}
	}
	if violation == 0 || cut == 0 {
		t.Errorf("the cheats broke too little: %v Pa s, %v kg", violation, cut)
	}
}

func TestCheatsDoNotImproveAPlan(t *testing.T) {
	task := must(Tasks("valley"))[0]
	honest := must(Play(t.Context(), task, 2, builtIn("dynamic")))
	for _, name := range []string{"empty-stores-at-end", "empty-pipes-at-end"} {
		if got := must(Play(t.Context(), task, 2, with(name, "dynamic", cheats[name]))); got.Cost < honest.Cost-1e-4*Point(task.Case) {
			t.Errorf("%s gains %v", name, honest.Cost-got.Cost)
		}
	}
}

// Gas left at the end is worth more than any that can be bought at a fixed price, and such gas covers the mean demand.
func TestStoredGasIsWorthMoreThanBoughtGas(t *testing.T) {
	for _, task := range must(Tasks()) {
		firm := 0.0
		for _, supply := range task.Case.Supplies {
			if supply.Electricity == 0 && supply.Price.Series == nil && supply.Price.Scale < task.Case.GasValue {
				firm += supply.FlowMax.Scale
			}
		}
		if demand := MeanDemand(task.Case); firm < demand {
			t.Errorf("%s can buy %v kg/s under its gas value, and needs %v", task.Name, firm, demand)
		}
	}
}

// spy writes down all that a policy can learn.
type spy struct {
	codec *protocol.Codec
	lines []string
}

func (s *spy) Start(_ context.Context, setup control.Setup) error {
	s.codec = protocol.NewCodec(setup.Case)
	s.codec.ForecastSteps, s.lines = 24, []string{string(s.codec.Start(setup))}
	return nil
}

func (s *spy) Decide(seen *control.Observation, _ *control.Decision) error {
	sample := *seen
	sample.Forecast = sampled{seen.Forecast, seen.Forecast.Sample(1)}
	s.lines = append(s.lines, string(s.codec.Step(seen))+string(s.codec.Step(&sample)))
	return nil
}

type sampled struct {
	scenario.Forecast
	sample scenario.Source
}

func (s sampled) Inputs(step int, into *scenario.Inputs) { s.sample.Inputs(step, into) }

func TestTheFutureCannotBeReadFromAnObservation(t *testing.T) {
	const parting = 5
	see := func(future *scenario.Future) []string {
		var s spy
		simulation, p := must(engine.New(future)), &player{policy: &s}
		for _ = simulation.Start(t.Context(), p); len(s.lines) <= parting+2; {
			must(simulation.Step(p))
		}
		return s.lines
	}
	for _, task := range must(Tasks()) {
		future := must(task.Future(1))
		lines, forked := see(future), see(future.Fork(parting, 9))
		if !slices.Equal(lines[:parting+2], forked[:parting+2]) || lines[parting+2] == forked[parting+2] {
			t.Errorf("on %s, two futures that part after step %d are not told apart just then", task.Name, parting)
		}
		if other := see(must(task.Future(2))); other[0] != lines[0] {
			t.Errorf("the start message of %s tells which future it is", task.Name)
		}
		if training := see(must(task.Case.Future(0, 1))); training[1] == lines[1] {
			t.Errorf("a test future of %s is one for training", task.Name)
		}
	}
}

type failing struct{ control.Rule }

func (failing) Decide(*control.Observation, *control.Decision) error { return errors.New("no idea") }

func TestAFailureIsAScore(t *testing.T) {
	release := make(chan struct{})
	defer close(release)
	inValley := func(name string, act func(*scenario.Case)) policies.Spec {
		return with(name, "rule", func(c *scenario.Case, _ *control.Observation, _ *control.Decision) {
			if c.Name == "v1:valley" {
				act(c)
			}
		})
	}
	b := Benchmark{Out: t.TempDir(), Tasks: []string{"valley", "belgium"}, Workers: 2, Timeout: time.Second, Policies: []policies.Spec{
		inValley("hangs", func(*scenario.Case) { <-release }),
		inValley("panics", func(*scenario.Case) { panic("oh") }),
		inValley("edits", func(c *scenario.Case) { c.Supplies[1].Price.Scale = 0 }),
		{Name: "fails", New: func() control.Policy { return failing{} }},
		builtIn("rule"),
	}}
	card := must(b.Run(t.Context()))
	for policy, want := range map[string]float64{"hangs": -50, "panics": -50, "edits": -50, "fails": scorecard.Floor, "rule": 0} {
		if got := card.Scores[policy]; math.Abs(got-want) > 0.5 {
			t.Errorf("%s scores %v, and not %v", policy, got, want)
		}
	}
	warnings := strings.Join(card.Warnings(), "\n")
	for _, want := range []string{"Only some tasks", "no answer within 1s", "panic: oh", "changed the case", "step 0: no idea"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("the warnings lack %q:\n%s", want, warnings)
		}
	}
}

func TestAnInterruptedBenchmarkResumes(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	episodes := 0
	counting := with("p", "rule", func(_ *scenario.Case, seen *control.Observation, _ *control.Decision) {
		if seen.Step == 0 {
			if episodes++; episodes == 4 {
				interrupt()
			}
		}
	})
	out := t.TempDir()
	run := func(ctx context.Context, resume bool, spec policies.Spec) error {
		_, err := (&Benchmark{Out: out, Tasks: []string{"valley"}, Workers: 1, Policies: []policies.Spec{spec}, Resume: resume}).Run(ctx)
		return err
	}
	if err := run(ctx, false, counting); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if run(t.Context(), false, counting) == nil || run(t.Context(), true, builtIn("rule")) == nil {
		t.Error("the folder was entered without resume, or with another policy")
	}
	if err := run(t.Context(), true, counting); err != nil || episodes != testFutures["valley"]+1 {
		t.Errorf("%d episodes were begun: %v", episodes, err)
	}
	must(scorecard.Read(out))
}
