"""Time pandapipes' hydraulics over a week of demands, and print the result as JSON.

    python bench/peer_pandapipes.py CASE.yaml   the Belgian network, with fixed supplies and ratios
    python bench/peer_pandapipes.py NET.json    a pandapipes network, with the demands of cases.py

Only the calls of pipeflow are timed, after numba has compiled. Each way of calling it is tried, and the fastest kept.
"""

import itertools
import json
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandapipes
from belgium import Belgium
from cases import WEEK, share_of_nomination

KELVIN = 283.15
RATIOS = {"Zeebrugge": 1.25, "Voeren": 1.3, "Péronnes": 1.05, "Sinsin": 1.4}
TRIAL_STEPS, REPEATS = 12, 3


@dataclass(frozen=True)
class Way:
    numba: bool
    from_last_pressures: bool
    keeps_matrix: bool


def belgian_week(path: Path) -> tuple[Any, Any]:
    case = Belgium(path, WEEK)
    net = pandapipes.create_empty_network(fluid="hydrogen")
    at = {
        node["id"]: pandapipes.create_junction(net, 54, KELVIN, height_m=node.get("elevation_m", 0))
        for node in case.keys["nodes"]
    }
    for pipe in case.keys["pipes"]:
        ends = at[pipe["from"]], at[pipe["to"]]
        pandapipes.create_pipe_from_parameters(
            net, *ends, length_km=pipe["length_km"], diameter_m=pipe["diameter_mm"] / 1000, k_mm=0.05
        )
    for unit in case.keys["compressors"]:
        pandapipes.create_compressor(net, at[unit["from"]], at[unit["to"]], RATIOS[unit["id"]])
    for demand in case.keys["demands"]:
        pandapipes.create_sink(net, at[demand["node"]], 0)
    pandapipes.create_ext_grid(net, at["Zeebrugge-port"], 54, KELVIN)
    pandapipes.create_source(net, at["Voeren-border"], 50)
    return net, np.column_stack([case.hourly(demand["flow_kg_s"]) for demand in case.keys["demands"]])


def own_week(path: Path) -> tuple[Any, Any]:
    net = pandapipes.from_json(str(path), convert=True)
    shares = [[share_of_nomination(sink, hour) for sink in range(len(net.sink))] for hour in range(WEEK)]
    return net, np.array(shares) * net.sink["mdot_kg_per_s"].to_numpy()


def step_seconds(net: Any, demands: Any, way: Way) -> float:
    """pipeflow raises if it does not converge, so every timed step is a solved one."""
    nominal, seconds = net.junction["pn_bar"].copy(), 0.0
    options = {"only_update_hydraulic_matrix": way.keeps_matrix, "reuse_internal_data": way.keeps_matrix}
    for flows in demands:
        net.sink["mdot_kg_per_s"] = flows
        began = time.process_time()
        pandapipes.pipeflow(net, mode="hydraulics", use_numba=way.numba, check_connectivity=False, iter=100, **options)
        seconds += time.process_time() - began
        if way.from_last_pressures:
            net.junction["pn_bar"] = net.res_junction["p_bar"]
    net.junction["pn_bar"] = nominal
    return seconds / len(demands)


def main() -> None:
    path = Path(sys.argv[1])
    net, demands = own_week(path) if path.suffix == ".json" else belgian_week(path)
    # pipeflow spends time on every kind of component that a net lists, even on those of which it has none.
    net.component_list = [kind for kind in net.component_list if len(net[kind.table_name()])]
    ways = [Way(*choice) for choice in itertools.product((True, False), repeat=3)]
    best = min(ways, key=lambda way: min(step_seconds(net, demands[:TRIAL_STEPS], way) for _ in range(REPEATS)))
    seconds = min(step_seconds(net, demands, best) for _ in range(REPEATS))
    print(json.dumps({"step_seconds": seconds, "version": pandapipes.__version__} | asdict(best)))


if __name__ == "__main__":
    main()
