// Package protocol writes the lines of JSON that an outside policy is sent, and reads its answers.
//
// A message is nested as table, column, id, under the names and in the units of a run's tables. One is
// written at every step, so the ids are quoted once and the text is appended to a buffer that is kept.
package protocol

import (
	"encoding/json"
	"slices"

	"h2flow/physics"
	"h2flow/scenario"
	"h2flow/storage"
)

// Version changes only when a program written for an earlier one would misread a message.
const Version = 1

const (
	pascalsPerBar  = 1e5
	joulesPerKWh   = 3.6e6
	joulesPerMWh   = 3.6e9
	secondsPerHour = 3600
)

// Codec speaks for one scenario of a case. A message holds until the next one is written.
type Codec struct {
	// ForecastSteps is how many later steps each step message describes.
	ForecastSteps int

	c *scenario.Case

	nodes, pipes, compressors, valves, supplies, demands, storages section

	// units has the compressors, and then the supplies that switched lists.
	units    section
	switched []int

	linksCanBeOut bool

	out   writer
	ahead []*scenario.Inputs
}

// NewCodec makes a codec that sends no forecast until it is asked to.
func NewCodec(c *scenario.Case) *Codec {
	n := &c.Network
	k := &Codec{
		c: c, linksCanBeOut: slices.Contains(c.LinksThatCanBeOut(), true),
		nodes:       newSection("node", n.Nodes, func(e physics.Node) string { return e.ID }),
		pipes:       newSection("pipe", n.Pipes, func(e physics.Pipe) string { return e.ID }),
		compressors: newSection("compressor", n.Compressors, func(e physics.Compressor) string { return e.ID }),
		valves:      newSection("valve", n.Valves, func(e physics.Valve) string { return e.ID }),
		supplies:    newSection("supply", c.Supplies, func(e scenario.Supply) string { return e.ID }),
		demands:     newSection("demand", c.Demands, func(e scenario.Demand) string { return e.ID }),
		storages:    newSection("storage", c.Storages, func(e storage.Storage) string { return e.ID }),
	}
	ids := slices.Clone(k.compressors.ids)
	for i := range c.Supplies {
		if c.Supplies[i].Switched {
			ids, k.switched = append(ids, c.Supplies[i].ID), append(k.switched, i)
		}
	}
	k.units = newSection("compressor or switched supply", ids, func(id string) string { return id })
	return k
}

// section is the ids of one kind of element.
type section struct {
	noun   string
	ids    []string
	quoted []string
	index  map[string]int
}

func newSection[E any](noun string, elements []E, id func(E) string) section {
	s := section{noun: noun, index: make(map[string]int, len(elements))}
	for i, element := range elements {
		name := id(element)
		s.ids, s.quoted, s.index[name] = append(s.ids, name), append(s.quoted, quote(name)), i
	}
	return s
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always has a JSON form
	return string(quoted)
}
