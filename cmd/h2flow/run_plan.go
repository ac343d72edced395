package main

import (
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/run/runner"
	"h2flow/scenario"
)

// caseOptions are the flags that change a case as it is loaded.
type caseOptions struct {
	steps int
	sets  []string
}

func (o *caseOptions) addFlags(cmd *cobra.Command) {
	cmd.Flags().IntVar(&o.steps, "steps", 0, "make the case `N` steps long; planners take it to end there")
	cmd.Flags().StringArrayVar(&o.sets, "set", nil, "set `KEY=VALUE` in the case, as in storages.cavern.capacity_t=400; may be repeated")
}

// load reads the case that the arguments name, or the built-in example. For a run folder it also gives the run.
func (o *caseOptions) load(cmd *cobra.Command, args []string) (c *scenario.Case, source *runfolder.Run, err error) {
	overrides := slices.Clone(o.sets)
	if cmd.Flags().Changed("steps") {
		if o.steps < 1 {
			return nil, nil, diag.New("--steps must be at least 1, not %d", o.steps)
		}
		overrides = append(overrides, "time.steps="+strconv.Itoa(o.steps))
	}
	if len(args) == 0 {
		c, err = scenario.Example(overrides...)
		return c, nil, err
	}
	path := args[0]
	if runfolder.Holds(path) {
		if source, err = runfolder.Open(path); err != nil {
			return nil, nil, err
		}
		if path, err = source.CasePath(); err != nil {
			return nil, nil, err
		}
	}
	c, err = scenario.Load(path, overrides...)
	return c, source, err
}

// plan turns the command line into a run. Its Out is empty if a new folder is to be made.
func (o *runOptions) plan(cmd *cobra.Command, args []string, notify func(string)) (runner.Plan, error) {
	given := cmd.Flags().Changed
	plan := runner.Plan{Out: o.out, Seed: o.seed, Tables: o.tables, Resume: o.resume, SkipBound: !o.bound, Workers: o.workers, Notify: notify}
	scenarios, scenariosErr := o.chosenScenarios(given)
	c, source, caseErr := o.load(cmd, args)
	var shardErr, policyErr error
	if given("shard") {
		plan.Shard, shardErr = parseShard(o.shard)
	}
	if source != nil {
		plan.Policies, policyErr = o.policiesOf(&source.Manifest, notify)
	} else if caseErr == nil {
		plan.Policies, policyErr = policies.ParseWithTimeout(o.policies, o.timeout)
	}
	_, tablesErr := runfolder.ChooseTables(o.tables)
	if err := errors.Join(o.checkFlags(given), scenariosErr, shardErr, tablesErr, policyErr, caseErr); err != nil {
		return plan, err
	}
	if given("work") {
		if err := json.Unmarshal([]byte(o.work), &plan.Share); err != nil {
			return plan, diag.New("--work: %v", err)
		}
	}
	if source != nil && !given("seed") {
		plan.Seed = source.Manifest.Seed
	}
	inPlace := source != nil && (o.resume || given("shard")) && (sameFolder(o.out, source.Dir) || o.resume && o.out == "")
	if inPlace {
		if plan.Out = source.Dir; !given("tables") {
			plan.Tables = source.Manifest.Tables
		}
	}
	if plan.Out == "" && o.resume {
		return plan, diag.New("--resume needs a run to resume: give its folder as --out, or in place of the case")
	}
	plan.Case, plan.Scenarios = c, runfolder.Work{}
	for _, spec := range plan.Policies {
		if plan.Scenarios[spec.Name] = scenarios; inPlace && !given("scenarios") && !given("only") {
			plan.Scenarios[spec.Name] = plannedScenarios(&source.Manifest, spec.Name)
		}
	}
	for _, warning := range c.Warnings() {
		notify("warning: " + warning)
	}
	if scenarios.Minus(runfolder.Range(0, 0)).Len() > 0 && !c.Uncertain() {
		notify("warning: the case has no uncertainty and no failures, so all its scenarios are the same")
	}
	return plan, nil
}

func (o *runOptions) checkFlags(given func(string) bool) (err error) {
	refuse := func(wrong bool, format string, args ...any) {
		if wrong {
			err = errors.Join(err, diag.New(format, args...))
		}
	}
	refuse(given("workers") && o.workers < 1, "--workers must be at least 1, not %d", o.workers)
	refuse(o.timeout < 0, "--policy-timeout must not be negative; 0 means no limit")
	refuse(given("out") && o.out == "", "--out names no folder")
	refuse(given("log") && o.log == "", "--log names no file")
	refuse(o.log != "-" && isOtherFile(o.log), "--log: %s exists and is not an event log; choose another name", o.log)
	refuse(given("tables") && len(o.tables) == 0, "--tables names no table; for the fewest, give --tables summary")
	return err
}

func (o *runOptions) chosenScenarios(given func(string) bool) (runfolder.Set, error) {
	if given("scenarios") && o.scenarios < 1 {
		return runfolder.Set{}, diag.New("--scenarios must be at least 1, not %d; without it, scenario 0 runs", o.scenarios)
	}
	if !given("only") {
		return runner.FirstScenarios(o.scenarios)
	}
	only, err := runfolder.ParseSet(o.only)
	if err != nil {
		return only, diag.New("--only: %v", err)
	}
	if only.Len() > runner.MostScenarios {
		return only, diag.New("--only names more than %d scenarios", runner.MostScenarios)
	}
	return only, nil
}

func plannedScenarios(manifest *runfolder.Manifest, policy string) runfolder.Set {
	if planned := manifest.Planned(policy); planned != nil {
		return planned.Scenarios
	}
	return manifest.AllScenarios()
}

func parseShard(text string) (shard runner.Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	shard.Index, _ = strconv.Atoi(index) // zero is refused below
	shard.Count, _ = strconv.Atoi(count)
	if shard.Index < 1 || shard.Index > shard.Count {
		return shard, diag.New("--shard %q: write I/N with I from 1 to N, as in 2/8", text)
	}
	return shard, nil
}

func sameFolder(a, b string) bool {
	first, err1 := os.Stat(a)
	second, err2 := os.Stat(b)
	return err1 == nil && err2 == nil && os.SameFile(first, second)
}
