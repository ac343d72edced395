package main

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"h2flow/engine"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/series"
	"h2flow/internal/results/eventlog"
	"h2flow/internal/results/runfolder"
	"h2flow/outputs"
)

func init() { commands = append(commands, eventsCommand) }

type eventsOptions struct {
	keyFilter
	kinds, elements []string
	from, to        string
	limit           int
	json, count     bool
}

func eventsCommand() *cobra.Command {
	var o eventsOptions
	cmd := &cobra.Command{
		Use:   "events RUN",
		Short: "Read a run's event log, with filters",
		Long:  "Read a run's event log, with filters.\n\nThe kinds of event are:\n  " + strings.Join(eventKinds(), "\n  "),
		Example: `  h2flow events runs/study --count
  h2flow events runs/study --kind shortfall_begin,outage_begin --scenario 17
  h2flow events runs/study --element Loenhout --from 2024-02-01 --to 2024-03-01 --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.StringSliceVar(&o.kinds, "kind", nil, "only kinds `K[,K...]`")
	flags.StringArrayVar(&o.elements, "element", nil, "only elements `ID[,ID...]`")
	flags.StringVar(&o.from, "from", "", "only from `TIME` on, as in 2024-02-01 or 2024-02-01T06:00+01:00; UTC unless it says otherwise")
	flags.StringVar(&o.to, "to", "", "only before `TIME`")
	flags.IntVar(&o.limit, "limit", 0, "stop after `N` events")
	flags.BoolVar(&o.json, "json", false, "print lines of JSON, as --log does")
	flags.BoolVar(&o.count, "count", false, "count the events by policy, kind and element")
	o.addFlags(cmd)
	return cmd
}

func eventKinds() (names []string) {
	for _, kind := range engine.EventKinds() {
		names = append(names, string(kind))
	}
	return names
}

func (o *eventsOptions) run(cmd *cobra.Command, dir string) error {
	if o.limit < 0 || o.json && o.count {
		return diag.New("--limit must not be negative, and --json and --count do not go together")
	}
	run, keys, err := o.open(cmd, dir)
	if err != nil {
		return err
	}
	want, err := o.filter(run)
	if err != nil {
		return err
	}
	printer := eventlog.NewTable(cmd.OutOrStdout())
	if o.json {
		printer = eventlog.New(cmd.OutOrStdout())
	} else if o.count {
		printer = eventlog.NewTally(cmd.OutOrStdout())
	}
	shown := 0
	for e, err := range run.Events(cmd.Context(), keys) {
		if err != nil {
			return err
		}
		if !want(&e) {
			continue
		}
		if err := printer.Event(runfolder.Event{
			Key: runfolder.Key{Policy: e.Policy, Scenario: e.Scenario}, Step: e.Step, Time: e.Time,
			Event: engine.Event{Kind: engine.EventKind(e.Kind), Element: e.Element, Value: e.Value, Message: e.Message},
		}); err != nil {
			return err
		}
		if shown++; shown == o.limit {
			break
		}
	}
	if shown == 0 {
		cmd.PrintErrln("No events match.")
		return nil
	}
	return printer.Flush()
}

func (o *eventsOptions) filter(run *outputs.Run) (func(*outputs.EventRow) bool, error) {
	from, fromErr := parseInstant("--from", o.from)
	to, toErr := parseInstant("--to", o.to)
	elements, elementsErr := o.chosenElements(run)
	if err := errors.Join(checkNames("--kind", "there is no kind", o.kinds, eventKinds()), elementsErr, fromErr, toErr); err != nil {
		return nil, err
	}
	if o.from != "" && o.to != "" && !from.Before(to) {
		return nil, diag.New("--to must be later than --from, since events at that time are left out")
	}
	return func(e *outputs.EventRow) bool {
		return noneOrHas(o.kinds, e.Kind) && noneOrHas(elements, e.Element) &&
			(o.from == "" || !e.Time.Before(from)) && (o.to == "" || e.Time.Before(to))
	}, nil
}

func parseInstant(flag, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	instant, err := series.ParseTime(text, time.UTC, "")
	if err != nil {
		return instant, diag.New("%s: %v", flag, err)
	}
	return instant, nil
}

// chosenElements splits a value at its commas unless it is an id, and takes a pipe that was cut for its segments.
func (o *eventsOptions) chosenElements(run *outputs.Run) (chosen []string, err error) {
	if len(o.elements) == 0 {
		return nil, nil
	}
	c, err := run.Case()
	if err != nil {
		return nil, err
	}
	ids := runfolder.IDs(c)
	for _, value := range o.elements {
		if slices.Contains(ids, value) {
			chosen = append(chosen, value)
		} else {
			chosen = append(chosen, strings.Split(value, ",")...)
		}
	}
	for _, pipe := range c.Network.Pipes {
		if pipe.ID != pipe.Parent && slices.Contains(chosen, pipe.Parent) {
			chosen = append(chosen, pipe.ID)
		}
	}
	return chosen, checkNames("--element", "the case has no element", chosen, ids)
}
