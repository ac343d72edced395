# The Edgar-Himmelblau problem (MINLPLib's gasnet). Best known: 6,999,381.56 a year. See docs/paper.md.
format: 1
name: gasnet
currency: USD
gas: {heat_capacity_ratio: 1.26, z: 0.88, temperature_r: 520}
field_units: {weymouth_constant: 871.0e-6, work_constant: 0.08531}
costs: {pipe_per_in_mi_yr: 870, capital_per_hp_yr: 70, operation_per_hp_yr: 8, station_per_yr: 10000}
station: {ratio_max: 2, loss_fraction: 0.005}
limits: {p_min_psi: 200, p_max_psi: 1000, flow_min_mmcfd: 200, flow_max_mmcfd: 600,
         length_min_mi: 2, length_max_mi: 200, diameter_min_in: 4}
source: {node: Gravenvoeren, pressure_psi: 500, flow_mmcfd: 600}
deliveries:
  - {node: Luxembourg, pressure_psi: 600, distance_mi: 175}
  - {node: Blaregnies, pressure_psi: 300, distance_mi: 200}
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
