package report

import (
	"cmp"
	"slices"
)

// tree is the ways with fewest links from a root to every node. A part that is cut off has a root of its own.
type tree struct {
	// parent is -1 for a root, and via is the link from the parent.
	parent, via []int
	children    [][]int
	roots       []int
	// beyond is the length in km of the longest way on from a node.
	beyond []float64
}

func growTree(nodes int, links []link, root int) *tree {
	t := &tree{parent: slices.Repeat([]int{-1}, nodes), via: make([]int, nodes), children: make([][]int, nodes), beyond: make([]float64, nodes)}
	touching := make([][]int, nodes)
	for i, l := range links {
		touching[l.From], touching[l.To] = append(touching[l.From], i), append(touching[l.To], i)
	}
	seen := make([]bool, nodes)
	var order []int
	for i := range nodes {
		start := (root + i) % nodes
		if seen[start] {
			continue
		}
		seen[start], t.roots, order = true, append(t.roots, start), append(order, start)
		for next := len(order) - 1; next < len(order); next++ {
			node := order[next]
			for _, at := range touching[node] {
				if other := links[at].From + links[at].To - node; !seen[other] {
					seen[other], t.parent[other], t.via[other] = true, node, at
					t.children[node], order = append(t.children[node], other), append(order, other)
				}
			}
		}
	}
	through := func(child int) float64 { return t.beyond[child] + links[t.via[child]].km }
	for _, node := range slices.Backward(order) {
		if children := t.children[node]; len(children) > 0 {
			slices.SortStableFunc(children, func(a, b int) int { return cmp.Compare(through(b), through(a)) })
			t.beyond[node] = through(children[0])
		}
	}
	return t
}

// depthFirst lists the nodes with the trunk first, then its branches.
func (t *tree) depthFirst() (order []int) {
	var visit func(int)
	visit = func(node int) {
		order = append(order, node)
		for _, child := range t.children[node] {
			visit(child)
		}
	}
	for _, root := range t.roots {
		visit(root)
	}
	return order
}

// routeThrough lists the nodes from a root to a node, and on to the farthest end behind it.
func (t *tree) routeThrough(node int) (route []int) {
	for len(t.children[node]) > 0 {
		node = t.children[node][0]
	}
	for ; node >= 0; node = t.parent[node] {
		route = append(route, node)
	}
	slices.Reverse(route)
	return route
}
