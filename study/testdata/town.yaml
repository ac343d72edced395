format: 1
name: town
time: {start: 2030-01-01T00:00:00Z, step: 1h, steps: 3}
series: [prices.csv]
gas_value_per_kg: 4
nodes:
  - {id: town, p_min_bar: 30, p_max_bar: 30}
supplies:
  - {id: market, node: town, flow_max_kg_s: 2, price_per_kg: price}
demands:
  - {id: homes, node: town, flow_kg_s: 1}
storages:
  - {id: tank, node: town, capacity_kg: 3600, initial_kg: 3600, inject_max_kg_s: 1, withdraw_max_kg_s: 1}
