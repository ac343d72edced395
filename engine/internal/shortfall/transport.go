package shortfall

import "h2flow/control"

// transport walks down the prices from a node. It gives the best link on the way that is stopped, and the one in
// service with the highest rent.
func (f *Finder) transport(node int) (out, carrier candidate) {
	price := f.price[node]
	if !(price > 0) {
		return out, carrier
	}
	f.spread(&f.descent, node, func(l *link, at int) bool {
		// Linepack lowers the price beyond a node at its bound, so the walk also goes up the flow.
		arrives := f.flow(l) == 0 || f.flow(l) > 0 == (at == l.to)
		return (arrives || f.price[l.other(at)] <= f.price[at]+rounding*price) && f.passage(l, at) == open
	})
	for _, at := range f.descent.nodes {
		for _, i := range f.touching[at] {
			l := &f.links[i]
			rise := min(1, (f.price[at]-f.price[l.other(at)])/price)
			switch way := f.passage(l, at); {
			case way == stopped:
				out.offer(rise*min(f.region.shed, f.capacity(l, at)), f.reason(l))
			case way == never || way == shut:
			case l.kind == unitLink && !f.result.Running(l.index):
				// A unit that was free to start has been tried, so its gain is only the last resort.
				if gain := f.result.Scarcity.Gain[l.index] / price; f.d.Request.Units[l.index].Command == control.Stop {
					out.offer(gain, f.reason(l))
				} else {
					carrier.offer(min(gain, 2*rounding*f.region.shed), f.reason(l))
				}
			case l.kind == unitLink:
				carrier.offer(compressorPreference*f.result.Scarcity.Gain[l.index]/price, f.reason(l))
			case rise > 0:
				carrier.offer(f.rent(l)/price, f.reason(l))
			}
		}
	}
	return out, carrier
}

// rent is a pipe's or a valve's. That of a pipe which was cut is the sum over its segments.
func (f *Finder) rent(l *link) (rent float64) {
	if l.kind != pipeLink {
		return (f.price[l.to] - f.price[l.from]) * f.flow(l)
	}
	first := l.index
	for f.continues(first) {
		first--
	}
	for i := first; i == first || f.continues(i); i++ {
		rent += (f.price[f.links[i].to] - f.price[f.links[i].from]) * f.result.Flow[i]
	}
	return rent
}

// continues says whether a pipe is a segment of the same written one as the pipe before it.
func (f *Finder) continues(pipe int) bool {
	pipes := f.c.Network.Pipes
	return pipe > 0 && pipe < len(pipes) && pipes[pipe].Parent != "" && pipes[pipe].Parent == pipes[pipe-1].Parent
}
