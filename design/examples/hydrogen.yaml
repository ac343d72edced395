# Hydrogen along the Belgian route, from the border at Voeren to France and Luxembourg, under the simulator's physics.
# Lengths follow De Wolf and Smeers (2000). Offtakes, prices and the pipes that can be reused are study assumptions.
format: 1
name: hydrogen
currency: EUR
gas: {temperature_c: 10}
costs: {capital_per_kw_yr: 280, electricity_per_mwh: 70, station_per_yr: 400000, gas_per_kg: 4.5,
        start: 300, running_per_h: 20}
station: {ratio_max: 1.8, efficiency: 0.8, loss_fraction: 0.0005}
limits: {p_min_bar: 25, p_max_bar: 66.2, velocity_max_m_s: 40}
source: {node: Voeren, pressure_bar: 35}

deliveries:
  - {node: Liège, flow_kg_s: 8, pressure_bar: 30}
  - {node: Namur, flow_kg_s: 2.5}
  - {node: Mons, flow_kg_s: 6, pressure_bar: 30}
  - {node: Blaregnies, flow_kg_s: 14, pressure_bar: 50}
  - {node: Arlon, flow_kg_s: 0.4}
  - {node: Pétange, flow_kg_s: 3.5, pressure_bar: 35}

pipes:
  - {from: Voeren, to: Berneau, length_km: 5, diameter_mm: 890, existing: true}
  - {from: Berneau, to: Liège, length_km: 20, diameter_mm: 890, existing: true}
  - {from: Liège, to: Warnand, length_km: 25}
  - {from: Warnand, to: Wanze, length_km: 10.5, diameter_mm: 395.5, existing: true}
  - {from: Wanze, to: Sinsin, length_km: 26}
  - {from: Sinsin, to: Arlon, length_km: 98}
  - {from: Arlon, to: Pétange, length_km: 6}
  - {from: Warnand, to: Namur, length_km: 42}
  - {from: Namur, to: Anderlues, length_km: 40}
  - {from: Anderlues, to: Péronnes, length_km: 5}
  - {from: Péronnes, to: Mons, length_km: 10}
  - {from: Mons, to: Blaregnies, length_km: 25}

catalogue:
  - {diameter_mm: 200, cost_per_km_yr: 62000}
  - {diameter_mm: 250, cost_per_km_yr: 70000}
  - {diameter_mm: 300, cost_per_km_yr: 79000}
  - {diameter_mm: 400, cost_per_km_yr: 99000}
  - {diameter_mm: 500, cost_per_km_yr: 123000}
  - {diameter_mm: 600, cost_per_km_yr: 150000}
  - {diameter_mm: 750, cost_per_km_yr: 196000}
  - {diameter_mm: 900, cost_per_km_yr: 250000}

nodes:
  - {id: Voeren, lat: 50.747, lon: 5.807}
  - {id: Berneau, lat: 50.742, lon: 5.729}
  - {id: Liège, lat: 50.624, lon: 5.604}
  - {id: Warnand, lat: 50.595, lon: 5.227}
  - {id: Wanze, lat: 50.522, lon: 5.208}
  - {id: Sinsin, lat: 50.274, lon: 5.254, elevation_m: 280}
  - {id: Arlon, lat: 49.683, lon: 5.790, elevation_m: 400}
  - {id: Pétange, lat: 49.539, lon: 5.835, elevation_m: 280}
  - {id: Namur, lat: 50.457, lon: 4.858}
  - {id: Anderlues, lat: 50.404, lon: 4.282}
  - {id: Péronnes, lat: 50.437, lon: 4.148}
  - {id: Mons, lat: 50.460, lon: 3.963}
  - {id: Blaregnies, lat: 50.357, lon: 3.896}

periods:
  - {id: weekend, duration_h: 48, demand: 0.35, price: 0.6}
  - {id: weekdays, duration_h: 108, demand: 0.7}
  - {id: windless evening, duration_h: 12, demand: 1, price: 2}
storage: {node: Anderlues, min_share: 0.35, p_full_bar: 150, capital_per_kg_yr: 2, cost_per_kg: 0.01}

uncertainty:
  - {target: deliveries.*.flow_kg_s, normal: 0.10}
  - {target: source.pressure_bar, uniform: 0.05}
  - {target: costs.electricity_per_mwh, uniform: 0.30}
