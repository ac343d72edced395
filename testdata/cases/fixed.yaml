# The keys that leave the dispatch no choice. Every flow follows from them.
format: 1
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 2}
physics: {linepack: false}
nodes:
  - {id: port, p_min_bar: 40, p_max_bar: 40}
  - {id: station, p_min_bar: 30, p_max_bar: 70}
  - {id: town, p_min_bar: 20, p_max_bar: 20}
compressors: [{id: booster, from: port, to: station, ratio_fixed: 1.5}]
valves: [{id: meter, from: station, to: town, kind: flow_control, flow_kg_s: 3}]
supplies:
  - {id: import, node: port, flow_max_kg_s: 20, price_per_kg: 1}
  - {id: by-product, node: station, flow_max_kg_s: 1, price_per_kg: 9, must_flow: true}
  - {id: local, node: town, flow_max_kg_s: 20}
demands: [{id: town, node: town, flow_kg_s: 10}]
storages: [{id: tank, node: station, capacity_t: 100, initial_t: 0, inject_max_kg_s: 5, withdraw_max_kg_s: 5, flow_fixed_kg_s: 2}]
