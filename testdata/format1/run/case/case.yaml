format: 1
name: valley
decimal: "."
time: {start: 2030-01-01T00:00:00Z, step: 1h, steps: 12}
series: [series.csv]
electricity_price_per_mwh: {series: price, scale: 1}
gas_value_per_kg: 4

nodes:
  - {id: port, p_min_bar: 30, p_max_bar: 40, p_initial_bar: 40}
  - {id: station, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 55}
  - {id: Liège, p_min_bar: 45, p_max_bar: 70, p_initial_bar: 52}
  - {id: "=works", p_min_bar: 10, p_max_bar: 20, p_initial_bar: 15}

pipes:
  - {id: line, from: station, to: Liège, length_km: 40, diameter_mm: 400}

compressors:
  - {id: booster, from: port, to: station, ratio_max: 1.8, start_cost: 50, when_off: closed}

valves:
  - {id: gate, from: Liège, to: "=works", kind: regulator}

supplies:
  - {id: ship, node: port, flow_max_kg_s: 5, price_per_kg: 3}

demands:
  - {id: town, node: Liège, flow_kg_s: {series: demand, scale: 1}}
  - {id: "=1+1", node: "=works", flow_kg_s: 1}

storages:
  - {id: tank, node: Liège, capacity_kg: 8000, initial_kg: 4000, inject_max_kg_s: 1, withdraw_max_kg_s: 1}

uncertainty:
  - {target: demands.town.flow_kg_s, normal: 0.1, correlation_h: 3}
  - {target: pipes.line.diameter_mm, uniform: 0.05}

failures:
  - {target: compressors.booster, mtbf_h: 30, mttr_h: 2}
