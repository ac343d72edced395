package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"h2flow/scenario"
)

func init() { commands = append(commands, checkCommand) }

func checkCommand() *cobra.Command {
	var overrides []string
	var asJSON, withKeys bool
	command := &cobra.Command{
		Use:   "check CASE",
		Short: "Check a case for mistakes, and summarise it",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			c, err := loadUnlessInterrupted(command.Context(), args[0], overrides)
			if err != nil {
				return err
			}
			if asJSON {
				return printChecked(command.OutOrStdout(), c, withKeys)
			}
			for _, warning := range c.Warnings() {
				command.PrintErrln("warning:", warning)
			}
			_, err = fmt.Fprint(command.OutOrStdout(), describeCase(c))
			return err
		},
	}
	command.Flags().StringArrayVar(&overrides, "set", nil, "override one value of the case, as `KEY=VALUE`; may be repeated")
	command.Flags().BoolVar(&asJSON, "json", false, "print what the case holds, and the warnings, as JSON")
	command.Flags().BoolVar(&withKeys, "keys", false, "add the case itself to the JSON")
	_ = command.Flags().MarkHidden("keys") // it is for the Python package
	return command
}

// loadUnlessInterrupted returns at an interrupt, which leaves the reading to end with the program.
func loadUnlessInterrupted(ctx context.Context, path string, overrides []string) (*scenario.Case, error) {
	var c *scenario.Case
	loaded := make(chan error, 1)
	go func() {
		var err error
		c, err = scenario.Load(path, overrides...)
		loaded <- err
	}()
	select {
	case err := <-loaded:
		return c, err
	case <-ctx.Done():
		return nil, fmt.Errorf("interrupted while reading %s: %w", path, ctx.Err())
	}
}

func describeCase(c *scenario.Case) string {
	network := &c.Network
	var length, volume, capacity float64
	for i := range network.Pipes {
		length += network.Pipes[i].Length
		volume += network.Pipes[i].Volume()
	}
	for _, store := range c.Storages {
		capacity += store.Capacity
	}
	var demand, supply flowRange
	for _, offtake := range c.Demands {
		demand.add(offtake.Flow)
	}
	for _, source := range c.Supplies {
		supply.add(source.FlowMax)
	}
	mode, scenarios := "with linepack", "all alike: nothing is uncertain"
	if !network.Linepack {
		mode = "steady states"
	}
	if c.Uncertain() {
		scenarios = "differ by the case's uncertainty and failures"
	}

	text := c.Name + " is a valid case\n"
	row := func(label, format string, args ...any) {
		text += fmt.Sprintf("  %-10s %s\n", label, fmt.Sprintf(format, args...))
	}
	row("time", "%s of %s, from %s to %s", counted(c.Steps, "step"), shortDuration(c.Step), c.Start.Format(time.RFC3339), c.TimeAt(c.Steps).Format(time.RFC3339))
	row("gas", "%.6g g/mol at %.4g °C; %s friction, %s", network.Gas.MolarMass*1e3, network.Gas.Temperature()-273.15, network.Friction, mode)
	row("network", "%s, %s (%.6g km, %.0f m³), %s, %s", counted(len(network.Nodes), "node"), counted(len(network.Pipes), "pipe"),
		length/1e3, volume, counted(len(network.Compressors), "compressor"), counted(len(network.Valves), "valve"))
	row("supplies", "%d, able to give %s", len(c.Supplies), supply)
	row("demands", "%d, asking for %s", len(c.Demands), demand)
	row("storages", "%d, holding up to %.6g t", len(c.Storages), capacity/1e3)
	row("gas value", "%.6g %s/kg", c.GasValue, c.Currency)
	row("scenarios", "%s", scenarios)
	row("hash", "%.16s", c.Hash())
	for _, reading := range c.Readings() {
		row("read", "%s", reading)
	}
	return text
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}

// shortDuration writes 1h0m0s as 1h.
func shortDuration(d time.Duration) string {
	return strings.Replace(strings.Replace(d.String(), "m0s", "m", 1), "h0m", "h", 1)
}

// flowRange is a sum of profiles.
type flowRange struct {
	constant float64
	series   []float64
}

func (r *flowRange) add(profile scenario.Profile) {
	if profile.Series == nil {
		r.constant += profile.Scale
	} else if r.series == nil {
		r.series = make([]float64, len(profile.Series))
	}
	for step := range profile.Series {
		r.series[step] += profile.At(step)
	}
}

func (r flowRange) String() string {
	if r.series == nil {
		return fmt.Sprintf("%.5g kg/s", r.constant)
	}
	return fmt.Sprintf("%.5g kg/s on average (%.5g to %.5g)",
		r.constant+floats.Sum(r.series)/float64(len(r.series)), r.constant+floats.Min(r.series), r.constant+floats.Max(r.series))
}
