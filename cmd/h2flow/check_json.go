package main

import (
	"encoding/json"
	"io"
	"time"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/document"
	"h2flow/scenario"
)

// checked is what check --json prints.
type checked struct {
	Name      string         `json:"name"`
	Hash      string         `json:"hash"`
	Start     time.Time      `json:"start"`
	StepS     float64        `json:"step_s"`
	Steps     int            `json:"steps"`
	Elements  map[string]int `json:"elements"`
	Uncertain bool           `json:"uncertain"`
	Warnings  []string       `json:"warnings"`
	Readings  []string       `json:"readings"`
	Text      string         `json:"text"`
	// Case has the keys of the case as a run stores it, and Files the tables that those name.
	Case  json.RawMessage   `json:"case,omitempty"`
	Files map[string]string `json:"files,omitempty"`
}

func printChecked(w io.Writer, c *scenario.Case, withKeys bool) error {
	n := &c.Network
	out := checked{
		Name: c.Name, Hash: c.Hash(), Start: c.Start, StepS: c.Step.Seconds(), Steps: c.Steps, Uncertain: c.Uncertain(),
		Elements: map[string]int{
			"nodes": len(n.Nodes), "pipes": len(n.Pipes), "compressors": len(n.Compressors), "valves": len(n.Valves),
			"supplies": len(c.Supplies), "demands": len(c.Demands), "storages": len(c.Storages),
		},
		Warnings: append([]string{}, c.Warnings()...), Readings: append([]string{}, c.Readings()...), Text: describeCase(c),
	}
	if withKeys {
		out.Files = map[string]string{}
		for name, content := range c.Files() {
			if name != casefile.Name {
				out.Files[name] = string(content)
				continue
			}
			root, err := document.Parse(name, content)
			if err != nil {
				return err
			}
			out.Case = root.JSON()
		}
	}
	return json.NewEncoder(w).Encode(out)
}
