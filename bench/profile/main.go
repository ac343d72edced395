// Command profile runs a case on one core, with all tables written, and saves a CPU profile of that.
//
//	go run ./bench/profile [-out FILE] [-policy NAME] [-scenarios N] [-steps N] [CASE]
//
// Without CASE it runs the built-in example.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"

	"h2flow/control/policies"
	"h2flow/scenario"
	"h2flow/study"
)

var (
	out       = flag.String("out", "cpu.prof", "where to save the profile")
	policy    = flag.String("policy", "rule", "the policy to run")
	scenarios = flag.Int("scenarios", 0, "how many scenarios to draw (default: the case as written)")
	steps     = flag.Int("steps", 0, "how many steps to run (default: all)")
)

func main() {
	flag.Parse()
	runtime.GOMAXPROCS(1)
	if err := profile(); err != nil {
		fmt.Fprintln(os.Stderr, "profile:", err)
		os.Exit(1)
	}
}

func profile() error {
	file, err := os.Create(*out)
	if err != nil {
		return err
	}
	if err = pprof.StartCPUProfile(file); err == nil {
		err = run()
		pprof.StopCPUProfile()
	}
	return errors.Join(err, file.Close())
}

func load() (*scenario.Case, error) {
	var overrides []string
	if *steps > 0 {
		overrides = append(overrides, fmt.Sprint("time.steps=", *steps))
	}
	if flag.NArg() == 0 {
		return scenario.Example(overrides...)
	}
	return scenario.Load(flag.Arg(0), overrides...)
}

func run() error {
	c, err := load()
	if err != nil {
		return err
	}
	specs, err := policies.Parse([]string{*policy})
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "h2flow-profile-")
	if err != nil {
		return err
	}
	_, err = study.Run(context.Background(), study.Plan{Case: c, Out: folder, Policies: specs, Scenarios: *scenarios, Workers: 1})
	return errors.Join(err, os.RemoveAll(folder))
}
