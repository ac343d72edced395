# A year of days in a hydrogen valley: wind fills a cavern in winter, for a calm summer.
# All figures are assumed, and the series are generated.
format: 1
name: "v1:valley"
currency: EUR
time: {start: 2024-04-01T00:00:00Z, step: 24h, steps: 365}
series: [series.csv]
electricity_price_per_mwh: price
gas_value_per_kg: 6.2

nodes:
  - {id: plant, p_min_bar: 20, p_max_bar: 30}
  - {id: suction, p_min_bar: 15, p_max_bar: 30}
  - {id: discharge, p_min_bar: 30, p_max_bar: 80}
  - {id: hub, p_min_bar: 30, p_max_bar: 80}
  - {id: cavern, p_min_bar: 30, p_max_bar: 80}
  - {id: junction, p_min_bar: 20, p_max_bar: 80}
  - {id: steel, p_min_bar: 25, p_max_bar: 80}
  - {id: station, p_min_bar: 20, p_max_bar: 80}

pipes:
  - {id: feed, from: plant, to: suction, length_km: 2, diameter_mm: 400}
  - {id: trunk, from: discharge, to: hub, length_km: 20, diameter_mm: 400}
  - {id: to-cavern, from: hub, to: cavern, length_km: 15, diameter_mm: 400}
  - {id: south, from: hub, to: junction, length_km: 25, diameter_mm: 300}
  - {id: to-steel, from: junction, to: steel, length_km: 10, diameter_mm: 300}
  - {id: to-station, from: junction, to: station, length_km: 8, diameter_mm: 100}

compressors:
  - {id: booster, from: suction, to: discharge, ratio_max: 3.5, power_max_mw: 12, when_off: closed}

supplies:
  - {id: electrolyser, node: plant, electric_power_max_mw: {series: wind, scale: 800}, electricity_kwh_kg: 52, price_per_kg: 0.1}
  - {id: import, node: plant, flow_max_t_h: 6.5, price_per_kg: 6}

demands:
  - {id: steel, node: steel, flow_t_h: 5.5}
  - {id: station, node: station, flow_kg_h: {series: station, scale: 150}, lost_load_per_kg: 15}

storages:
  - {id: cavern, node: cavern, capacity_t: 8000, initial_share: 0.9, inject_max_t_h: 10, withdraw_max_t_h: 8}

uncertainty:
  - {target: supplies.electrolyser.electric_power_max_mw, normal: 0.15, correlation_h: 72, within_range: true}
  - {target: electricity_price_per_mwh, normal: 0.15, correlation_h: 72}
  - {target: demands.*.flow_kg_s, normal: 0.05, correlation_h: 48}
