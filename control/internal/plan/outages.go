package plan

import (
	"slices"

	"h2flow/scenario"
)

// A plan's periods are cut at no more than this many of the coming outages' beginnings and ends.
const mostOutageCuts = 12

// outageEdges lists, in order, the steps at which a planned outage, or any that is expected of a link, begins or ends.
func outageEdges(c *scenario.Case, expected scenario.Source, from int) (edges []int) {
	for _, o := range c.Outages {
		edges = append(edges, o.From, o.Until)
	}
	if slices.Contains(c.LinksThatCanBeOut(), true) {
		before, now := c.NewInputs(), c.NewInputs()
		for step := from; step < c.Steps; step, before, now = step+1, now, before {
			if expected.Inputs(step, now); !sameLinks(before, now) {
				edges = append(edges, step)
			}
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges)
}

func sameLinks(a, b *scenario.Inputs) bool {
	return slices.Equal(a.PipeOut, b.PipeOut) && slices.Equal(a.ValveOut, b.ValveOut)
}

// cutAt cuts periods at the first edges that lie inside them. A mean would hide an outage, and the stock that it takes.
func cutAt(spans []span, edges []int) []span {
	next, _ := slices.BinarySearch(edges, spans[0].first)
	for k, cuts := 0, 0; k < len(spans) && next < len(edges) && cuts < mostOutageCuts; {
		switch over, edge := spans[k], edges[next]; {
		case edge <= over.first:
			next++
		case edge >= over.end():
			k++
		default:
			spans, cuts = slices.Replace(spans, k, k+1, span{over.first, edge - over.first}, span{edge, over.end() - edge}), cuts+1
		}
	}
	return spans
}

// linksOut marks the pipes, and then the valves, that are out in any of some periods.
func linksOut(c *scenario.Case, periods ...[]*outlook) []bool {
	out := make([]bool, len(c.Network.Pipes)+len(c.Network.Valves))
	for _, o := range slices.Concat(periods...) {
		for link := range out {
			out[link] = out[link] || o.LinkOut(link)
		}
	}
	return out
}

// keepLinksThatAreOut makes the zones anew when other links are out than in the last plan, so that none of them
// vanishes inside a zone.
func (p *Planner) keepLinksThatAreOut() {
	if p.zoningOf == nil {
		return
	}
	futures := [][]*outlook{p.expected.periods}
	for i := range p.sampled {
		futures = append(futures, p.sampled[i].periods)
	}
	if out := linksOut(p.c, futures...); !slices.Equal(out, p.keptLinks) {
		p.keptLinks, p.saved.periods = out, nil
		p.nearGrid, p.farGrid = p.zoningOf(out)
	}
}
