# A network sized by `h2flow design`, at the load that it was sized for.
format: 1
name: design
currency: EUR
time: {start: "2030-01-01T00:00:00Z", step: "3600s", steps: 24}
gas: {temperature_c: 10, heat_capacity_ratio: 1.41, lhv_mj_kg: 119.96, viscosity_pa_s: 8.535552794e-06}
physics: {linepack: true, friction: nikuradse}
electricity_price_per_mwh: 40

nodes:
  - {id: port, p_min_bar: 30, p_max_bar: 30, p_initial_bar: 30}
  - {id: port-out, p_min_bar: 1.013239868, p_max_bar: 81.01406013, p_initial_bar: 46.72628912}
  - {id: town, p_min_bar: 34.99965, p_max_bar: 81.01406013, p_initial_bar: 35}

pipes:
  - {id: port-town, from: port-out, to: town, length_km: 80, diameter_mm: 408.3197629, roughness_mm: 0.05}

compressors:
  - {id: port, from: port, to: port-out, ratio_max: 2.00002, power_max_mw: 5.279416172, efficiency: 0.8, loss_fraction: 0, start_cost: 0, stop_cost: 0, running_cost_per_h: 0, initially_on: true}

supplies:
  - {id: port, node: port, flow_max_kg_s: 7.502575859, price_per_kg: 1}

demands:
  - {id: town, node: town, flow_kg_s: 7.502500834}
