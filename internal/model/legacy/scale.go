package model

import "h2flow/scenario"

// FlowScale is the order of a case's total flow in kg/s, judged from one step's inputs.
func FlowScale(c *scenario.Case, inputs *scenario.Inputs) float64 {
	var drawn, offered float64
	for _, demand := range inputs.Demand {
		drawn += demand
	}
	for i := range c.Network.Nodes {
		drawn += c.Network.Nodes[i].Loss
	}
	for _, most := range inputs.SupplyMax {
		offered += most
	}
	for i := range c.Storages {
		offered += c.Storages[i].WithdrawMax
	}
	// A supply's limit is often a large number that stands for none, and a step's demand may be next to nothing.
	const largestNetwork, smallestNetwork = 1e3, 1e-4
	return max(drawn, min(offered, largestNetwork)/100, smallestNetwork)
}
