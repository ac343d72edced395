// Command h2flow simulates, dispatches and sizes hydrogen pipeline networks.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/memory"
	"h2flow/internal/version"
)

const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

// commands holds a constructor for each subcommand; each adds its own from its file.
var commands []func() *cobra.Command

func main() {
	memory.LimitGarbage()
	os.Exit(execute())
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the program at once

	parsed := false
	root := &cobra.Command{
		Use:              "h2flow",
		Short:            "Simulate, dispatch and size hydrogen pipeline networks",
		Version:          version.Number,
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { parsed = true },
	}
	for _, command := range commands {
		root.AddCommand(explainArguments(readDecimals(command())))
	}
	chosen, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	fmt.Fprintln(os.Stderr, "h2flow:", err)
	switch {
	case !parsed:
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", chosen.CommandPath())
		return exitBadInput
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case diag.Is(err):
		return exitBadInput
	}
	return exitFailed
}

// explainArguments answers a wrong number of arguments with the command's usage, where cobra only counts them.
func explainArguments(command *cobra.Command) *cobra.Command {
	if check := command.Args; check != nil {
		command.Args = func(command *cobra.Command, args []string) error {
			switch {
			case check(command, args) == nil:
				return nil
			case len(args) == 0:
				return fmt.Errorf("an argument is missing; the usage is: h2flow %s", command.Use)
			}
			return fmt.Errorf("too many arguments (%s); the usage is: h2flow %s", strings.Join(args, ", "), command.Use)
		}
	}
	return command
}
