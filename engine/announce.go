package engine

import (
	"fmt"

	"h2flow/control"
)

const pascalsPerBar = 1e5

func (s *Simulation) announce(kind EventKind, element string, value float64, message string) {
	s.record.Events = append(s.record.Events, Event{Kind: kind, Element: element, Value: value, Message: message})
}

// setPointKind says how a set point is shown.
type setPointKind struct {
	name, unit string
	inSI       float64
}

var (
	supplySetPoint   = setPointKind{"supply", "kg/s", 1}
	storageSetPoint  = setPointKind{"storage", "kg/s", 1}
	demandSetPoint   = setPointKind{"demand", "kg/s", 1}
	linepackSetPoint = setPointKind{"linepack", "kg", 1}
	pressureSetPoint = setPointKind{"pressure", "bar", pascalsPerBar}
)

func (s *Simulation) announceClipped(id string, what setPointKind, asked, allowed float64) {
	asked, allowed = asked/what.inSI, allowed/what.inSI
	s.announce(DecisionClipped, id, allowed,
		fmt.Sprintf("the %s set point of %.6g %s is clipped to %.6g %[3]s", what.name, asked, what.unit, allowed))
}

func (s *Simulation) announceSupplyOverruled(i int, command control.Command) {
	id, canRun := s.c.Supplies[i].ID, s.canRun(i, &s.dispatcher.Request.Start)
	switch {
	case command == control.Run && s.inputs.SupplyMin[i] > 0:
		s.announce(DecisionClipped, id, 1, "was told to stop, but must deliver its minimum")
	case !canRun && s.inputs.SupplyInService[i]:
		s.announce(DecisionClipped, id, 0, "was told to run, but has too little available")
	default:
		s.announceOverruled(id, command, canRun)
	}
}

func (s *Simulation) announceOverruled(id string, command control.Command, available bool) {
	switch {
	case command == control.Run:
		s.announce(DecisionClipped, id, 1, "was told to stop, but its minimum up time keeps it running")
	case available:
		s.announce(DecisionClipped, id, 0, "was told to run, but its minimum down time keeps it off")
	default:
		s.announce(DecisionClipped, id, 0, "was told to run, but is out of service")
	}
}
