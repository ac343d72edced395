"""Time PyPSA's rolling horizon on the Belgian network, re-planned once a day, and print the result as JSON.

    python bench/peer_pypsa.py CASE.yaml HOURS LOOKAHEAD_HOURS

The model is a linear transport of t/h: no pressures, linepack, compressor power or starts. Only the rolling horizon
is timed, with HiGHS called directly and not through files.
"""

import json
import logging
import math
import sys
import time
from pathlib import Path
from typing import Any

import pypsa
from belgium import Belgium

DAY = 24
FLOW = 3.6  # t/h in one kg/s
PRICE = 1000  # per t in one per kg
PIPE_CAPACITY = 1000  # t/h, more than all demands together
LOST_LOAD = 30  # per kg, where the case gives none


def build(case: Belgium) -> Any:
    net = pypsa.Network()
    net.set_snapshots(case.series.index)
    net.add("Carrier", "hydrogen")
    net.add("Bus", [node["id"] for node in case.keys["nodes"]], carrier="hydrogen")
    electricity = case.hourly(case.keys["electricity_price_per_mwh"])
    for pipe in case.keys["pipes"]:
        net.add("Link", pipe["id"], bus0=pipe["from"], bus1=pipe["to"], p_nom=PIPE_CAPACITY, p_min_pu=-1)
    for unit in case.keys["compressors"]:
        net.add("Link", unit["id"], bus0=unit["from"], bus1=unit["to"], p_nom=FLOW * unit["flow_max_kg_s"])
    for supply in case.keys["supplies"]:
        most = case.hourly(supply["flow_max_kg_s"])
        net.add(
            "Generator",
            supply["id"],
            bus=supply["node"],
            p_nom=FLOW * most.max(),
            p_max_pu=most / most.max(),
            p_min_pu=supply.get("flow_min_kg_s", 0) / most.max(),
            marginal_cost=PRICE * supply["price_per_kg"] + supply.get("electricity_kwh_kg", 0) * electricity,
        )
    for demand in case.keys["demands"]:
        flow, lost_load = FLOW * case.hourly(demand["flow_kg_s"]), PRICE * demand.get("lost_load_per_kg", LOST_LOAD)
        net.add("Load", demand["id"], bus=demand["node"], p_set=flow)
        net.add("Generator", f"{demand['id']} shed", bus=demand["node"], p_nom=flow.max(), marginal_cost=lost_load)
    for store in case.keys["storages"]:
        rate, cushion = FLOW * store["withdraw_max_kg_s"], store.get("min_kg", 0)
        net.add(
            "StorageUnit",
            store["id"],
            bus=store["node"],
            p_nom=rate,
            p_min_pu=-FLOW * store["inject_max_kg_s"] / rate,
            max_hours=(store["capacity_kg"] - cushion) / 1000 / rate,
            state_of_charge_initial=(store["initial_kg"] - cushion) / 1000,
            marginal_cost=PRICE * store["cost_per_kg"],
        )
    return net


def main() -> None:
    path, hours, lookahead = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    logging.disable(logging.INFO)
    net = build(Belgium(path, hours))
    began = time.process_time()
    net.optimize.optimize_with_rolling_horizon(
        horizon=lookahead,
        overlap=lookahead - DAY,
        solver_name="highs",
        io_api="direct",
        solver_options={"threads": 1, "output_flag": False},
    )
    seconds = time.process_time() - began
    # A window that fails is only logged, and leaves its hours without supply.
    supplied = net.generators_t.p.sum(axis=1) + net.storage_units_t.p.sum(axis=1)
    if not ((supplied - net.loads_t.p_set.sum(axis=1)).abs() < 1e-3).all():
        sys.exit("PyPSA left some hours unsolved")
    print(json.dumps({"seconds": seconds, "plans": math.ceil(hours / DAY)}))


if __name__ == "__main__":
    main()
