# Four days on a mesh whose pipes are too narrow for the daily peak, unless they are packed beforehand.
# The network and the series are generated.
format: 1
name: "v1:mesh"
time: {start: 2024-03-01T00:00:00Z, step: 1h, steps: 96}
series: [series.csv]
gas: {temperature_c: 10}
physics: {linepack: true, friction: nikuradse}
electricity_price_per_mwh: price
gas_value_per_kg: 5.4

nodes:
  - {id: n0, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 219, lat: 42.04, lon: -0.06428}
  - {id: n1, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 245, lat: 41.98, lon: 0.2315}
  - {id: n2, p_min_bar: 48, p_max_bar: 75, p_initial_bar: 58, elevation_m: 267, lat: 42.02, lon: 0.5}
  - {id: n3, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 287, lat: 41.98, lon: 0.8234}
  - {id: n4, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 297, lat: 41.96, lon: 1.117}
  - {id: n5, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 300, lat: 42.02, lon: 1.267}
  - {id: n6, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 296, lat: 41.96, lon: 1.615}
  - {id: n7, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 210, lat: 42.21, lon: -0.07046}
  - {id: n8, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 243, lat: 42.21, lon: 0.3}
  - {id: n9, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 261, lat: 42.24, lon: 0.5717}
  - {id: n10, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 279, lat: 42.23, lon: 0.862}
  - {id: n11, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 293, lat: 42.15, lon: 1.096}
  - {id: n12, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 293, lat: 42.2, lon: 1.272}
  - {id: n13, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 284, lat: 42.25, lon: 1.616}
  - {id: n14, p_min_bar: 48, p_max_bar: 75, p_initial_bar: 58, elevation_m: 193, lat: 42.43, lon: 0.001467}
  - {id: n15, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 216, lat: 42.4, lon: 0.2148}
  - {id: n16, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 246, lat: 42.4, lon: 0.6016}
  - {id: n17, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 265, lat: 42.35, lon: 0.8103}
  - {id: n18, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 264, lat: 42.44, lon: 1.107}
  - {id: n19, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 279, lat: 42.35, lon: 1.293}
  - {id: n20, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 273, lat: 42.37, lon: 1.575}
  - {id: n21, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 172, lat: 42.54, lon: -0.06173}
  - {id: n22, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 183, lat: 42.63, lon: 0.2356}
  - {id: n23, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 217, lat: 42.55, lon: 0.5035}
  - {id: n24, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 227, lat: 42.62, lon: 0.8398}
  - {id: n25, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 240, lat: 42.6, lon: 1.112}
  - {id: n26, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 248, lat: 42.57, lon: 1.4}
  - {id: n27, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 247, lat: 42.54, lon: 1.65}
  - {id: n28, p_min_bar: 48, p_max_bar: 75, p_initial_bar: 58, elevation_m: 145, lat: 42.74, lon: 0.002502}
  - {id: n29, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 151, lat: 42.82, lon: 0.2332}
  - {id: n30, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 183, lat: 42.75, lon: 0.4771}
  - {id: n31, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 204, lat: 42.74, lon: 0.7725}
  - {id: n32, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 213, lat: 42.76, lon: 1.068}
  - {id: n33, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 219, lat: 42.74, lon: 1.382}
  - {id: n34, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 201, lat: 42.83, lon: 1.645}
  - {id: n35, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 105, lat: 43.03, lon: 0.05247}
  - {id: n36, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 130, lat: 42.94, lon: 0.1992}
  - {id: n0-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 219, lat: 42.04, lon: -0.06428}
  - {id: n34-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 201, lat: 42.83, lon: 1.645}
  - {id: n35-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 105, lat: 43.03, lon: 0.05247}

pipes:
  - {id: p0, from: n4, to: n5, length_km: 15.93, diameter_mm: 330}
  - {id: p1, from: n10, to: n11, length_km: 24.57, diameter_mm: 210}
  - {id: p2, from: n16, to: n17, length_km: 20.7, diameter_mm: 330}
  - {id: p3, from: n30, to: n23, length_km: 24.55, diameter_mm: 210}
  - {id: p4, from: n13, to: n6, length_km: 36.95, diameter_mm: 210}
  - {id: p5, from: n19, to: n12, length_km: 19.31, diameter_mm: 210}
  - {id: p6, from: n25, to: n24, length_km: 25.76, diameter_mm: 210}
  - {id: p7, from: n25, to: n18, length_km: 20.01, diameter_mm: 210}
  - {id: p8, from: n3, to: n4, length_km: 27.95, diameter_mm: 420}
  - {id: p9, from: n9, to: n10, length_km: 27.51, diameter_mm: 210}
  - {id: p10, from: n15, to: n16, length_km: 36.46, diameter_mm: 330}
  - {id: p11, from: n29, to: n22, length_km: 24.67, diameter_mm: 210}
  - {id: p12, from: n29, to: n30, length_km: 24.97, diameter_mm: 210}
  - {id: p13, from: n20, to: n13, length_km: 15.87, diameter_mm: 210}
  - {id: p14, from: n26, to: n19, length_km: 29.91, diameter_mm: 210}
  - {id: p15, from: n32, to: n31, length_km: 27.84, diameter_mm: 210}
  - {id: p16, from: n32, to: n25, length_km: 20.46, diameter_mm: 250}
  - {id: p17, from: n2, to: n3, length_km: 31.04, diameter_mm: 420}
  - {id: p18, from: n8, to: n9, length_km: 25.96, diameter_mm: 210}
  - {id: p19, from: n8, to: n15, length_km: 25.3, diameter_mm: 330}
  - {id: p20, from: n28, to: n21, length_km: 25.87, diameter_mm: 210}
  - {id: p21, from: n36, to: n29, length_km: 15.13, diameter_mm: 210}
  - {id: p22, from: n27, to: n20, length_km: 22.28, diameter_mm: 370}
  - {id: p23, from: n33, to: n26, length_km: 22.46, diameter_mm: 210}
  - {id: p24, from: n33, to: n32, length_km: 29.45, diameter_mm: 250}
  - {id: p25, from: n7, to: n14, length_km: 28.85, diameter_mm: 210}
  - {id: p26, from: n1, to: n2, length_km: 25.9, diameter_mm: 540}
  - {id: p27, from: n1, to: n8, length_km: 30.39, diameter_mm: 370}
  - {id: p28, from: n35, to: n28, length_km: 37.79, diameter_mm: 210}
  - {id: p29, from: n35, to: n36, length_km: 18.07, diameter_mm: 210}
  - {id: p30, from: n34, to: n27, length_km: 36.61, diameter_mm: 370}
  - {id: p31, from: n34, to: n33, length_km: 26.75, diameter_mm: 420}
  - {id: p32, from: n0, to: n7, length_km: 21.66, diameter_mm: 210}
  - {id: p33, from: n0, to: n1, length_km: 29.35, diameter_mm: 710}
  - {id: p34, from: n5, to: n6, length_km: 33.92, diameter_mm: 210}
  - {id: p35, from: n10, to: n17, length_km: 16.11, diameter_mm: 210}
  - {id: p36, from: n14, to: n15, length_km: 20.63, diameter_mm: 210}
  - {id: p37, from: n14, to: n21, length_km: 14.88, diameter_mm: 210}
  - {id: p38, from: n17, to: n24, length_km: 34.93, diameter_mm: 210}
  - {id: p39, from: n21, to: n22, length_km: 30.18, diameter_mm: 210}
  - {id: p40, from: n23, to: n24, length_km: 32.66, diameter_mm: 210}
  - {id: p41, from: n25, to: n26, length_km: 27.42, diameter_mm: 210}

compressors:
  - {id: n0-port, from: n0-port, to: n0, ratio_max: 1.5, power_max_mw: 25.47, flow_max_kg_s: 72.78, efficiency: 0.8, when_off: closed, start_cost: 909.8, running_cost_per_h: 109.2, min_up_h: 3, min_down_h: 2, initially_on: true}
  - {id: n34-port, from: n34-port, to: n34, ratio_max: 1.5, power_max_mw: 15.24, flow_max_kg_s: 43.53, efficiency: 0.8, when_off: closed, start_cost: 544.1, running_cost_per_h: 65.3, min_up_h: 3, min_down_h: 2, initially_on: true}
  - {id: n35-port, from: n35-port, to: n35, ratio_max: 1.5, power_max_mw: 2.542, flow_max_kg_s: 7.262, efficiency: 0.8, when_off: closed, start_cost: 90.77, running_cost_per_h: 10.89, min_up_h: 3, min_down_h: 2, initially_on: true}

supplies:
  - {id: n0-port-import, node: n0-port, flow_max_kg_s: 47.31, flow_min_kg_s: 5.459, price_per_kg: 5.181}
  - {id: n0-port-wind, node: n0-port, flow_max_kg_s: {series: wind, scale: 43.67}, price_per_kg: 0.4139, electricity_kwh_kg: 52}
  - {id: n34-port-import, node: n34-port, flow_max_kg_s: 28.3, flow_min_kg_s: 3.265, price_per_kg: 4.709}
  - {id: n34-port-wind, node: n34-port, flow_max_kg_s: {series: wind, scale: 26.12}, price_per_kg: 0.4979, electricity_kwh_kg: 52}
  - {id: n35-port-import, node: n35-port, flow_max_kg_s: 4.72, flow_min_kg_s: 0.5446, price_per_kg: 4.763}
  - {id: n35-port-wind, node: n35-port, flow_max_kg_s: {series: wind, scale: 4.357}, price_per_kg: 0.4288, electricity_kwh_kg: 52}

demands:
  - {id: n1, node: n1, flow_kg_s: {series: town, scale: 5.443}, lost_load_per_kg: 15}
  - {id: n2, node: n2, flow_kg_s: {series: town, scale: 9.597}, lost_load_per_kg: 30}
  - {id: n4, node: n4, flow_kg_s: {series: town, scale: 4.018}, lost_load_per_kg: 50}
  - {id: n5, node: n5, flow_kg_s: {series: town, scale: 6.913}, lost_load_per_kg: 15}
  - {id: n6, node: n6, flow_kg_s: {series: town, scale: 1.721}, lost_load_per_kg: 30}
  - {id: n8, node: n8, flow_kg_s: {series: town, scale: 2.532}, lost_load_per_kg: 50}
  - {id: n10, node: n10, flow_kg_s: {series: town, scale: 0.9161}, lost_load_per_kg: 30}
  - {id: n12, node: n12, flow_kg_s: {series: town, scale: 0.606}, lost_load_per_kg: 50}
  - {id: n13, node: n13, flow_kg_s: {series: town, scale: 0.8098}, lost_load_per_kg: 15}
  - {id: n17, node: n17, flow_kg_s: {series: town, scale: 6.974}, lost_load_per_kg: 15}
  - {id: n18, node: n18, flow_kg_s: {series: town, scale: 0.6881}, lost_load_per_kg: 50}
  - {id: n20, node: n20, flow_kg_s: {series: town, scale: 6.13}, lost_load_per_kg: 15}
  - {id: n21, node: n21, flow_kg_s: {series: industry, scale: 0.9584}, lost_load_per_kg: 15}
  - {id: n24, node: n24, flow_kg_s: {series: industry, scale: 3.272}, lost_load_per_kg: 15}
  - {id: n29, node: n29, flow_kg_s: {series: industry, scale: 0.7702}, lost_load_per_kg: 50}
  - {id: n30, node: n30, flow_kg_s: {series: town, scale: 0.772}, lost_load_per_kg: 15}
  - {id: n33, node: n33, flow_kg_s: {series: town, scale: 8.539}, lost_load_per_kg: 50}
  - {id: n36, node: n36, flow_kg_s: {series: town, scale: 1.13}, lost_load_per_kg: 50}

storages:
  - {id: n0, node: n0, capacity_kg: 2229000, min_kg: 222900, initial_kg: 2006000, inject_max_kg_s: 10.92, withdraw_max_kg_s: 13.65, inject_kwh_kg: 0.5, cost_per_kg: 0.02}
  - {id: n35, node: n35, capacity_kg: 160100, min_kg: 16010, initial_kg: 144100, inject_max_kg_s: 1.089, withdraw_max_kg_s: 1.362, inject_kwh_kg: 0.5, cost_per_kg: 0.02}

uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.08, correlation_h: 12}
  - {target: electricity_price_per_mwh, normal: 0.25, correlation_h: 8}
  - {target: supplies.n0-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
  - {target: supplies.n34-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
  - {target: supplies.n35-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
