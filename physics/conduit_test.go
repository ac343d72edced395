package physics_test

import (
	"math"
	"testing"

	"h2flow/physics"
)

// line is 50 km of 500 mm pipe, of the round gas.
func line(law physics.FrictionLaw) *physics.Network {
	return &physics.Network{
		Gas: roundGas(), Friction: law, Linepack: true, Nodes: make([]physics.Node, 2),
		Pipes: []physics.Pipe{{From: 0, To: 1, Length: 50e3, Diameter: 0.5, Roughness: 5e-5}},
	}
}

const lineArea = math.Pi / 16

// darcyFactor reads the factor back from a pipe's law, at a Reynolds number.
func darcyFactor(network *physics.Network, reynolds float64) float64 {
	law, flow := network.PipeLaw(&network.Pipes[0]), reynolds*lineArea*1e-5/0.5
	loss, _ := law.Loss(flow)
	return loss / (flow * flow) * lineArea * lineArea / (1e5 * 1e6)
}

func TestFrictionFactorsAgreeWithPublishedValues(t *testing.T) {
	for _, want := range []struct {
		law                     physics.FrictionLaw
		reynolds, factor, share float64
	}{
		// Moody's chart at a relative roughness of 1e-4.
		{physics.Nikuradse, 1e6, 0.01197, 1e-3},
		{physics.Colebrook, 1e4, 0.03104, 1e-3},
		{physics.Colebrook, 1e5, 0.01851, 1e-3},
		{physics.Colebrook, 1e6, 0.01344, 1e-3},
		{physics.Colebrook, 1e12, 0.01197, 1e-3},
		{physics.Colebrook, 1000, 0.064, 1e-12},
		// Weymouth's factor as it is printed for inches, and the Panhandle factors as they are for Darcy's form.
		{physics.Weymouth, 1e6, 0.032 / math.Cbrt(500/25.4), 2e-3},
		{physics.PanhandleA, 5e6, 0.085 / math.Pow(5e6, 0.147), 0.02},
		{physics.PanhandleB, 5e6, 0.015 / math.Pow(5e6, 0.0392), 0.02},
	} {
		agree(t, want.law.String(), darcyFactor(line(want.law), want.reynolds), want.factor, want.share)
	}
}

func TestColebrookSolvesItsEquation(t *testing.T) {
	for roughness := 1e-8; roughness < 0.02; roughness *= 7 {
		network := line(physics.Colebrook)
		network.Pipes[0].Roughness = roughness
		for reynolds := 2400.0; reynolds < 1e10; reynolds *= 3 {
			root := math.Sqrt(darcyFactor(network, reynolds))
			agree(t, "1/sqrt(factor)", 1/root, -2*math.Log10(2.51/(reynolds*root)+roughness/0.5/3.71), 1e-10)
		}
	}
}

func TestAPipesOwnFactorComesFirst(t *testing.T) {
	for law := range physics.SwameeJain + 1 {
		network := line(law)
		network.Pipes[0].FrictionFactor, network.Pipes[0].LossCoefficient = 0.02, 500
		agree(t, law.String(), darcyFactor(network, 1e6), 0.025, 1e-12)
	}
}

func TestLossRisesWithoutAJumpAndInverts(t *testing.T) {
	for kind := range physics.SwameeJain + 1 {
		network := line(kind)
		network.Pipes[0].LossCoefficient = 30
		if kind == physics.Power {
			network.Pipes[0].FrictionFactor, network.Pipes[0].Exponent = 0.02, 1.852
		}
		law := network.PipeLaw(&network.Pipes[0])
		lossAt := func(flow float64) float64 { loss, _ := law.Loss(flow); return loss }
		for flow := 1e-7; flow < 1e3 && !t.Failed(); flow *= 1.01 {
			loss, exponent := law.Loss(flow)
			if growth := lossAt(1.01*flow) / loss; growth <= 1 || growth > 1.07 {
				t.Errorf("%s: 1%% more than %g kg/s loses %g times as much", kind, flow, growth)
			}
			agree(t, kind.String()+" exponent", exponent, slopeOf(lossAt, flow)*flow/loss, 1e-5)
			agree(t, kind.String()+" backwards", lossAt(-flow), -loss, 0)
			agree(t, kind.String()+" inverse", law.Flow(-loss), -flow, 1e-10)
		}
		if lossAt(0) != 0 || law.Flow(0) != 0 {
			t.Errorf("%s: no flow loses %g, and no drive gives %g", kind, lossAt(0), law.Flow(0))
		}
	}
}

func TestGasAtRestFollowsTheBarometricFormula(t *testing.T) {
	network := line(physics.Nikuradse)
	network.Nodes[1].Elevation = 1000
	law := network.PipeLaw(&network.Pipes[0])
	drive, _, byTo := law.Drive(50*bar, 50*bar*math.Exp(-9.80665*1000/1e6))
	if pascals := drive / byTo; math.Abs(pascals) > 1 {
		t.Errorf("the top is %g Pa from rest", pascals)
	}
}

func TestDriveHasItsSlopes(t *testing.T) {
	for _, gas := range someGases() {
		network := line(physics.Nikuradse)
		network.Gas, network.Nodes[0].Elevation = gas, 700
		for _, law := range []physics.Conduit{network.PipeLaw(&network.Pipes[0]), network.ResistorLaw(&physics.Valve{Drag: 5, Diameter: 0.3})} {
			for _, ends := range [][2]float64{{70 * bar, 41 * bar}, {1.1 * bar, 1.3 * bar}, {30 * bar, 180 * bar}} {
				pa, pb := ends[0], ends[1]
				_, byFrom, byTo := law.Drive(pa, pb)
				agree(t, "the slope in pa", byFrom, slopeOf(func(p float64) float64 { d, _, _ := law.Drive(p, pb); return d }, pa), 1e-6)
				agree(t, "the slope in pb", byTo, slopeOf(func(p float64) float64 { d, _, _ := law.Drive(pa, p); return d }, pb), 1e-6)
			}
		}
	}
}

func TestResistorTakesTheUpstreamDensity(t *testing.T) {
	law := line(physics.Nikuradse).ResistorLaw(&physics.Valve{Drag: 100, Diameter: 0.5})
	// 1 bar = 100 q² / (2 × 5 kg/m³ × A²), so q = 100 A.
	forwards, _, _ := law.Drive(50*bar, 49*bar)
	backwards, _, _ := law.Drive(49*bar, 50*bar)
	agree(t, "the flow", law.Flow(forwards), 100*lineArea, 1e-12)
	agree(t, "the flow backwards", law.Flow(backwards), -100*lineArea, 1e-12)
}

func TestPressureDropPercent(t *testing.T) {
	agree(t, "Eq 4", physics.PressureDropPercent(51.0156*bar, 41.0156*bar), 20, 1e-12)
	agree(t, "Eq 4 backwards", physics.PressureDropPercent(41.0156*bar, 51.0156*bar), 20, 1e-12)
	agree(t, "Eq 4 below the atmosphere", physics.PressureDropPercent(bar, 0.9*bar), 0, 0)
}

func TestNodesHoldHalfOfEachPipe(t *testing.T) {
	network := line(physics.Nikuradse)
	network.Nodes = append(network.Nodes, physics.Node{})
	network.Pipes = append(network.Pipes, physics.Pipe{From: 2, To: 1, Length: 1000, Diameter: 1})
	for i, want := range []float64{25e3 * lineArea, 27e3 * lineArea, 2e3 * lineArea} {
		agree(t, "the volume", network.NodeVolumes()[i], want, 1e-12)
	}
	network.Linepack = false
	agree(t, "the volume without linepack", network.NodeVolumes()[1], 0, 0)
}
