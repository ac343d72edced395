format: 1
name: one node
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 1}
nodes: [{id: plant, p_min_bar: 30, p_max_bar: 30}]
supplies: [{id: well, node: plant, flow_max_kg_s: 3, price_per_kg: 2}]
demands: [{id: town, node: plant, flow_kg_s: 2}]
