package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"h2flow/design"
	"h2flow/internal/input/diag"
	"h2flow/internal/report/designtext"
)

func init() { commands = append(commands, designCommand) }

type designFlags struct {
	options            design.Options
	methods, overrides []string
	example, out       string
	json               bool
}

func designCommand() *cobra.Command {
	var f designFlags
	command := &cobra.Command{
		Use:   "design [FILE]",
		Short: "Size a network: its stations, and the length and diameter of its pipes",
		Long: "Size a tree of pipes at least yearly cost. The problem is not convex, so a result is the best found.\n" +
			"Without FILE or --example, it solves the example paper, or the example storage for the dynamic method.",
		Example: "  h2flow design\n  h2flow design --scenarios 100\n  h2flow design --method all\n" +
			"  h2flow design --example hydrogen --out sized && h2flow run sized/case.yaml",
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	flags := command.Flags()
	flags.StringSliceVar(&f.methods, "method", []string{string(design.Deterministic)}, "the `METHOD`: deterministic, stochastic or dynamic; name several, or all, to compare them")
	flags.IntVar(&f.options.Scenarios, "scenarios", 0, "solve `N` draws of the uncertainty; for the stochastic method, the size of its sample, or else 50")
	flags.Uint64Var(&f.options.Seed, "seed", 1, "the seed of the draws")
	flags.StringArrayVar(&f.overrides, "set", nil, "override one value of the file, as `KEY=VALUE`")
	flags.StringVar(&f.example, "example", "", "solve a built-in problem: paper, storage, hydrogen or gasnet")
	flags.StringVar(&f.out, "out", "", "write JSON, Parquet tables and a case of the design to this new `folder`")
	flags.BoolVar(&f.json, "json", false, "print JSON in place of the tables")
	return command
}

func (f *designFlags) run(command *cobra.Command, args []string) error {
	if command.Flags().Changed("scenarios") && f.options.Scenarios < 1 {
		return diag.New("--scenarios must be at least 1; leave it out to solve the file as written")
	}
	for _, method := range f.methods {
		if method == "all" {
			f.options.Methods = append(f.options.Methods, design.Deterministic, design.Stochastic, design.Dynamic)
		} else {
			f.options.Methods = append(f.options.Methods, design.Method(method))
		}
	}
	loaded, err := f.load(args)
	if err = errors.Join(err, f.checkOut()); err != nil {
		return err
	}
	result, err := loaded.Solve(command.Context(), f.options)
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		command.PrintErrln("warning:", warning)
	}
	if f.json {
		err = result.WriteJSON(command.OutOrStdout())
	} else {
		_, err = fmt.Fprint(command.OutOrStdout(), designtext.Tables(result))
	}
	if f.out == "" {
		return err
	}
	if err = errors.Join(err, result.Save(f.out)); err == nil {
		command.PrintErrf("Wrote %s. Its case.yaml is the designed network, for `h2flow run`.\n", f.out)
	}
	return err
}

func (f *designFlags) load(args []string) (*design.Problem, error) {
	switch {
	case len(args) > 0 && f.example != "":
		return nil, diag.New("give a file or --example, not both")
	case len(args) > 0:
		return design.Load(args[0], f.overrides...)
	case f.example != "":
		return design.Example(f.example, f.overrides...)
	case slices.Contains(f.options.Methods, design.Dynamic):
		return design.Example("storage", f.overrides...)
	}
	return design.Example("paper", f.overrides...)
}

// checkOut refuses, before any work is done, a folder whose files the result might replace.
func (f *designFlags) checkOut() error {
	entries, err := os.ReadDir(f.out)
	switch {
	case f.out == "" || errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return diag.New("--out cannot be used as a folder: %v", err)
	case len(entries) > 0:
		return diag.At(f.out, 0, "is not empty; give --out a new folder, or remove this one")
	}
	return nil
}
