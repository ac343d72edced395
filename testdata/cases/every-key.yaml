# Every key of the case format, on a network that is small enough to check by eye.
format: 1
name: every-key
currency: USD
decimal: "."
encoding: utf-8
time: {start: 2024-06-01 02:00, step: 30m, steps: 6, zone: Europe/Berlin, date_order: dmy}
gas: {temperature_c: 15, molar_mass_g_mol: 18, z: 0.99, z_slope_per_bar: -0.002, heat_capacity_ratio: 1.3,
      lhv_mj_kg: 47, hhv_mj_kg: 52, viscosity_pa_s: 1.1e-5}
physics: {linepack: true, friction: power, max_segment_km: 25}
series:
  - {file: every-key.csv, time_column: time, zone: UTC, date_order: dmy, decimal: ".", encoding: utf-8}
electricity_price_per_mwh: tariff
gas_value_per_kg: 0.4
electricity_co2_kg_mwh: 360
co2_price_per_t: 20
discount_rate: 0.25

nodes:
  - {id: port, p_min_bar: 50, p_max_bar: 50, lat: 51, lon: 3}
  - {id: station, p_min_bar: 40, p_max_bar: 80, p_initial_bar: 60, lat: 51, lon: 3}
  - {id: hill, p_min_bar: 30, p_max_bar: 70, p_initial_bar: 54, elevation_m: 300, loss_kg_s: 0.01, lat: 51.3, lon: 3.6}
  - {id: gate, p_min_bar: 20, p_max_bar: 70, p_initial_bar: 53}
  - {id: town, p_min_bar: 10, p_max_bar: 25, p_initial_bar: 20}

pipes:
  - {id: line, from: station, to: hill, length_km: 60, diameter_mm: 600, roughness_mm: 0.02, friction_factor: 0.018,
     exponent: 1.852, loss_coefficient: 6, one_way: true, capital_cost_per_km: 1000, lifetime_yr: 1}

compressors:
  - {id: booster, from: port, to: station, ratio_max: 1.6, power_max_mw: 8, flow_min_kg_s: 5, flow_max_kg_s: 90,
     efficiency: 0.75, drive: gas, drive_efficiency: 0.3, loss_fraction: 0.002, head_curve: [-0.001, 0.01, 28],
     start_cost: 500, stop_cost: 50, running_cost_per_h: 72, min_up_h: 1.5, min_down_h: 1, when_off: closed,
     initially_on: true, available: in_service, capital_cost_per_mw: 1000, lifetime_yr: 1}

valves:
  - {id: filter, from: hill, to: gate, kind: resistor, drag: 4, diameter_mm: 400, capital_cost: 3000, lifetime_yr: 1, fixed_cost_per_yr: 500}
  - {id: letdown, from: gate, to: town, kind: regulator, drop_min_bar: 2, drop_max_bar: 55}

supplies:
  - {id: import, node: port, flow_max_kg_s: 80, flow_min_kg_s: 5, price_per_kg: 0.35, electricity_kwh_kg: 0.1,
     ramp_kg_s_h: 36, stock_kg: 2000000, electric_power_max_mw: 30, electricity_price_per_mwh: 36,
     electricity_co2_kg_mwh: 36, co2_kg_kg: 0.2, flow_min_running_kg_s: 8, start_cost: 40, stop_cost: 4,
     running_cost_per_h: 36, min_up_h: 2, min_down_h: 0.5, initially_on: true}

demands:
  - {id: town, node: town, flow_kg_s: {series: load, scale: 40}, lost_load_per_kg: 12}

storages:
  - {id: cavern, node: hill, capacity_kg: 900000, min_kg: 300000, initial_kg: 600000, inject_max_kg_s: 8,
     withdraw_max_kg_s: 20, inject_kwh_kg: 0.02, cost_per_kg: 0.001, loss_per_day: 0.0001, volume_m3: 6000,
     capital_cost_per_kg: 0.01, lifetime_yr: 1}

uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.1, correlation_h: 2, together: true, within_range: true}
  - {target: pipes.line.diameter_mm, uniform: 0.05}

failures:
  - {target: storages.*, mtbf_h: 100, mttr_h: 4}

outages:
  - {target: storages.cavern, from: 2024-06-01 03:00, until: 2024-06-01 03:30}
