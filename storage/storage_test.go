package storage_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"h2flow/physics"
	"h2flow/storage"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*(1+math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestLimitsAndLevelsByHand(t *testing.T) {
	tank := storage.Storage{Capacity: 36000, Min: 3600, InjectMax: 3, WithdrawMax: 4}
	for _, want := range []struct{ level, inject, withdraw float64 }{{20000, 3, 4}, {32400, 1, 4}, {36000, 0, 4}, {10800, 3, 2}, {3600, 3, 0}, {100, 3, 0}} {
		inject, withdraw := tank.Limits(want.level, 3600)
		near(t, "the most to inject", inject, want.inject)
		near(t, "the most to withdraw", withdraw, want.withdraw)
	}
	tank.LossPerDay = 0.24
	near(t, "the level after an hour", tank.Next(20000, 1, 3600), 19800+3600)
	near(t, "a level that leaks below its minimum", tank.Next(3600, 0, 3600), 3564)
	near(t, "what ten days' losses in one step keep", tank.Kept(20000, 864000), 0)
	inject, _ := tank.Limits(36000, 3600)
	near(t, "the room that a leak makes", inject, 0.1)
}

func TestCavernByHand(t *testing.T) {
	gas := physics.LinearGas(300, 1, 0) // Rs T = 1e6 J/kg: 1 kg/m³ for each 10 bar
	gas.MolarMass, gas.HeatCapacityRatio = 2.4943416e-3, 1.4
	cavern := storage.Storage{Volume: 1000, InjectEnergy: 1e5}
	near(t, "the pressure", cavern.Pressure(&gas, 8000), 80e5)
	flow := cavern.Deliverable(&gas, 8000, 50e5, 100)
	near(t, "the flow down to 50 bar", flow, 30)
	near(t, "the energy to inject from 40 bar", cavern.InjectionEnergy(&gas, 8000, 40e5), 1e5+3.5e6*(math.Pow(2, 1/3.5)-1)/0.8)
	near(t, "the energy to inject from above", cavern.InjectionEnergy(&gas, 8000, 90e5), 1e5)
	cavern.Volume = 0
	near(t, "the energy to inject into a tank", cavern.InjectionEnergy(&gas, 8000, 40e5), 1e5)
}

func TestAlgorithm1ByHand(t *testing.T) {
	open := []storage.Share{{CanInject: 1, CanWithdraw: 6}, {CanInject: 3, CanWithdraw: 2}}
	named := func(net float64) []storage.Share {
		return []storage.Share{{CanInject: 1, CanWithdraw: 6, Net: net, Named: true}, open[1]}
	}
	for name, want := range map[string]struct {
		demand float64
		shares []storage.Share
		branch string
		net    []float64
	}{
		"a surplus is shared by room":       {8, open, "charge", []float64{0.5, 1.5}},
		"a surplus beyond the rates":        {1, open, "charge", []float64{1, 3}},
		"a balance":                         {10, open, "charge", []float64{0, 0}},
		"a deficit is shared by reserve":    {14, open, "discharge", []float64{-3, -1}},
		"a deficit that takes all":          {18, open, "discharge", []float64{-6, -2}},
		"a deficit beyond the reserve":      {19, open, "supply", []float64{-6, -2}},
		"no storage":                        {11, nil, "supply", nil},
		"a named flow is clipped":           {8, named(5), "charge", []float64{1, 1}},
		"the others absorb a named release": {12, named(-3), "discharge", []float64{-3, 1}},
	} {
		t.Run(name, func(t *testing.T) {
			shares := slices.Clone(want.shares)
			if branch := storage.Algorithm1(want.demand, 10, shares); branch.String() != want.branch {
				t.Errorf("the branch is %s, want %s", branch, want.branch)
			}
			for i, net := range want.net {
				near(t, "the net flow", shares[i].Net, net)
			}
		})
	}
}

func TestAlgorithm1BalancesAsFarAsItCan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		shares := make([]storage.Share, random.IntN(5))
		var room, reserve, net float64
		for i := range shares {
			shares[i] = storage.Share{CanInject: max(0, random.NormFloat64()), CanWithdraw: max(0, random.NormFloat64()), Net: 99}
			room, reserve = room+shares[i].CanInject, reserve+shares[i].CanWithdraw
		}
		demand, offered := 3*random.Float64(), 3*random.Float64()
		storage.Algorithm1(demand, offered, shares)
		for _, share := range shares {
			near(t, "a flow within its limits", share.Net, min(max(share.Net, -share.CanWithdraw), share.CanInject))
			net += share.Net
		}
		near(t, "the total", net, min(max(offered-demand, -reserve), room))
	}
}
