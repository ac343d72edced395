# The paper's 13 nodes: the twelve of paper.yaml, and a cavern beside Anderlues that holds 10% of a day's demand.
# The periods, and the prices of storage and starts, are study assumptions: the paper gives none.
# To have the storage sized: --set storage.share_of_demand=null
format: 1
name: storage
currency: USD
gas: {heat_capacity_ratio: 1.26, z: 0.88, temperature_r: 520}
field_units: {weymouth_constant: 871.0e-6, work_constant: 0.08531}
costs: {pipe_per_in_mi_yr: 870, capital_per_hp_yr: 70, operation_per_hp_yr: 8, station_per_yr: 10000,
        start: 5, stop: 2}
station: {ratio_max: 2, loss_fraction: 0.005}
limits: {p_min_psi: 200, p_max_psi: 1000, flow_min_mmcfd: 200, flow_max_mmcfd: 600,
         length_min_mi: 3, length_max_mi: 200, diameter_min_in: 3}
source: {node: Gravenvoeren, pressure_psi: 500, flow_mmcfd: 600}
deliveries:
  - {node: Luxembourg, pressure_psi: 600, distance_mi: 198.4}
  - {node: Blaregnies, pressure_psi: 300, distance_mi: 161}
pipes:
  - {from: Gravenvoeren, to: Berneau, diameter_max_in: 36}
  - {from: Berneau, to: Liège, diameter_max_in: 36}
  - {from: Liège, to: Warnand, diameter_max_in: 36}
  - {from: Warnand, to: Wanze, diameter_max_in: 18}
  - {from: Wanze, to: Sinsin, diameter_max_in: 18}
  - {from: Sinsin, to: Arlon, diameter_max_in: 18}
  - {from: Arlon, to: Luxembourg, diameter_max_in: 18}
  - {from: Warnand, to: Namur, diameter_max_in: 18}
  - {from: Namur, to: Anderlues, diameter_max_in: 18}
  - {from: Anderlues, to: Péronnes, diameter_max_in: 18}
  - {from: Péronnes, to: Blaregnies, diameter_max_in: 18}
  - {from: Anderlues, to: Storage, length_mi: 3, diameter_max_in: 18}
periods:
  - {id: night, duration_h: 8, demand: 0.72, price: 0.7}
  - {id: day, duration_h: 12, demand: 0.85}
  - {id: peak, duration_h: 4, demand: 1, price: 1.6}
storage: {node: Storage, share_of_demand: 0.10, min_share: 0.3, p_full_psi: 1200, capital_per_t_yr: 60}
uncertainty:
  - {target: costs.*, uniform: 0.1875}
  - {target: source.pressure_psi, normal: 0.10}
  - {target: deliveries.*.pressure_psi, normal: 0.10}
  - {target: deliveries.*.distance_mi, normal: 0.10}
