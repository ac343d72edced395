costs: {pipe_per_mm_km_yr: 200, capital_per_kw_yr: 100, electricity_per_mwh: 40, station_per_yr: 50000}
station: {ratio_max: 2}
limits: {p_max_barg: 80}
source: {node: port, pressure_bar: 30}
deliveries: [{node: town, flow_mw: 900, pressure_bar: 35}]
pipes: [{from: port, to: town, length_km: 80}]
periods: [{id: low, duration_min: 90, demand: 0.5}, {id: high, duration_h: 1, demand: 1}]
storage: {node: town, capital_per_kg_yr: 3}
uncertainty: [{target: deliveries.*.flow_kg_s, normal: 0.1}]
