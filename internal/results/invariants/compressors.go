package invariants

import (
	"math"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/physics"
)

func (k *Checker) checkCompressors() {
	for i := range k.c.Network.Compressors {
		compressor, recorded := &k.c.Network.Compressors[i], &k.record.Compressors[i]
		pa, pb := k.carry(compressor.From, compressor.To, recorded.Flow)
		k.feed(compressor.From, -recorded.Loss)
		if recorded.Running {
			k.checkRunning(compressor, recorded, pa, pb)
		} else {
			k.checkStopped(compressor, recorded, pa, pb)
		}
		k.checkCompressorCommitment(i)
		k.billCompressor(compressor, recorded)

		least := 0.0
		if recorded.Running {
			least = compressor.FlowMin
		}
		k.checkMinimum(&k.log.lowFlow[i], engine.CompressorLowFlow, CompressorsTable, compressor.ID, max(0, recorded.Flow), least)
	}
}

func (k *Checker) checkRunning(compressor *physics.Compressor, recorded *engine.CompressorRecord, pa, pb float64) {
	id := compressor.ID
	k.flowWithin(CompressorFlow, recorded.Flow, 0, compressor.FlowMax, id, "the flow of a running unit")
	k.dropWithin(CompressorPressure, pb, pa, 0, (compressor.RatioMax-1)*pa, id, "the ratio is outside 1 to ratio_max")
	if compressor.RatioFixed > 0 {
		lift := (compressor.RatioFixed - 1) * pa
		k.dropWithin(CompressorPressure, pb, pa, lift, lift, id, "the ratio is not ratio_fixed")
	}
	if compressor.HeadCurve != nil {
		boost, _ := compressor.HeadCurve.Boost(recorded.Flow)
		k.dropWithin(CompressorPressure, pb, pa, -unlimited, boost, id, "the boost is above the head curve (Eq 17)")
	}
	if k.has(CompressorsTable) {
		k.agree(Derived, recorded.Ratio, pb/pa, 0, id, "the ratio")
	}

	// At a ratio of 1 power has no size, so it is measured against that of a lift which the pressures can resolve.
	floor := min((math.Abs(recorded.Flow)+k.idle)*k.gas.RT()*pressureTolerance/powerTolerance, largestPower)
	k.agree(CompressorPower, recorded.Power, compressor.Power(k.gas, recorded.Flow, pa, pb), floor, id, "the power (Eq 23)")
	k.agree(CompressorPower, recorded.Power, min(recorded.Power, compressor.PowerMax), floor, id, "the power is above power_max")
	loss := compressor.LossFraction*recorded.Flow + compressor.FuelPerEnergy(k.gas)*recorded.Power
	k.agree(CompressorPower, recorded.Loss, loss, k.idle, id, "the leak and fuel")
}

func (k *Checker) checkStopped(compressor *physics.Compressor, recorded *engine.CompressorRecord, pa, pb float64) {
	id := compressor.ID
	if compressor.ClosedWhenOff {
		k.flowWithin(CompressorFlow, recorded.Flow, 0, 0, id, "a closed unit passes gas")
	} else {
		k.dropWithin(CompressorPressure, pa, pb, 0, 0, id, "the ends of a bypass differ")
	}
	k.require(CompressorPower, recorded.Power == 0 && recorded.Loss == 0, id, "a unit that is off takes power or gas")
}

func (k *Checker) checkCompressorCommitment(i int) {
	compressor, recorded := &k.c.Network.Compressors[i], &k.record.Compressors[i]
	id, available := compressor.ID, k.inputs.CompressorAvailable[i]
	if k.has(CompressorsTable) {
		k.require(Inputs, recorded.Available == available, id, "the unit's availability")
	}
	k.log.tripped[i] = k.log.tripped[i] && !recorded.Running || k.log.count(engine.CompressorTrip, id) > 0
	now := switching{
		id: id, running: recorded.Running, started: recorded.Started, stopped: recorded.Stopped,
		available: available, excused: !available || k.log.tripped[i],
	}
	if compressor.RatioFixed > 0 {
		now.asked = control.Run
	} else if asked := k.record.Asked; asked != nil && i < len(asked.Running) {
		now.asked = asked.Running[i]
	}
	k.checkCommitment(Commitment, &k.units[i], compressor.Commitment(), now)
}

func (k *Checker) billCompressor(compressor *physics.Compressor, recorded *engine.CompressorRecord) {
	bill := func(due bool, cost float64) {
		if due {
			k.costs.Compression += cost
			k.gross.Compression += math.Abs(cost)
		}
	}
	bill(!compressor.GasDriven, recorded.Power*k.dt*k.inputs.ElectricityPrice)
	bill(recorded.Running, compressor.RunningCost*k.dt)
	bill(recorded.Started, compressor.StartCost)
	bill(recorded.Stopped, compressor.StopCost)
	if !compressor.GasDriven {
		k.co2.add(recorded.Power * k.dt * k.inputs.ElectricityCO2)
	}
	k.account.energy += recorded.Power * k.dt
	if recorded.Started {
		k.account.starts++
	}
}
