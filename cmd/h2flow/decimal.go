package main

import (
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

var padding = regexp.MustCompile(`^([+-]?)0[0_]*([0-9])`)

// decimal is a flag for a whole number that drops leading zeros. Job arrays pad their numbers with them, and the
// flag library would read 010 as octal.
type decimal struct{ pflag.Value }

func (d decimal) Set(text string) error { return d.Value.Set(padding.ReplaceAllString(text, "$1$2")) }

var wholeNumberType = regexp.MustCompile(`^u?int[0-9]*$`)

// readDecimals makes all of a command's whole numbers decimal.
func readDecimals(command *cobra.Command) *cobra.Command {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if wholeNumberType.MatchString(flag.Value.Type()) {
			flag.Value = decimal{flag.Value}
		}
	})
	return command
}
