# Every name is something that a page, a picture or a script could mistake for its own.
format: 1
name: '</title><img src=x class=injected> & "so on"'
currency: '<i class=injected>€'
time: {start: 2024-03-01T00:00:00Z, step: 15m, steps: 48}
electricity_price_per_mwh: 80
nodes:
  - {id: &a '</script><script class=injected>document.title=1</script>', p_min_bar: 50, p_max_bar: 50}
  - {id: &b '</text></svg><b class=injected>', p_min_bar: 30, p_max_bar: 70}
  - {id: &c '<!-- {{.}} ${x} %s ]]> \', p_min_bar: 30, p_max_bar: 70}
  - {id: &d '東京の水素ステーション第二', p_min_bar: 45, p_max_bar: 70}
  - {id: &e "__proto__", p_min_bar: 30, p_max_bar: 70}
  - {id: &f 'a-very-long-name-with-no-space-in-it-that-goes-on-and-on-and-on-and-on-and-on-and-on-and-on-and-on-to-its-end', p_min_bar: 30, p_max_bar: 70}
  - {id: "island \u202e", p_min_bar: 10, p_max_bar: 10}
pipes:
  - {id: '" class="injected', from: *a, to: *b, length_km: 30, diameter_mm: 300}
  - {id: "' class='injected", from: *c, to: *d, length_km: 60, diameter_mm: 250}
  - {id: '&amp;', from: *c, to: *e, length_km: 20, diameter_mm: 250}
compressors:
  - {id: '<u class=injected>', from: *b, to: *c, ratio_max: 1.4}
valves:
  - {id: constructor, from: *e, to: *f, kind: open}
supplies:
  - {id: '<s class=injected>', node: *a, flow_max_kg_s: 9, price_per_kg: 2}
demands:
  - {id: '<a href=x class=injected>', node: *d, flow_kg_s: 5}
  - {id: '=1+1', node: *f, flow_kg_s: 1}
storages:
  - {id: '</h3><hr class=injected>', node: *e, capacity_kg: 20000, initial_kg: 5000, inject_max_kg_s: 1, withdraw_max_kg_s: 1}
uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.2, correlation_h: 2}
failures:
  - {target: compressors.*, mtbf_h: 8, mttr_h: 2}
