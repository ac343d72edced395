package shortfall

// nodeSet is a set of nodes that is cleared in proportion to its size.
type nodeSet struct {
	nodes []int
	has   []bool
}

func newNodeSet(size int) nodeSet { return nodeSet{make([]int, 0, size), make([]bool, size)} }

func (s *nodeSet) add(node int) {
	if !s.has[node] {
		s.has[node], s.nodes = true, append(s.nodes, node)
	}
}

func (s *nodeSet) clear() {
	for _, node := range s.nodes {
		s.has[node] = false
	}
	s.nodes = s.nodes[:0]
}

// region is the nodes from which more gas could come to a node if the pressures allowed it.
type region struct {
	nodeSet
	// mutual are the nodes that have this same region.
	mutual nodeSet
	// shed is the demand that is short in it, and spare the gas that could be had where none is scarce, in kg/s.
	shed, spare float64
	// The best links at its edge: one that is stopped, one that is full, and any that is neither open nor of use.
	out, barrier, shut candidate
}

// survey finds a node's region, unless it is the last one.
func (f *Finder) survey(node int) {
	r := &f.region
	if r.mutual.has[node] {
		return
	}
	f.spread(&r.nodeSet, node, func(l *link, at int) bool { return f.passage(l, at) == open })
	f.spread(&r.mutual, node, func(l *link, at int) bool { return f.passage(l, at) == open && f.passage(l, l.other(at)) == open })
	r.shed, r.spare = 0, f.spareGas(&r.nodeSet)
	for i, asked := range f.inputs.Demand {
		if r.has[f.c.Demands[i].Node] {
			r.shed += asked - f.result.Served[i]
		}
	}
	r.out, r.barrier, r.shut = candidate{}, candidate{}, candidate{}
	for _, at := range r.nodes {
		for _, i := range f.touching[at] {
			if l := &f.links[i]; !r.has[l.other(at)] {
				f.weighEdge(l, at)
			}
		}
	}
}

// spread fills a set with the nodes that a node reaches by the links that pass a test at their near end.
func (f *Finder) spread(into *nodeSet, node int, passes func(l *link, at int) bool) {
	into.clear()
	into.add(node)
	for next := 0; next < len(into.nodes); { // the list grows as it is read
		at := into.nodes[next]
		next++
		for _, i := range f.touching[at] {
			if l := &f.links[i]; !into.has[l.other(at)] && passes(l, at) {
				into.add(l.other(at))
			}
		}
	}
}

func (f *Finder) weighEdge(l *link, at int) {
	r := &f.region
	// What the link brings is taken from the far side, where it may be as scarce.
	net := 0.0
	if f.price[at] > 0 {
		net = 1 - max(0, f.price[l.other(at)])/f.price[at]
	}
	switch f.passage(l, at) {
	case stopped:
		r.out.offer(min(net*min(r.shed, f.capacity(l, at)), f.spare), f.reason(l))
		r.shut.offer(2, f.reason(l))
	case full:
		r.barrier.offer(min(net*r.shed, f.spare), f.reason(l))
		r.shut.offer(2, f.reason(l))
	case shut:
		r.shut.offer(1, f.reason(l))
	case open, never:
	}
}
