"""Solve a hydrogen valley as one linear program in PyPSA, and print its total cost as JSON.

    python bench/valley_pypsa.py CASE.yaml GAS_VALUE_PER_KG

Every pipe and compressor is a free link without a limit, and no supply is switched. Units are t/h and t. Gas that is
left in a store at the end is credited at its value, as in `total_cost`.
"""

import json
import logging
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import pypsa
from belgium import Belgium

TONNE = 1000  # kg
IN_T_H = {"kg_s": 3.6, "kg_h": 1 / TONNE, "t_h": 1.0}
UNLIMITED = 1e4  # t/h
LOST_LOAD = 30  # per kg, where the case gives none


class Valley(Belgium):
    def flow(self, element: dict[str, Any], stem: str) -> "pd.Series[float] | None":
        for unit, factor in IN_T_H.items():
            if (key := f"{stem}_{unit}") in element:
                return factor * self.hourly(element[key])
        return None

    def own(self, supply: dict[str, Any], key: str) -> "pd.Series[float]":
        return self.hourly(supply.get(key, self.keys.get(key, 0)))

    def in_service(self, target: str) -> "pd.Series[float]":
        times, up = pd.to_datetime(self.series["time"]), self.hourly(1)
        for outage in self.keys.get("outages", ()):
            if outage["target"] == target:
                up[(times >= pd.Timestamp(outage["from"])) & (times < pd.Timestamp(outage["until"]))] = 0
        return up


def add_supply(net: Any, case: Valley, supply: dict[str, Any]) -> None:
    mwh_per_t, most = supply.get("electricity_kwh_kg", 0), case.flow(supply, "flow_max")
    if most is None:
        most = case.hourly(supply["electric_power_max_mw"]) / mwh_per_t
    co2_per_t = supply.get("co2_kg_kg", 0) + mwh_per_t * case.own(supply, "electricity_co2_kg_mwh") / TONNE
    price = TONNE * supply.get("price_per_kg", 0) + mwh_per_t * case.own(supply, "electricity_price_per_mwh")
    net.add(
        "Generator",
        supply["id"],
        bus=supply["node"],
        p_nom=most.max(),
        p_max_pu=case.in_service(f"supplies.{supply['id']}") * most / most.max(),
        marginal_cost=price + co2_per_t * case.keys.get("co2_price_per_t", 0),
    )


def add_storage(net: Any, case: Valley, store: dict[str, Any], value: float) -> float:
    """Give the value of the store's first stock."""
    initial = store.get("initial_t", store.get("initial_share", 0) * store["capacity_t"])
    credit = case.hourly(0)
    credit.iloc[-1] = -value
    net.add(
        "StorageUnit",
        store["id"],
        bus=store["node"],
        p_nom=store["withdraw_max_t_h"],
        p_min_pu=-store["inject_max_t_h"] / store["withdraw_max_t_h"],
        max_hours=store["capacity_t"] / store["withdraw_max_t_h"],
        state_of_charge_initial=initial,
        marginal_cost_storage=credit,
    )
    return value * float(initial)


def total_cost(case: Valley, gas_value: float) -> float:
    net = pypsa.Network()
    net.set_snapshots(case.series.index)
    net.add("Carrier", "hydrogen")
    net.add("Bus", [node["id"] for node in case.keys["nodes"]], carrier="hydrogen")
    for section, backwards in (("pipes", -1), ("compressors", 0)):
        for link in case.keys[section]:
            up = case.in_service(f"{section}.{link['id']}")
            ends = {"bus0": link["from"], "bus1": link["to"]}
            net.add("Link", link["id"], **ends, p_nom=UNLIMITED, p_max_pu=up, p_min_pu=backwards * up)
    for supply in case.keys["supplies"]:
        add_supply(net, case, supply)
    for demand in case.keys["demands"]:
        flow, lost_load = case.flow(demand, "flow"), TONNE * demand.get("lost_load_per_kg", LOST_LOAD)
        assert flow is not None
        net.add("Load", demand["id"], bus=demand["node"], p_set=flow)
        shed = {"p_nom": flow.max(), "p_max_pu": flow / flow.max(), "marginal_cost": lost_load}
        net.add("Generator", f"{demand['id']} shed", bus=demand["node"], **shed)
    opening = sum(add_storage(net, case, store, TONNE * gas_value) for store in case.keys["storages"])
    _, outcome = net.optimize(solver_name="highs", io_api="direct", solver_options={"threads": 1, "output_flag": False})
    if outcome != "optimal":
        sys.exit(f"PyPSA ended with {outcome}")
    return float(net.objective + opening)


def main() -> None:
    logging.disable(logging.INFO)
    print(json.dumps({"total_cost": total_cost(Valley(Path(sys.argv[1]), 8760), float(sys.argv[2]))}))


if __name__ == "__main__":
    main()
