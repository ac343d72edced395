package shortfall

import (
	"cmp"
	"math"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/physics"
)

type linkKind uint8

const (
	pipeLink linkKind = iota
	valveLink
	unitLink
)

// link is a pipe, a valve or a compressor, by its place among those of its kind.
type link struct {
	kind            linkKind
	index, from, to int
}

func (f *Finder) listLinks() {
	network := &f.c.Network
	f.touching = make([][]int, len(network.Nodes))
	add := func(l link) {
		f.touching[l.from], f.touching[l.to] = append(f.touching[l.from], len(f.links)), append(f.touching[l.to], len(f.links))
		f.links = append(f.links, l)
	}
	for i := range network.Pipes {
		add(link{pipeLink, i, network.Pipes[i].From, network.Pipes[i].To})
	}
	for i := range network.Valves {
		add(link{valveLink, i, network.Valves[i].From, network.Valves[i].To})
	}
	for i := range network.Compressors {
		add(link{unitLink, i, network.Compressors[i].From, network.Compressors[i].To})
	}
}

func (l *link) other(node int) int { return l.from + l.to - node }

// passage is how a link could bring more gas to one of its ends.
type passage uint8

const (
	// open passes more if the pressures allow it.
	open passage = iota
	// never is the wrong way through a link.
	never
	// full carries all that it may, whatever the pressures.
	full
	// stopped is out of service, or a unit that is off and closed.
	stopped
	// shut is a closed valve, or one that the pressures hold shut.
	shut
)

func (f *Finder) passage(l *link, into int) passage {
	network, forwards := &f.c.Network, into == l.to
	parts := f.price[into] > priceGap*f.price[l.other(into)]
	var oneWay, out bool
	switch l.kind {
	case pipeLink:
		oneWay, out = network.Pipes[l.index].OneWay, f.inputs.PipeOut[l.index]
	case valveLink:
		kind := network.Valves[l.index].Kind
		oneWay, out = kind == physics.CheckValve || kind == physics.Regulator || kind == physics.FlowControl, f.inputs.ValveOut[l.index]
		if kind == physics.ClosedValve {
			return shut
		} else if kind == physics.FlowControl && forwards && !out {
			return full
		}
	case unitLink:
		running, closed := f.result.Running(l.index), network.Compressors[l.index].ClosedWhenOff
		// A unit that was free to start would have, had there been gas for it.
		oneWay, out = running || closed, !running && closed && f.d.Request.Units[l.index].Command != control.Open
		if forwards && running && parts && f.result.Scarcity.Limit[l.index] == model.AtFlow {
			return full
		}
	}
	switch {
	case oneWay && !forwards:
		return never
	case out:
		return stopped
	case oneWay && parts && l.kind != unitLink && f.flow(l) == 0:
		return shut
	}
	return open
}

func (f *Finder) flow(l *link) float64 {
	switch l.kind {
	case pipeLink:
		return f.result.Flow[l.index]
	case valveLink:
		return f.result.Flow[len(f.c.Network.Pipes)+l.index]
	}
	return f.result.CompressorFlow[l.index]
}

// capacity is about the most that a link could bring to a node if it were in service.
func (f *Finder) capacity(l *link, into int) float64 {
	network := &f.c.Network
	switch l.kind {
	case pipeLink:
		law := network.PipeLaw(&network.Pipes[l.index])
		drive, _, _ := law.Drive(network.Nodes[l.other(into)].PMax, network.Nodes[into].PMin)
		return max(0, law.Flow(drive))
	case unitLink:
		return network.Compressors[l.index].FlowMax
	}
	return math.Inf(1)
}

// reason blames a link, as it stands.
func (f *Finder) reason(l *link) Reason {
	network := &f.c.Network
	switch l.kind {
	case pipeLink:
		pipe := &network.Pipes[l.index]
		if f.inputs.PipeOut[l.index] {
			return Reason{Outage, "pipes", cmp.Or(pipe.Parent, pipe.ID), "out"}
		}
		return Reason{Pipe, "pipes", cmp.Or(pipe.Parent, pipe.ID), "friction"}
	case valveLink:
		valve := &network.Valves[l.index]
		if f.inputs.ValveOut[l.index] {
			return Reason{Outage, "valves", valve.ID, "out"}
		}
		return Reason{Valve, "valves", valve.ID, valve.Kind.String()}
	}
	reason := Reason{Compressor, "compressors", network.Compressors[l.index].ID, f.result.Scarcity.Limit[l.index].String()}
	if !f.inputs.CompressorAvailable[l.index] {
		reason.Cause, reason.Limit = Outage, "out"
	} else if f.decision.Running[l.index] == control.Stop && !f.result.Running(l.index) {
		reason.Cause = Policy
	}
	return reason
}
