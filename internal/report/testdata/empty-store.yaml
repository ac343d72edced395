# The town takes 3 kg/s and the plant gives 2, so the cavern's 18,000 kg last for 5 of the 10 hours.
format: 1
name: empty store
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 10}
physics: {linepack: false}
gas_value_per_kg: 3
nodes:
  - {id: border, p_min_bar: 50, p_max_bar: 50.01}
  - {id: town, p_min_bar: 30, p_max_bar: 60}
pipes: [{id: line, from: border, to: town, length_km: 30, diameter_mm: 250}]
supplies: [{id: plant, node: border, flow_max_kg_s: 2, price_per_kg: 3, co2_kg_kg: 9}]
demands: [{id: town, node: town, flow_kg_s: 3, lost_load_per_kg: 10}]
storages: [{id: cavern, node: border, capacity_kg: 100000, initial_kg: 18000, inject_max_kg_s: 5, withdraw_max_kg_s: 5}]
