# A week of prices on Belgium's high-pressure grid, converted to hydrogen.
# Pipes and pressure limits: De Wolf and Smeers (2000). All else is assumed, and the series are generated.
format: 1
name: "v1:belgium"
currency: EUR
time: {start: 2024-10-07T00:00:00Z, step: 1h, steps: 168}
gas: {temperature_c: 10}
series: [series.csv]
electricity_price_per_mwh: price
gas_value_per_kg: 5.8

nodes:
  - {id: Zeebrugge-port, p_min_bar: 35, p_max_bar: 55, p_initial_bar: 55, lat: 51.34, lon: 3.19}
  - {id: Zeebrugge, p_min_bar: 30, p_max_bar: 77, p_initial_bar: 55, lat: 51.32, lon: 3.208}
  - {id: Dudzele, p_min_bar: 30, p_max_bar: 77, p_initial_bar: 55, lat: 51.27, lon: 3.225}
  - {id: Brugge, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 55, lat: 51.21, lon: 3.239}
  - {id: Zomergem, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 54, lat: 51.13, lon: 3.566}
  - {id: Loenhout, p_min_bar: 30, p_max_bar: 77, p_initial_bar: 54, lat: 51.4, lon: 4.643}
  - {id: Antwerpen, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 54, lat: 51.23, lon: 4.397}
  - {id: Gent, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 53, lat: 51.02, lon: 3.697}
  - {id: Voeren-border, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, lat: 50.76, lon: 5.86}
  - {id: Voeren, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 58, lat: 50.75, lon: 5.807}
  - {id: Berneau, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 58, lat: 50.74, lon: 5.729}
  - {id: Liège, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 56, lat: 50.62, lon: 5.604}
  - {id: Warnand, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 55, lat: 50.59, lon: 5.227}
  - {id: Namur, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 54, lat: 50.46, lon: 4.858}
  - {id: Anderlues, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 53, lat: 50.4, lon: 4.282}
  - {id: Péronnes, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 53, lat: 50.44, lon: 4.148}
  - {id: Péronnes-out, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 53, lat: 50.45, lon: 4.11}
  - {id: Mons, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 52, lat: 50.46, lon: 3.963}
  - {id: Blaregnies, p_min_bar: 50, p_max_bar: 66.2, p_initial_bar: 51, lat: 50.36, lon: 3.896}
  - {id: Wanze, p_min_bar: 30, p_max_bar: 66.2, p_initial_bar: 54, lat: 50.52, lon: 5.208}
  - {id: Sinsin, p_min_bar: 30, p_max_bar: 63, p_initial_bar: 49, lat: 50.27, lon: 5.254, elevation_m: 280}
  - {id: Sinsin-out, p_min_bar: 30, p_max_bar: 63, p_initial_bar: 55, lat: 50.25, lon: 5.275, elevation_m: 280}
  - {id: Arlon, p_min_bar: 25, p_max_bar: 66.2, p_initial_bar: 33, lat: 49.68, lon: 5.79, elevation_m: 400}
  - {id: Pétange, p_min_bar: 25, p_max_bar: 66.2, p_initial_bar: 31, lat: 49.54, lon: 5.835, elevation_m: 280}

pipes:
  - {id: Zeebrugge-Dudzele-1, from: Zeebrugge, to: Dudzele, length_km: 4, diameter_mm: 890}
  - {id: Zeebrugge-Dudzele-2, from: Zeebrugge, to: Dudzele, length_km: 4, diameter_mm: 890}
  - {id: Dudzele-Brugge-1, from: Dudzele, to: Brugge, length_km: 6, diameter_mm: 890}
  - {id: Dudzele-Brugge-2, from: Dudzele, to: Brugge, length_km: 6, diameter_mm: 890}
  - {id: Brugge-Zomergem, from: Brugge, to: Zomergem, length_km: 26, diameter_mm: 890}
  - {id: Loenhout-Antwerpen, from: Loenhout, to: Antwerpen, length_km: 43, diameter_mm: 590.1}
  - {id: Antwerpen-Gent, from: Antwerpen, to: Gent, length_km: 29, diameter_mm: 590.1}
  - {id: Gent-Zomergem, from: Gent, to: Zomergem, length_km: 19, diameter_mm: 590.1}
  - {id: Zomergem-Péronnes, from: Zomergem, to: Péronnes, length_km: 55, diameter_mm: 890}
  - {id: Voeren-Berneau-1, from: Voeren, to: Berneau, length_km: 5, diameter_mm: 890}
  - {id: Voeren-Berneau-2, from: Voeren, to: Berneau, length_km: 5, diameter_mm: 395.5}
  - {id: Berneau-Liège-1, from: Berneau, to: Liège, length_km: 20, diameter_mm: 890}
  - {id: Berneau-Liège-2, from: Berneau, to: Liège, length_km: 20, diameter_mm: 395.5}
  - {id: Liège-Warnand-1, from: Liège, to: Warnand, length_km: 25, diameter_mm: 890}
  - {id: Liège-Warnand-2, from: Liège, to: Warnand, length_km: 25, diameter_mm: 395.5}
  - {id: Warnand-Namur, from: Warnand, to: Namur, length_km: 42, diameter_mm: 890}
  - {id: Namur-Anderlues, from: Namur, to: Anderlues, length_km: 40, diameter_mm: 890}
  - {id: Anderlues-Péronnes, from: Anderlues, to: Péronnes, length_km: 5, diameter_mm: 890}
  - {id: Péronnes-Mons, from: Péronnes-out, to: Mons, length_km: 10, diameter_mm: 890}
  - {id: Mons-Blaregnies, from: Mons, to: Blaregnies, length_km: 25, diameter_mm: 890}
  - {id: Warnand-Wanze, from: Warnand, to: Wanze, length_km: 10.5, diameter_mm: 395.5}
  - {id: Wanze-Sinsin, from: Wanze, to: Sinsin, length_km: 26, diameter_mm: 315.5}
  - {id: Sinsin-Arlon, from: Sinsin-out, to: Arlon, length_km: 98, diameter_mm: 315.5}
  - {id: Arlon-Pétange, from: Arlon, to: Pétange, length_km: 6, diameter_mm: 315.5}

compressors:
  - {id: Zeebrugge, from: Zeebrugge-port, to: Zeebrugge, ratio_max: 1.5, power_max_mw: 40, flow_max_kg_s: 130, start_cost: 2000, running_cost_per_h: 300, min_up_h: 3, min_down_h: 2}
  - {id: Voeren, from: Voeren-border, to: Voeren, ratio_max: 1.5, power_max_mw: 28, flow_max_kg_s: 70, start_cost: 1500, running_cost_per_h: 200, min_up_h: 3, min_down_h: 2, initially_on: true}
  - {id: Péronnes, from: Péronnes, to: Péronnes-out, ratio_max: 1.4, power_max_mw: 22, flow_max_kg_s: 90, start_cost: 1200, running_cost_per_h: 150, min_up_h: 3, min_down_h: 2}
  - {id: Sinsin, from: Sinsin, to: Sinsin-out, ratio_max: 1.5, power_max_mw: 4, flow_max_kg_s: 9, loss_fraction: 0.005, start_cost: 300, running_cost_per_h: 40, min_up_h: 2, min_down_h: 1, initially_on: true}

supplies:
  - {id: Terminal, node: Zeebrugge-port, flow_min_kg_s: 8, flow_max_kg_s: 55, price_per_kg: 4.9, ramp_kg_s_h: 25}
  - {id: Offshore-electrolysis, node: Zeebrugge-port, flow_max_kg_s: {series: wind, scale: 70}, price_per_kg: 0.5, electricity_kwh_kg: 52}
  - {id: Port-electrolysis, node: Antwerpen, flow_max_kg_s: 20, price_per_kg: 0.6, electricity_kwh_kg: 54}
  - {id: Reformer, node: Antwerpen, flow_max_kg_s: 14, price_per_kg: 5.6}
  - {id: Import, node: Voeren-border, flow_min_kg_s: 25, flow_max_kg_s: 62, price_per_kg: 3.9, ramp_kg_s_h: 15}
  - {id: By-product, node: Péronnes, flow_max_kg_s: 3, price_per_kg: 3}

demands:
  - {id: Brugge, node: Brugge, flow_kg_s: {series: power, scale: 10.4}, lost_load_per_kg: 20}
  - {id: Antwerpen, node: Antwerpen, flow_kg_s: {series: industry, scale: 10.7}}
  - {id: Gent, node: Gent, flow_kg_s: {series: industry, scale: 14}}
  - {id: Liège, node: Liège, flow_kg_s: {series: power, scale: 17}, lost_load_per_kg: 20}
  - {id: Namur, node: Namur, flow_kg_s: {series: town, scale: 5.6}, lost_load_per_kg: 50}
  - {id: Mons, node: Mons, flow_kg_s: {series: town, scale: 18.2}, lost_load_per_kg: 50}
  - {id: France, node: Blaregnies, flow_kg_s: {series: industry, scale: 41.6}, lost_load_per_kg: 15}
  - {id: Arlon, node: Arlon, flow_kg_s: {series: town, scale: 0.6}, lost_load_per_kg: 50}
  - {id: Luxembourg, node: Pétange, flow_kg_s: {series: industry, scale: 5.1}, lost_load_per_kg: 15}

storages:
  - {id: Loenhout, node: Loenhout, capacity_kg: 20000000, min_kg: 2000000, initial_kg: 18000000, inject_max_kg_s: 20, withdraw_max_kg_s: 26, inject_kwh_kg: 0.6, cost_per_kg: 0.02}
  - {id: Anderlues, node: Anderlues, capacity_kg: 1100000, initial_kg: 990000, inject_max_kg_s: 10, withdraw_max_kg_s: 12, inject_kwh_kg: 0.3, cost_per_kg: 0.01}

uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.1, correlation_h: 12}
  - {target: supplies.Offshore-electrolysis.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
  - {target: electricity_price_per_mwh, normal: 0.25, correlation_h: 8}
