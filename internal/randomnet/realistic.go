package randomnet

import (
	"fmt"
	"math"
	"slices"
	"time"

	"h2flow/physics"
	"h2flow/scenario"
	"h2flow/storage"
)

// The proportions of a realistic network, near those of national transmission grids.
const (
	nodesPerEntry     = 25
	nodesPerStorage   = 40
	spareLinksPerLoop = 4    // of the lattice's links that the trees leave unused
	usualSpacing      = 18e3 // m between neighbours
	designVelocity    = 14   // m/s at mean demand
	designPressure    = 58 * bar
)

// realistic is a network being laid out on a lattice. Node i lies in row i/side and column i%side.
type realistic struct {
	dice
	c           *scenario.Case
	sites, side int
	spacing     float64   // m
	x, y        []float64 // m
	// demand is each site's own mean, and carried that of the tree that grows from it.
	demand, carried []float64
}

// Realistic draws a meshed hydrogen transmission network of at least two nodes, over hourly steps. Gas enters
// through a compressor station at one node in 25, from an import and a wind-driven electrolyser; demand follows
// the day and the week; and pipes are sized for their flow, so that the stations are needed and suffice.
func Realistic(nodes, steps int, seed uint64) *scenario.Case {
	return RealisticWith(usualEntries(nodes), nodes, steps, seed)
}

func usualEntries(nodes int) int { return (nodes + nodesPerEntry - 1) / nodesPerEntry }

// RealisticWith is Realistic with a given number of stations, at most half the nodes. Each station still serves
// the usual area, so fewer stations make a finer mesh.
func RealisticWith(entries, nodes, steps int, seed uint64) *scenario.Case {
	r := &realistic{dice: newDice(seed), sites: nodes - entries, c: &scenario.Case{
		Name: fmt.Sprint("realistic-", nodes), Currency: "EUR", Start: newYear, Step: time.Hour, Steps: steps, GasValue: 4.5,
		Network: physics.Network{Gas: physics.Hydrogen(283.15), Linepack: true},
	}}
	r.side = int(math.Ceil(math.Sqrt(float64(r.sites))))
	r.spacing = usualSpacing * math.Sqrt(float64(entries)/float64(usualEntries(nodes)))
	wind, town, industry := r.drawSeries()
	r.placeSites(town, industry)
	roots := r.spreadOut(entries)
	r.layPipes(roots)
	for _, root := range roots {
		r.addEntry(root, wind)
	}
	for i, root := range roots {
		if len(r.c.Storages)*nodesPerStorage <= i*nodesPerEntry {
			r.addStorage(root)
		}
	}
	return r.c
}

func (r *realistic) drawSeries() (wind, town, industry []float64) {
	var price []float64
	weather := 0.0
	for step := range r.c.Steps {
		day, week := -math.Cos(2*math.Pi*float64(step-3)/24), math.Sin(2*math.Pi*float64(step)/168)
		weather = 0.97*weather + 0.24*r.NormFloat64()
		wind = append(wind, 1/(1+math.Exp(0.4-1.5*weather)))
		town, industry = append(town, 1+0.25*day+0.08*week), append(industry, 1+0.06*day+0.04*week)
		price = append(price, 115+30*day-95*wind[step]+6*r.NormFloat64())
	}
	r.c.ElectricityPrice = scenario.Profile{Scale: 1 / megawattHour, Series: price}
	return wind, town, industry
}

func (r *realistic) placeSites(town, industry []float64) {
	const metresPerDegree = 111e3
	r.demand = make([]float64, r.sites)
	for i := range r.sites {
		x, y := r.spacing*(float64(i%r.side)+r.between(-0.3, 0.3)), r.spacing*(float64(i/r.side)+r.between(-0.3, 0.3))
		r.x, r.y = append(r.x, x), append(r.y, y)
		id, lat := fmt.Sprint("n", i), 42+y/metresPerDegree
		r.c.Network.Nodes = append(r.c.Network.Nodes, physics.Node{
			ID: id, PMin: r.sometimes(0.15, 48, 35) * bar, PMax: 75 * bar, PInitial: designPressure,
			Elevation: 150 + 75*(math.Sin(x/70e3)+math.Cos(y/50e3)),
			Lat:       lat, Lon: x / metresPerDegree / math.Cos(lat*math.Pi/180), Located: true,
		})
		if r.chance(0.55) || i == r.sites-1 {
			r.demand[i] = r.decades(0.5, 10)
			r.c.Demands = append(r.c.Demands, scenario.Demand{
				ID: id, Node: i, Flow: scenario.Profile{Scale: r.demand[i], Series: pick(r.dice, town, industry)},
				LostLoad: pick(r.dice, 15.0, 30, 50),
			})
		}
	}
}

func (r *realistic) distance(a, b int) float64 { return math.Hypot(r.x[a]-r.x[b], r.y[a]-r.y[b]) }

// spreadOut chooses sites, each as far as can be from those before it.
func (r *realistic) spreadOut(count int) []int {
	chosen, nearest := []int{0}, slices.Repeat([]float64{unlimited}, r.sites)
	for len(chosen) < count {
		for i := range nearest {
			nearest[i] = min(nearest[i], r.distance(i, chosen[len(chosen)-1]))
		}
		chosen = append(chosen, slices.Index(nearest, slices.Max(nearest)))
	}
	return chosen
}

func (r *realistic) neighbours(site int) []int {
	all := []int{site - r.side, site + r.side}
	if site%r.side > 0 {
		all = append(all, site-1)
	}
	if site%r.side < r.side-1 {
		all = append(all, site+1)
	}
	r.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return slices.DeleteFunc(all, func(other int) bool { return other < 0 || other >= r.sites })
}

// layPipes grows a tree from each root, joins every two trees that touch, and closes loops.
func (r *realistic) layPipes(roots []int) {
	const unreached = -1
	parent, tree := slices.Repeat([]int{unreached}, r.sites), make([]int, r.sites)
	for _, root := range roots {
		parent[root], tree[root] = root, root
	}
	order := slices.Clone(roots)
	for next := 0; next < len(order); next++ {
		for _, site := range r.neighbours(order[next]) {
			if parent[site] == unreached {
				parent[site], tree[site] = order[next], tree[order[next]]
				order = append(order, site)
			}
		}
	}
	r.carried = slices.Clone(r.demand)
	for _, site := range slices.Backward(order[len(roots):]) {
		r.carried[parent[site]] += r.carried[site]
		r.addPipe(parent[site], site, r.carried[site])
	}
	joined, spare := map[[2]int]bool{}, 0
	for a := range r.sites {
		for _, b := range r.neighbours(a) {
			pair := [2]int{min(tree[a], tree[b]), max(tree[a], tree[b])}
			if a > b || parent[a] == b || parent[b] == a {
				continue
			}
			if spare++; spare%spareLinksPerLoop == 0 || tree[a] != tree[b] && !joined[pair] {
				joined[pair] = true
				r.addPipe(a, b, min(r.carried[a], r.carried[b]))
			}
		}
	}
}

func (r *realistic) addPipe(from, to int, flow float64) {
	const sizeStep = 0.05 // m
	network := &r.c.Network
	density, _ := network.Gas.Density(designPressure)
	id := fmt.Sprint("p", len(network.Pipes))
	network.Pipes = append(network.Pipes, physics.Pipe{
		ID: id, Parent: id, From: from, To: to, Length: 1.15 * r.distance(from, to), Roughness: 5e-5,
		Diameter: max(0.25, sizeStep*math.Ceil(diameterFor(flow, density, designVelocity)/sizeStep)),
	})
}

func (r *realistic) addEntry(site int, wind []float64) {
	c, flow := r.c, max(r.carried[site], 1)
	port := c.Network.Nodes[site]
	port.ID, port.PMin, port.PMax, port.PInitial = port.ID+"-port", 35*bar, 50*bar, 50*bar
	node := len(c.Network.Nodes)
	c.Network.Nodes = append(c.Network.Nodes, port)
	c.Network.Compressors = append(c.Network.Compressors, physics.Compressor{
		ID: port.ID, From: node, To: site, RatioMax: 1.5, PowerMax: 0.7e6 * flow, FlowMax: 2 * flow,
		Efficiency: 0.8, DriveEfficiency: 0.35, StartCost: 25 * flow, RunningCost: 3 * flow / hour,
		MinUp: 3 * time.Hour, MinDown: 2 * time.Hour, ClosedWhenOff: true, InitiallyOn: true,
	})
	c.CompressorAvailable = append(c.CompressorAvailable, scenario.Profile{Scale: 1})
	c.Supplies = append(c.Supplies, scenario.Supply{
		ID: port.ID + "-import", Node: node, FlowMax: scenario.Profile{Scale: 1.3 * flow}, FlowMin: scenario.Profile{Scale: 0.15 * flow},
		Price: scenario.Profile{Scale: r.between(3.8, 5.2)}, Ramp: unlimited, Stock: unlimited,
	}, scenario.Supply{
		ID: port.ID + "-wind", Node: node, FlowMax: scenario.Profile{Scale: 0.6 * flow, Series: wind},
		Price: scenario.Profile{Scale: r.between(0.4, 0.7)}, Electricity: 52 * kilowattHour, Ramp: unlimited, Stock: unlimited,
	})
}

func (r *realistic) addStorage(site int) {
	rate := max(r.carried[site], 1) / 4
	capacity := rate * r.decades(24, 240) * hour
	r.c.Storages = append(r.c.Storages, storage.Storage{
		ID: r.c.Network.Nodes[site].ID, Node: site, Capacity: capacity, Min: capacity / 10, Initial: capacity / 2,
		InjectMax: 0.8 * rate, WithdrawMax: rate, InjectEnergy: 0.5 * kilowattHour, CostPerKg: 0.02,
	})
}
