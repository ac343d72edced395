package invariants

import (
	"math"

	"h2flow/physics"
)

// unlimited stands for a limit that is not there.
var unlimited = math.Inf(1)

func (k *Checker) checkPipes() {
	for i := range k.c.Network.Pipes {
		pipe, recorded := &k.c.Network.Pipes[i], &k.record.Pipes[i]
		pa, pb := k.carry(pipe.From, pipe.To, recorded.Flow)
		excess := excessDrop(&k.pipeLaws[i], pa, pb, recorded.Flow)
		if k.inputs.PipeOut[i] {
			excess = 0
			k.require(PipeLaw, !k.flows(math.Abs(recorded.Flow)), pipe.ID, "a pipe that is out carries gas")
		} else if pipe.OneWay {
			k.require(PipeLaw, !k.flows(-recorded.Flow), pipe.ID, "a one-way pipe flows backwards (Eq 2)")
			if !k.flows(recorded.Flow) {
				excess = max(0, excess)
			}
		}
		k.note(PipeLaw, excess, pipe.ID, "the drop is not that of the flow (Eq 1)")

		if !k.has(PipesTable) {
			continue
		}
		held := 0.0
		if k.c.Network.Linepack {
			held = pipe.Volume() * (k.density(pa) + k.density(pb)) / 2
		}
		k.agree(Derived, recorded.Linepack, held, 0, pipe.ID, "the pipe's linepack")
		k.agree(Derived, recorded.DropPercent, physics.PressureDropPercent(pa, pb), 1, pipe.ID, "the pressure drop (Eq 4)")
		k.agree(Derived, recorded.Velocity, recorded.Flow/(pipe.Area()*k.density((pa+pb)/2)), 0, pipe.ID, "the velocity")
	}
}

// excessDrop is the drop from pa to pb beyond what the flow needs, as a share of the higher pressure.
func excessDrop(law *physics.Conduit, pa, pb, flow float64) float64 {
	drive, byFrom, byTo := law.Drive(pa, pb)
	loss, _ := law.Loss(flow)
	return (drive - loss) / ((byFrom - byTo) / 2) / min(max(pa, pb), largestPressure)
}

// checkValves checks Eq 18.
func (k *Checker) checkValves() {
	for i := range k.c.Network.Valves {
		valve, flow := &k.c.Network.Valves[i], k.record.ValveFlow[i]
		pa, pb := k.carry(valve.From, valve.To, flow)
		forwards, backwards := k.flows(flow), k.flows(-flow)
		if k.inputs.ValveOut[i] {
			k.require(ValveLaw, !forwards && !backwards, valve.ID, "a valve that is out passes gas")
			continue
		}
		low, high := -unlimited, unlimited
		switch valve.Kind {
		case physics.OpenValve:
			low, high = 0, 0
		case physics.ClosedValve:
			k.require(ValveLaw, !forwards && !backwards, valve.ID, "a closed valve passes gas")
		case physics.CheckValve:
			k.require(ValveLaw, !backwards, valve.ID, "a check valve flows backwards")
			if high = 0; forwards {
				low = 0
			}
		case physics.Regulator:
			k.require(ValveLaw, !backwards, valve.ID, "a regulator flows backwards")
			if forwards {
				low, high = valve.DropMin, valve.DropMax
			}
		case physics.Resistor:
			switch {
			case valve.Drag > 0:
				k.note(ValveLaw, excessDrop(&k.valveLaws[i], pa, pb, flow), valve.ID, "the drop is not that of the drag")
			case forwards:
				low, high = valve.DropMin, valve.DropMin
			case backwards:
				low, high = -valve.DropMin, -valve.DropMin
			default:
				low, high = -valve.DropMin, valve.DropMin
			}
		}
		k.dropWithin(ValveLaw, pa, pb, low, high, valve.ID, "the drop is not one that this kind of valve allows")
	}
}
