package netmap

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
)

// place gives each node a position with y upwards, and says whether the nodes' own were used.
func (m *Map) place() (at []r2.Vec, own bool) {
	neighbours := make([][]int, len(m.Nodes))
	for _, link := range m.Links {
		neighbours[link.From], neighbours[link.To] = append(neighbours[link.From], link.To), append(neighbours[link.To], link.From)
	}
	at = make([]r2.Vec, len(m.Nodes))
	var known []r2.Vec
	for i, node := range m.Nodes {
		if node.At != nil {
			at[i], known = *node.At, append(known, *node.At)
		}
	}
	size := r2.Norm(bounds(known).Size())
	if 2*len(known) < len(at) || size == 0 {
		return arrange(neighbours), false
	}
	m.placeBetween(at, neighbours, bounds(known).Center(), size)
	return at, true
}

// Project places a point of the globe on a map of the region around a middle one, in km.
func Project(lat, lon, middleLat, middleLon float64) *r2.Vec {
	const kmPerDegree = 111.2
	return &r2.Vec{X: math.Remainder(lon-middleLon, 360) * math.Cos(middleLat*math.Pi/180) * kmPerDegree, Y: lat * kmPerDegree}
}

func bounds(points []r2.Vec) (box r2.Box) {
	for i, p := range points {
		if i == 0 {
			box = r2.Box{Min: p, Max: p}
		}
		box.Min, box.Max = r2.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y)}, r2.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y)}
	}
	return box
}

// placeBetween puts each node without coordinates among its neighbours, a little aside so that it hides none.
func (m *Map) placeBetween(at []r2.Vec, neighbours [][]int, centre r2.Vec, size float64) {
	const rounds, goldenAngle = 50, 2.39996
	aside := size / 8 / math.Sqrt(float64(len(at)))
	for round := range rounds {
		for i, node := range m.Nodes {
			if node.At != nil {
				continue
			}
			middle := centre
			if round > 0 && len(neighbours[i]) > 0 {
				middle = r2.Vec{}
				for _, j := range neighbours[i] {
					middle = r2.Add(middle, r2.Scale(1/float64(len(neighbours[i])), at[j]))
				}
			}
			at[i] = r2.Add(middle, r2.Rotate(r2.Vec{X: aside}, goldenAngle*float64(i), r2.Vec{}))
		}
	}
}

const (
	mostPivots = 80
	nearby     = 24
	sweeps     = 30
)

// spring wants two nodes a number of links apart. It moves only the first.
type spring struct {
	node, other int32
	length      float32
}

// arrange lays a graph out so that distances on the page follow those along its links. Classical scaling on a
// few pivots gives the shape, and springs to those and to each node's nearest settle the detail. The layouts
// of gonum/graph take cubic time or tangle at this size.
func arrange(neighbours [][]int) []r2.Vec {
	count := len(neighbours)
	if count < 3 {
		return []r2.Vec{{}, {X: 1}}[:count]
	}
	joinParts(neighbours)
	pivots := min(count, mostPivots, max(8, 2_000_000/count))
	squares, nearestPivot := make([][]float64, pivots), make([]int, count)
	var springs []spring
	for column, pivot := 0, 0; column < pivots; column++ {
		squares[column] = make([]float64, count)
		for node, hops := range walk(neighbours, pivot) {
			if squares[column][node] = float64(hops * hops); column == 0 || hops < nearestPivot[node] {
				nearestPivot[node] = hops
			}
			if hops > 0 {
				springs = append(springs, spring{int32(node), int32(pivot), float32(hops)})
			}
		}
		pivot = slices.Index(nearestPivot, slices.Max(nearestPivot))
	}
	at := scale(squares)
	fitSprings(at, springs)
	for node := range count {
		found := 0
		for other, hops := range walk(neighbours, node) {
			if found++; found > nearby {
				break
			} else if hops > 0 {
				springs = append(springs, spring{int32(node), int32(other), float32(hops)})
			}
		}
	}
	relax(at, springs)
	return at
}

// walk visits the nodes that can be reached from one, nearest first, with the number of links to each.
func walk(neighbours [][]int, from int) func(func(node, hops int) bool) {
	return func(yield func(node, hops int) bool) {
		hops := map[int]int{from: 0}
		for queue := []int{from}; len(queue) > 0 && yield(queue[0], hops[queue[0]]); queue = queue[1:] {
			for _, next := range neighbours[queue[0]] {
				if _, seen := hops[next]; !seen {
					hops[next], queue = hops[queue[0]]+1, append(queue, next)
				}
			}
		}
	}
}

// joinParts ties each part that is cut off to the one before, so that they lie side by side.
func joinParts(neighbours [][]int) {
	seen, last := make([]bool, len(neighbours)), -1
	for first := range neighbours {
		if seen[first] {
			continue
		}
		before := last
		for node := range walk(neighbours, first) {
			seen[node], last = true, node
		}
		if before >= 0 {
			neighbours[first], neighbours[before] = append(neighbours[first], before), append(neighbours[before], first)
		}
	}
}

// scale finds the plane that best keeps the squared distances to some pivots, with its longer side along x. Its axes
// are the two leading singular vectors, by power iteration: gonum's SVD would add LAPACK's megabytes to the program.
func scale(squares [][]float64) []r2.Vec {
	const iterations = 100
	count := len(squares[0])
	means := make([]float64, count)
	for _, column := range squares {
		floats.AddConst(-floats.Sum(column)/float64(count), column)
		floats.AddScaled(means, 1/float64(len(squares)), column)
	}
	for _, column := range squares {
		floats.Sub(column, means)
	}
	var axes [2][]float64
	dice := rand.New(rand.NewPCG(1, 1))
	for n := range axes {
		u, next, value := make([]float64, count), make([]float64, count), 0.0
		for i := range u {
			u[i] = dice.NormFloat64()
		}
		for range iterations {
			clear(next)
			for _, column := range squares {
				floats.AddScaled(next, floats.Dot(column, u), column)
			}
			value = floats.Norm(next, 2) // the singular value's square
			floats.ScaleTo(u, 1/max(value, 1e-300), next)
		}
		for _, column := range squares {
			floats.AddScaled(column, -floats.Dot(column, u), u)
		}
		axes[n] = floats.ScaleTo(u, math.Pow(value, 0.25), u)
	}
	at := make([]r2.Vec, count)
	for i := range at {
		at[i] = r2.Vec{X: axes[0][i], Y: axes[1][i]}
	}
	return at
}

// fitSprings scales a layout to the lengths of its springs.
func fitSprings(at []r2.Vec, springs []spring) {
	var wanted, found float64
	for _, s := range springs {
		wanted, found = wanted+float64(s.length), found+r2.Norm(r2.Sub(at[s.node], at[s.other]))
	}
	for i := range at {
		at[i] = r2.Scale(wanted/max(found, 1e-9), at[i])
	}
}

// relax lowers the stress of the springs by stochastic gradient descent.
func relax(at []r2.Vec, springs []spring) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range at {
		at[i] = r2.Add(at[i], r2.Vec{X: random.NormFloat64() / 200, Y: random.NormFloat64() / 200}) // parts twins
	}
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for sweep := range sweeps {
		rate := 8 * math.Pow(0.005, float64(sweep)/sweeps)
		for _, s := range springs {
			apart, length := r2.Sub(at[s.node], at[s.other]), float64(s.length)
			if distance := math.Sqrt(r2.Norm2(apart)); distance > 0 {
				at[s.node] = r2.Add(at[s.node], r2.Scale(min(1, rate/(length*length))*(length-distance)/distance/2, apart))
			}
		}
	}
}

// mostNudged bounds the maps on which every pair of nodes is compared. On larger ones only zooming can part them.
const mostNudged = 200

// nudge parts nodes, placed in pixels, that would hide each other or the sign between them, as a station's two
// ends do on a map of a country. It says whether any moved.
func (m *Map) nudge(at []r2.Vec, radius float64) (moved bool) {
	part := func(i, j int, least float64) {
		apart := r2.Sub(at[j], at[i])
		if distance := r2.Norm(apart); i != j && distance < least-0.5 {
			if distance == 0 {
				apart = r2.Rotate(r2.Vec{X: 1}, float64(j), r2.Vec{})
			}
			push := r2.Scale((least-distance)/2, r2.Unit(apart))
			at[i], at[j], moved = r2.Sub(at[i], push), r2.Add(at[j], push), true
		}
	}
	for round := 0; round < sweeps && len(at) <= mostNudged; round++ {
		for _, link := range m.Links {
			if link.Kind == Compressor || link.Kind == Valve {
				part(link.From, link.To, 4*radius)
			}
		}
		for i := range at {
			for j := range i {
				part(j, i, 2*radius)
			}
		}
	}
	return moved
}
