package ldl

import "slices"

// quotientGraph is a matrix's graph while it is eliminated. An eliminated variable becomes an element, which stands
// for the clique of its neighbours, so the graph never grows.
type quotientGraph struct {
	// variables lists the neighbours of a variable, or the members of an element.
	variables, elements [][]int32
	// weight counts the variables that have been merged into one; it is zero once that is merged or eliminated.
	weight []int32
	// degree bounds a variable's degree from above. For an element it is the weight of its members.
	degree   []int32
	absorbed []bool
	// merged links the variables that are eliminated together; lastMerged is the end of that list.
	merged, lastMerged []int32

	// The variables of each degree form a doubly linked list.
	head, next, previous []int32
	least                int32

	// outside is the weight of an element's members that the pivot does not have, valid where seen is the stamp.
	outside, seen, hash []int32
	stamp               int32
}

const none = -1

// MinimumDegree gives an order of elimination with little fill, by the approximate minimum degree method of
// Amestoy, Davis and Duff (SIAM J. Matrix Anal. Appl. 17, 1996). It uses up the lists of neighbours.
func MinimumDegree(neighbours [][]int32) []int32 {
	n := len(neighbours)
	g := quotientGraph{variables: neighbours, elements: make([][]int32, n), absorbed: make([]bool, n)}
	for _, list := range []*[]int32{&g.weight, &g.degree, &g.merged, &g.lastMerged, &g.head, &g.next, &g.previous, &g.outside, &g.seen, &g.hash} {
		*list = make([]int32, n+1)
	}
	for d := range g.head {
		g.head[d] = none
	}
	room := make([]int32, 4*n)
	for i := range int32(n) {
		g.weight[i], g.merged[i], g.lastMerged[i], g.degree[i] = 1, none, i, int32(len(neighbours[i]))
		g.elements[i] = room[4*i : 4*i : 4*i+4]
		g.enqueue(i)
	}
	order := make([]int32, 0, n)
	var members []int32
	for len(order) < n {
		for g.head[g.least] == none {
			g.least++
		}
		pivot := g.head[g.least]
		g.dequeue(pivot)
		for i := pivot; i != none; i = g.merged[i] {
			order = append(order, i)
		}
		members = g.formElement(pivot, members[:0])
		g.updateDegrees(pivot, members, int32(n-len(order)))
		g.mergeTwins(members)
		g.variables[pivot] = g.variables[pivot][:0]
		for _, i := range members {
			if g.weight[i] > 0 {
				g.variables[pivot] = append(g.variables[pivot], i)
				g.enqueue(i)
			}
		}
	}
	return order
}

func (g *quotientGraph) enqueue(i int32) {
	d := g.degree[i]
	g.next[i], g.previous[i] = g.head[d], none
	if g.head[d] != none {
		g.previous[g.head[d]] = i
	}
	g.head[d], g.least = i, min(g.least, d)
}

func (g *quotientGraph) dequeue(i int32) {
	if g.next[i] != none {
		g.previous[g.next[i]] = g.previous[i]
	}
	if g.previous[i] != none {
		g.next[g.previous[i]] = g.next[i]
	} else {
		g.head[g.degree[i]] = g.next[i]
	}
}

// formElement eliminates a pivot, which absorbs its elements, and lists the variables that it reaches.
func (g *quotientGraph) formElement(pivot int32, members []int32) []int32 {
	g.stamp++
	g.weight[pivot], g.degree[pivot] = 0, 0
	reach := func(list []int32) {
		for _, i := range list {
			if g.weight[i] > 0 && g.seen[i] != g.stamp {
				g.seen[i], members = g.stamp, append(members, i)
				g.degree[pivot] += g.weight[i]
				g.dequeue(i)
			}
		}
	}
	reach(g.variables[pivot])
	for _, e := range g.elements[pivot] {
		if !g.absorbed[e] {
			reach(g.variables[e])
			g.absorbed[e] = true
		}
	}
	return members
}

func (g *quotientGraph) updateDegrees(pivot int32, members []int32, left int32) {
	for _, i := range members {
		for _, e := range g.elements[i] {
			if g.seen[e] != g.stamp {
				g.seen[e], g.outside[e] = g.stamp, g.degree[e]
			}
			g.outside[e] -= g.weight[i]
		}
	}
	for _, i := range members {
		var beyond, hash int32
		elements := g.elements[i][:0]
		for _, e := range g.elements[i] {
			if g.absorbed[e] = g.absorbed[e] || g.outside[e] == 0; !g.absorbed[e] {
				elements, beyond, hash = append(elements, e), beyond+g.outside[e], hash+e
			}
		}
		variables := g.variables[i][:0]
		for _, j := range g.variables[i] {
			if g.weight[j] > 0 && g.seen[j] != g.stamp {
				variables, beyond, hash = append(variables, j), beyond+g.weight[j], hash+j
			}
		}
		g.elements[i], g.variables[i], g.hash[i] = append(elements, pivot), variables, hash
		g.degree[i] = min(left, min(g.degree[i], beyond)+g.degree[pivot]) - g.weight[i]
	}
}

// mergeTwins joins the members that have the same neighbours. Both kinds of list stay in one order for all
// variables, so equal sets are equal slices.
func (g *quotientGraph) mergeTwins(members []int32) {
	slices.SortFunc(members, func(a, b int32) int {
		if g.hash[a] != g.hash[b] {
			return int(g.hash[a]) - int(g.hash[b])
		}
		return int(a - b)
	})
	for k, i := range members {
		for _, j := range members[k+1:] {
			if g.hash[j] != g.hash[i] || g.weight[i] == 0 {
				break
			}
			if g.weight[j] > 0 && slices.Equal(g.elements[i], g.elements[j]) && slices.Equal(g.variables[i], g.variables[j]) {
				g.weight[i], g.degree[i], g.weight[j] = g.weight[i]+g.weight[j], max(0, g.degree[i]-g.weight[j]), 0
				g.merged[g.lastMerged[i]], g.lastMerged[i] = j, g.lastMerged[j]
			}
		}
	}
}
