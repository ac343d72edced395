package survey

// mostPrices bounds the marginal costs that are held between the reading of the nodes and that of the pipes.
const mostPrices = 4_000_000

// prices has the shown scenario's marginal costs, at every step or at one in stride.
type prices struct {
	stride int
	byStep map[int][]float32
}

func newPrices(steps, nodes int) prices {
	stride := 1 + steps*nodes/mostPrices
	for stride > 1 && (stride%2 == 0 || stride%3 == 0 || stride%7 == 0) { // so that it favours no hour and no weekday
		stride++
	}
	return prices{stride, map[int][]float32{}}
}

// keepPrices leaves out the steps with a shortfall, whose prices are those of lost load.
func (s *Survey) keepPrices(m *snapshot, costs []float64) {
	if !m.shown || m.step%s.prices.stride != 0 || s.Shortfalls == nil || s.Shortfalls.inStep[m.step] {
		return
	}
	kept := make([]float32, len(costs))
	for i, cost := range costs {
		kept[i] = float32(cost)
	}
	s.prices.byStep[m.step] = kept
}

// addRents adds each pipe's flow times the rise of the marginal cost along it.
func (s *Survey) addRents(m *snapshot, flows, rents []float64) {
	costs := s.prices.byStep[m.step]
	if !m.shown || costs == nil {
		return
	}
	seconds := s.Case.Step.Seconds() * float64(s.prices.stride)
	for i, flow := range flows {
		pipe := &s.Case.Network.Pipes[i]
		rents[i] += flow * seconds * float64(costs[pipe.To]-costs[pipe.From])
	}
}
