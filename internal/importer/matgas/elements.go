package matgas

import (
	"cmp"

	"h2flow/internal/importer/draft"
)

// unlimited is where a limit such as 1e100 stops meaning a number.
const unlimited = 1e12

// id is a row's name. Without one it is its number, after the table's name where several tables share a section.
func id(r *draft.Record) string {
	name := cmp.Or(r.Text("name"), r.Text("exchange_point_name"), r.Text("compressor_station_name"))
	if r.Kind == "pipe" || r.Kind == "compressor" || r.Kind == "storage" {
		return cmp.Or(name, r.ID)
	}
	return cmp.Or(name, r.Kind+"-"+r.ID)
}

func (n *network) readFlows() {
	n.eachAtNode("receipt", func(r *draft.Record, node *draft.Node) {
		supply := &draft.Supply{ID: id(r), Node: node, FlowMax: n.wanted(r, "injection"), Price: n.price(r, "offer_price")}
		if isDispatchable(r) {
			supply.FlowMin = n.flow(r, "injection_min")
		} else {
			n.Assumed.Add("A receipt that is not dispatchable may deliver up to its nominal flow, and less when deliveries cannot be served")
		}
		n.addSupply(supply)
	})
	n.eachAtNode("delivery", n.readWithdrawal)
	n.eachAtNode("transfer", n.readWithdrawal)
	n.eachAtNode("storage", func(r *draft.Record, node *draft.Node) {
		capacity, base := r.Number("total_field_capacity")*n.si.mass, r.NumberOr("base_gas_capacity", 0)*n.si.mass
		share := r.Number("initial_field_capacity_percent")
		if share > 1 { // despite its name it is most often a fraction
			share /= 100
		}
		n.Storages = append(n.Storages, &draft.Storage{
			ID: id(r), Node: node, Capacity: capacity, Min: base, Initial: max(share*capacity, base),
			Inject: r.Number("flow_injection_rate_max") * n.si.flow, Withdraw: r.Number("flow_withdrawal_rate_max") * n.si.flow,
		})
		n.Assumed.About(id(r), "A storage is limited by its rates alone, not by its well or its reservoir's pressure")
	})
}

func (n *network) eachAtNode(table string, read func(*draft.Record, *draft.Node)) {
	for _, r := range n.rows(table) {
		if !n.inService(r) {
			continue
		}
		if node := r.Node("junction_id"); node != nil {
			read(r, node)
		} else {
			n.Dropped.About(id(r), "Flows at a junction that is out of service")
		}
	}
}

func isDispatchable(r *draft.Record) bool { return r.NumberOr("is_dispatchable", 0) != 0 }

// wanted is the most that a dispatchable row may move, or the nominal flow of any other.
func (n *network) wanted(r *draft.Record, prefix string) draft.Value {
	if isDispatchable(r) {
		return n.flow(r, prefix+"_max")
	}
	return n.flow(r, prefix+"_nominal")
}

func (n *network) flow(r *draft.Record, field string) draft.Value {
	return n.value(r, field, func(unit scales) float64 { return unit.flow })
}

func (n *network) price(r *draft.Record, field string) draft.Value {
	if !r.Has(field) && n.series[seriesKey{r.Kind, r.ID, field}] == nil {
		return nil
	}
	return n.value(r, field, func(unit scales) float64 { return 1 / unit.flow })
}

// readWithdrawal makes a demand of what a row takes, and a supply of what it may give.
func (n *network) readWithdrawal(r *draft.Record, node *draft.Node) {
	taken := n.wanted(r, "withdrawal")
	demand := &draft.Demand{ID: id(r), Node: node, Flow: positive(taken)}
	given := taken.Times(-1)
	if isDispatchable(r) {
		given = n.flow(r, "withdrawal_min").Times(-1)
		demand.LostLoad = max(r.NumberOr("bid_price", 0), 0) / n.si.flow
		n.Assumed.About(demand.ID, "Dispatchable withdrawals ask for their withdrawal_max, and what they lack costs their bid_price")
	}
	n.Demands = append(n.Demands, demand)
	if given.Peak() > 0 {
		n.addSupply(&draft.Supply{ID: id(r), Node: node, FlowMax: given, Price: n.price(r, "offer_price")})
		n.Assumed.About(demand.ID, "Withdrawals that may be negative are also supplies")
	}
}

func (n *network) addSupply(supply *draft.Supply) {
	const ample = 1e5 // kg/s
	supply.FlowMax, supply.FlowMin = positive(supply.FlowMax), positive(supply.FlowMin)
	for i, flow := range supply.FlowMax {
		if flow >= unlimited {
			supply.FlowMax[i] = ample
			n.Assumed.About(supply.ID, "Supplies without a limit have one of 100,000 kg/s")
		}
	}
	n.Supplies = append(n.Supplies, supply)
}

func positive(v draft.Value) draft.Value {
	clipped := make(draft.Value, len(v))
	for i, number := range v {
		clipped[i] = max(number, 0)
	}
	return clipped
}
