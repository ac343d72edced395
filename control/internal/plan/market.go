package plan

import "h2flow/control"

// A bid moves by its whole size for a change of bidWidth typical prices.
const bidWidth = 0.01

// bid is a flow into an island as a function of the change in its price of gas. Its margin is the plan's reduced
// cost, moved by what has changed in the flow's own price: a flow that the plan held at a limit stays there until
// the price has moved that far.
type bid struct {
	planned, least, most, size, margin float64
	// The flow is added to a set point, with a sign.
	setPoint *control.SetPoint
	sign     float64
}

func (b *bid) at(change, price float64) float64 {
	return min(max(b.planned+b.size*(change-b.margin)/(bidWidth*price), b.least), b.most)
}

// clearMarkets answers a surprise without a new plan. Each island's supplies and storages bid at the plan's duals and
// today's prices, and the price of gas moves until they make up its surplus.
func (s *Schedule) clearMarkets(o *orders, seen *control.Observation, decision *control.Decision) {
	in := seen.Inputs
	for island, stores := range s.storagesOn {
		s.bids = s.bids[:0]
		wanted := -s.surplus[island]
		for i := range s.c.Supplies {
			if s.islandOf[s.c.Supplies[i].Node] == island {
				least, most := s.supplyLimits(o, i, seen)
				margin := o.supplyMargin[i] + in.SupplyPrice[i] - o.SupplyPrice[i]
				s.bids = append(s.bids, bid{o.supply[i], least, most, in.SupplyMax[i], margin, &decision.Supply[i], 1})
				wanted += decision.Supply[i].Value
			}
		}
		for _, i := range stores {
			inject, withdraw := s.storageLimits(i, seen)
			dearer := s.c.Storages[i].InjectEnergy * (in.ElectricityPrice - o.ElectricityPrice)
			s.bids = append(s.bids,
				bid{min(0, -o.storage[i]), -inject, 0, inject, -o.injectMargin[i] - dearer, &decision.Storage[i], -1},
				bid{max(0, -o.storage[i]), 0, withdraw, withdraw, o.withdrawMargin[i], &decision.Storage[i], -1})
			wanted -= o.storage[i]
		}
		change := s.clearingChange(wanted)
		for _, b := range s.bids {
			*b.setPoint = control.At(0)
		}
		for _, b := range s.bids {
			b.setPoint.Value += b.sign * b.at(change, s.price)
		}
	}
}

// clearingChange finds by bisection the change of price at which the bids give a flow. Beyond one typical price,
// the linepack had better give the rest.
func (s *Schedule) clearingChange(wanted float64) float64 {
	low, high := -s.price, s.price
	for range 40 {
		middle, flow := (low+high)/2, 0.0
		for i := range s.bids {
			flow += s.bids[i].at(middle, s.price)
		}
		if flow < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}
