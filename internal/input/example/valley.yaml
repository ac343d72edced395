# A hydrogen valley: an 800 MW electrolyser on wind, a cavern, a steel plant and a refuelling station.
# Over the year the wind makes more hydrogen than is used. All figures are assumptions, and the series are generated.
# Try: h2flow run . --policy rule,fill=rule:fill_below_per_kg=8,dynamic
format: 1
name: valley
currency: EUR
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 8760}
series: [year.csv]
electricity_price_per_mwh: price
electricity_co2_kg_mwh: grid_co2
co2_price_per_t: 80
discount_rate: 0.07

nodes:
  - {id: plant, p_min_bar: 20, p_max_bar: 30}
  - {id: suction, p_min_bar: 20, p_max_bar: 30}
  - {id: discharge, p_min_bar: 30, p_max_bar: 80}
  - {id: hub, p_min_bar: 30, p_max_bar: 80}
  - {id: cavern, p_min_bar: 30, p_max_bar: 80}
  - {id: junction, p_min_bar: 20, p_max_bar: 80}
  - {id: steel, p_min_bar: 25, p_max_bar: 80}
  - {id: station, p_min_bar: 20, p_max_bar: 80}

pipes:
  - {id: feed, from: plant, to: suction, length_km: 2, diameter_mm: 400, capital_cost_per_km: 1200000, lifetime_yr: 40}
  - {id: trunk, from: discharge, to: hub, length_km: 20, diameter_mm: 400, capital_cost_per_km: 1200000, lifetime_yr: 40}
  - {id: to-cavern, from: hub, to: cavern, length_km: 15, diameter_mm: 400, capital_cost_per_km: 1200000, lifetime_yr: 40}
  - {id: south, from: hub, to: junction, length_km: 25, diameter_mm: 300, capital_cost_per_km: 1000000, lifetime_yr: 40}
  - {id: to-steel, from: junction, to: steel, length_km: 10, diameter_mm: 300, capital_cost_per_km: 1000000, lifetime_yr: 40}
  - {id: to-station, from: junction, to: station, length_km: 8, diameter_mm: 100, capital_cost_per_km: 500000, lifetime_yr: 40}

compressors:
  - {id: booster, from: suction, to: discharge, ratio_max: 3.5, power_max_mw: 12, when_off: closed,
     capital_cost_per_mw: 3400000, lifetime_yr: 20}

supplies:
  - id: electrolyser
    node: plant
    electric_power_max_mw: {series: wind, scale: 800}
    electricity_kwh_kg: 52
    electricity_price_per_mwh: {series: price, scale: 0.9} # straight from the wind farm, without grid fees
    electricity_co2_kg_mwh: 0
    price_per_kg: 0.1 # water, and wear of the stacks
    flow_min_running_kg_s: 0.4
    start_cost: 2000
    min_down_h: 2
    capital_cost_per_mw: 1200000
    lifetime_yr: 20
    fixed_cost_per_yr: 24000000
  - {id: trailers, node: station, flow_max_kg_h: 250, price_per_kg: 9, co2_kg_kg: 11}

demands:
  - {id: steel, node: steel, flow_t_h: 5.5}
  - {id: station, node: station, flow_kg_h: {series: station, scale: 150}, lost_load_per_kg: 15}

storages:
  - {id: cavern, node: cavern, capacity_t: 4000, initial_share: 0.5, inject_max_t_h: 10, withdraw_max_t_h: 8,
     capital_cost_per_kg: 25, lifetime_yr: 40}

uncertainty:
  - {target: supplies.electrolyser.electric_power_max_mw, normal: 0.15, correlation_h: 24, within_range: true}
  - {target: demands.*.flow_kg_s, normal: 0.05, correlation_h: 12}

failures:
  - {target: compressors.*, mtbf_h: 4000, mttr_h: 24}
  - {target: pipes.trunk, mtbf_h: 40000, mttr_h: 72}

outages:
  - {target: pipes.to-station, from: 2024-01-05T06:00:00Z, until: 2024-01-05T18:00:00Z}
  - {target: supplies.electrolyser, from: 2024-05-13T00:00:00Z, until: 2024-05-18T00:00:00Z}
