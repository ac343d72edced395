# A week with planned work on two stations and an import, and with stations and pipes that fail unannounced.
# The network and the series are generated.
format: 1
name: "v1:outages"
time: {start: 2024-11-04T00:00:00Z, step: 1h, steps: 168}
series: [series.csv]
gas: {temperature_c: 10}
physics: {linepack: true, friction: nikuradse}
electricity_price_per_mwh: price
gas_value_per_kg: 4.9

nodes:
  - {id: n0, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 226, lat: 41.96, lon: 0.01854}
  - {id: n1, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 243, lat: 42.05, lon: 0.2102}
  - {id: n2, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 267, lat: 41.98, lon: 0.5044}
  - {id: n3, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 285, lat: 41.95, lon: 0.8012}
  - {id: n4, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 295, lat: 41.96, lon: 1.014}
  - {id: n5, p_min_bar: 48, p_max_bar: 75, p_initial_bar: 58, elevation_m: 212, lat: 42.23, lon: -0.04659}
  - {id: n6, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 237, lat: 42.21, lon: 0.2292}
  - {id: n7, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 254, lat: 42.22, lon: 0.4563}
  - {id: n8, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 278, lat: 42.18, lon: 0.7699}
  - {id: n9, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 287, lat: 42.21, lon: 1.038}
  - {id: n10, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 203, lat: 42.41, lon: 0.07395}
  - {id: n11, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 234, lat: 42.34, lon: 0.34}
  - {id: n12, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 235, lat: 42.44, lon: 0.5218}
  - {id: n13, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 256, lat: 42.44, lon: 0.8683}
  - {id: n14, p_min_bar: 48, p_max_bar: 75, p_initial_bar: 58, elevation_m: 262, lat: 42.44, lon: 1.047}
  - {id: n15, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 164, lat: 42.65, lon: 0.05769}
  - {id: n16, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 189, lat: 42.62, lon: 0.2722}
  - {id: n17, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 209, lat: 42.6, lon: 0.4937}
  - {id: n18, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 226, lat: 42.61, lon: 0.7919}
  - {id: n19, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 233, lat: 42.63, lon: 1.027}
  - {id: n20, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 132, lat: 42.84, lon: 0.03955}
  - {id: n21, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 147, lat: 42.85, lon: 0.2367}
  - {id: n22, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 178, lat: 42.78, lon: 0.4804}
  - {id: n23, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 197, lat: 42.81, lon: 0.8853}
  - {id: n24, p_min_bar: 35, p_max_bar: 75, p_initial_bar: 58, elevation_m: 215, lat: 42.75, lon: 1.091}
  - {id: n0-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 226, lat: 41.96, lon: 0.01854}
  - {id: n24-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 215, lat: 42.75, lon: 1.091}
  - {id: n20-port, p_min_bar: 35, p_max_bar: 50, p_initial_bar: 50, elevation_m: 132, lat: 42.84, lon: 0.03955}

pipes:
  - {id: p0, from: n3, to: n4, length_km: 20.3, diameter_mm: 250}
  - {id: p1, from: n7, to: n8, length_km: 30.07, diameter_mm: 250}
  - {id: p2, from: n11, to: n12, length_km: 21.14, diameter_mm: 250}
  - {id: p3, from: n14, to: n9, length_km: 29.48, diameter_mm: 250}
  - {id: p4, from: n18, to: n13, length_km: 23.4, diameter_mm: 250}
  - {id: p5, from: n22, to: n17, length_km: 22.62, diameter_mm: 250}
  - {id: p6, from: n2, to: n3, length_km: 28.59, diameter_mm: 300}
  - {id: p7, from: n6, to: n7, length_km: 21.53, diameter_mm: 250}
  - {id: p8, from: n10, to: n11, length_km: 26.57, diameter_mm: 300}
  - {id: p9, from: n15, to: n16, length_km: 20.68, diameter_mm: 350}
  - {id: p10, from: n19, to: n14, length_km: 23.89, diameter_mm: 300}
  - {id: p11, from: n23, to: n18, length_km: 27.48, diameter_mm: 450}
  - {id: p12, from: n23, to: n22, length_km: 38.21, diameter_mm: 450}
  - {id: p13, from: n1, to: n2, length_km: 29.21, diameter_mm: 350}
  - {id: p14, from: n5, to: n6, length_km: 26.18, diameter_mm: 250}
  - {id: p15, from: n5, to: n10, length_km: 25.88, diameter_mm: 300}
  - {id: p16, from: n20, to: n21, length_km: 18.52, diameter_mm: 250}
  - {id: p17, from: n20, to: n15, length_km: 23.7, diameter_mm: 350}
  - {id: p18, from: n24, to: n19, length_km: 15.87, diameter_mm: 500}
  - {id: p19, from: n24, to: n23, length_km: 21.19, diameter_mm: 650}
  - {id: p20, from: n0, to: n1, length_km: 21.55, diameter_mm: 450}
  - {id: p21, from: n0, to: n5, length_km: 34.61, diameter_mm: 450}
  - {id: p22, from: n4, to: n9, length_km: 32.05, diameter_mm: 250}
  - {id: p23, from: n8, to: n9, length_km: 25.62, diameter_mm: 250}
  - {id: p24, from: n10, to: n15, length_km: 31.09, diameter_mm: 300}
  - {id: p25, from: n12, to: n13, length_km: 32.64, diameter_mm: 250}
  - {id: p26, from: n16, to: n17, length_km: 20.92, diameter_mm: 250}
  - {id: p27, from: n17, to: n18, length_km: 28.04, diameter_mm: 250}

compressors:
  - {id: n0-port, from: n0-port, to: n0, ratio_max: 1.5, power_max_mw: 17.55, flow_max_kg_s: 50.15, efficiency: 0.8, when_off: closed, start_cost: 626.9, running_cost_per_h: 75.22, min_up_h: 3, min_down_h: 2, initially_on: true}
  - {id: n24-port, from: n24-port, to: n24, ratio_max: 1.5, power_max_mw: 22.99, flow_max_kg_s: 65.68, efficiency: 0.8, when_off: closed, start_cost: 821, running_cost_per_h: 98.52, min_up_h: 3, min_down_h: 2, initially_on: true}
  - {id: n20-port, from: n20-port, to: n20, ratio_max: 1.5, power_max_mw: 10.43, flow_max_kg_s: 29.81, efficiency: 0.8, when_off: closed, start_cost: 372.6, running_cost_per_h: 44.71, min_up_h: 3, min_down_h: 2, initially_on: true}

supplies:
  - {id: n0-port-import, node: n0-port, flow_max_kg_s: 32.6, price_per_kg: 3.821}
  - {id: n0-port-wind, node: n0-port, flow_max_kg_s: {series: wind, scale: 30.09}, price_per_kg: 0.6552, electricity_kwh_kg: 52}
  - {id: n24-port-import, node: n24-port, flow_max_kg_s: 42.69, price_per_kg: 4.694}
  - {id: n24-port-wind, node: n24-port, flow_max_kg_s: {series: wind, scale: 39.41}, price_per_kg: 0.6132, electricity_kwh_kg: 52}
  - {id: n20-port-import, node: n20-port, flow_max_kg_s: 19.37, price_per_kg: 4.688}
  - {id: n20-port-wind, node: n20-port, flow_max_kg_s: {series: wind, scale: 17.88}, price_per_kg: 0.545, electricity_kwh_kg: 52}

demands:
  - {id: n0, node: n0, flow_kg_s: {series: industry, scale: 6.596}, lost_load_per_kg: 50}
  - {id: n1, node: n1, flow_kg_s: {series: town, scale: 4.012}, lost_load_per_kg: 30}
  - {id: n2, node: n2, flow_kg_s: {series: industry, scale: 1.753}, lost_load_per_kg: 15}
  - {id: n3, node: n3, flow_kg_s: {series: industry, scale: 2.641}, lost_load_per_kg: 15}
  - {id: n4, node: n4, flow_kg_s: {series: town, scale: 0.7996}, lost_load_per_kg: 50}
  - {id: n5, node: n5, flow_kg_s: {series: industry, scale: 1.654}, lost_load_per_kg: 15}
  - {id: n6, node: n6, flow_kg_s: {series: industry, scale: 0.7359}, lost_load_per_kg: 30}
  - {id: n7, node: n7, flow_kg_s: {series: industry, scale: 2.305}, lost_load_per_kg: 15}
  - {id: n11, node: n11, flow_kg_s: {series: town, scale: 4.578}, lost_load_per_kg: 15}
  - {id: n14, node: n14, flow_kg_s: {series: industry, scale: 3.802}, lost_load_per_kg: 50}
  - {id: n16, node: n16, flow_kg_s: {series: industry, scale: 5.379}, lost_load_per_kg: 30}
  - {id: n17, node: n17, flow_kg_s: {series: town, scale: 1.489}, lost_load_per_kg: 30}
  - {id: n18, node: n18, flow_kg_s: {series: industry, scale: 9.054}, lost_load_per_kg: 50}
  - {id: n19, node: n19, flow_kg_s: {series: town, scale: 8.214}, lost_load_per_kg: 50}
  - {id: n20, node: n20, flow_kg_s: {series: industry, scale: 8.418}, lost_load_per_kg: 30}
  - {id: n21, node: n21, flow_kg_s: {series: town, scale: 1.107}, lost_load_per_kg: 50}
  - {id: n22, node: n22, flow_kg_s: {series: industry, scale: 8.552}, lost_load_per_kg: 50}
  - {id: n23, node: n23, flow_kg_s: {series: town, scale: 0.6519}, lost_load_per_kg: 50}
  - {id: n24, node: n24, flow_kg_s: {series: industry, scale: 1.076}, lost_load_per_kg: 50}

storages:
  - {id: n0, node: n0, capacity_kg: 3744000, min_kg: 374400, initial_kg: 3369000, inject_max_kg_s: 7.522, withdraw_max_kg_s: 9.403, inject_kwh_kg: 0.5, cost_per_kg: 0.02}
  - {id: n20, node: n20, capacity_kg: 1463000, min_kg: 146300, initial_kg: 1317000, inject_max_kg_s: 4.471, withdraw_max_kg_s: 5.589, inject_kwh_kg: 0.5, cost_per_kg: 0.02}

uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.08, correlation_h: 12}
  - {target: electricity_price_per_mwh, normal: 0.25, correlation_h: 8}
  - {target: supplies.n0-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
  - {target: supplies.n24-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}
  - {target: supplies.n20-port-wind.flow_max_kg_s, normal: 0.25, correlation_h: 6, within_range: true}

failures:
  - {target: compressors.*, mtbf_h: 400, mttr_h: 3}
  - {target: pipes.*, mtbf_h: 6000, mttr_h: 6}

outages:
  - {target: compressors.n24-port, from: 2024-11-05T08:00:00Z, until: 2024-11-05T13:00:00Z}
  - {target: compressors.n0-port, from: 2024-11-07T08:00:00Z, until: 2024-11-07T15:00:00Z}
  - {target: supplies.n24-port-import, from: 2024-11-09T00:00:00Z, until: 2024-11-09T20:00:00Z}
