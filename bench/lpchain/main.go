// Command lpchain runs a case, records every linear program that it solves, and times solving them again
// in order. It prints the programs and the time, for highs.py to do the same with HiGHS.
//
//	go run ./bench/lpchain [-policy NAME] [-steps N] [-repeats N] [CASE]
//
// Without CASE it runs the built-in example. Each solver of the run prints one chain:
//
//	chain ROWS COLUMNS SECONDS PIVOTS
//	entry ROW COLUMN             once for each entry; all numbers of the program start at zero
//	coefficient ENTRY VALUE 0    then, for each program, what has changed
//	cost COLUMN VALUE 0
//	column COLUMN LOWER UPPER
//	row ROW LOWER UPPER
//	solved STATUS OBJECTIVE      and what the run found
//
// STATUS is "indifferent" where the run accepted a solution short of the optimum.
package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"os"
	"sync"

	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/solver/lp"
	"h2flow/scenario"
)

func main() {
	policy := flag.String("policy", "rule", "the policy to run")
	steps := flag.Int("steps", 168, "how many steps to run")
	repeats := flag.Int("repeats", 5, "how often to time each chain")
	flag.Parse()
	chains, err := record(func() error { return run(flag.Arg(0), *policy, *steps) })
	if err == nil {
		err = write(chains, max(*repeats, 1))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "lpchain:", err)
		os.Exit(1)
	}
}

// record returns the chain of each solver that the work uses.
func record(work func() error) ([]*chain, error) {
	var (
		lock     sync.Mutex
		chains   []*chain
		bySolver = map[*lp.Solver]*chain{}
	)
	lp.Watch = func(s *lp.Solver, status lp.Status) {
		lock.Lock()
		defer lock.Unlock()
		if bySolver[s] == nil {
			bySolver[s] = newChain(s)
			chains = append(chains, bySolver[s])
		}
		bySolver[s].record(s, status)
	}
	err := work()
	lp.Watch = nil
	return chains, err
}

func load(path string) (*scenario.Case, error) {
	if path == "" {
		return scenario.Example()
	}
	return scenario.Load(path)
}

func run(path, policyName string, steps int) error {
	c, err := load(path)
	if err != nil {
		return err
	}
	specs, err := policies.Parse([]string{policyName})
	if err != nil {
		return err
	}
	policy := specs[0].New()
	future, err := c.Future(0, 0)
	if err != nil {
		return err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return err
	}
	if err := simulation.Start(context.Background(), policy); err != nil {
		return err
	}
	for step := 0; step < steps && !simulation.Done(); step++ {
		if _, err := simulation.Step(policy); err != nil {
			return err
		}
	}
	return nil
}

func write(chains []*chain, repeats int) error {
	out := bufio.NewWriter(os.Stdout)
	line := func(words ...any) { _, _ = fmt.Fprintln(out, words...) } // Flush reports any error.
	for _, c := range chains {
		elapsed, stats := c.replay(repeats)
		line("chain", c.model.Rows(), c.model.Columns(), elapsed.Seconds(), stats.Pivots)
		for _, place := range c.places {
			line("entry", place[0], place[1])
		}
		for _, next := range c.solves {
			for _, change := range next.changes {
				line(change.kind, change.index, change.low, change.high)
			}
			line("solved", next.status, next.objective)
		}
	}
	return out.Flush()
}
