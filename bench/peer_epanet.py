"""Time EPANET's hydraulics over a week, on a water network with the shape of a case, and print the result as JSON.

    python bench/peer_epanet.py CASE.yaml

It has the case's nodes, pipes and hourly demands. A compressor is a short pipe, and a node with a supply is a
reservoir. Only the steps are timed: reading the network and ordering its matrix are not, and nothing is written.
"""

import json
import sys
import tempfile
import time
from pathlib import Path

from belgium import Belgium
from cases import WEEK
from epanet import toolkit

LITRES_PER_KG = 15  # water then flows at about 1 m/s where the gas flows at 14
HEAD_M = 2000  # high enough that no pressure is negative
REPEATS = 5


def input_file(case: Belgium) -> str:
    keys = case.keys
    number = {node["id"]: f"n{i}" for i, node in enumerate(keys["nodes"])}
    fed = {supply["node"] for supply in keys["supplies"]}
    lines = ["[JUNCTIONS]", *(f"{name} 0" for node, name in number.items() if node not in fed)]
    lines += ["[RESERVOIRS]", *(f"{name} {HEAD_M}" for node, name in number.items() if node in fed)]
    lines.append("[PIPES]")
    for i, link in enumerate(keys["pipes"] + keys["compressors"]):
        size = f"{1000 * link.get('length_km', 0.1)} {link.get('diameter_mm', 1000)} 0.05"
        lines.append(f"p{i} {number[link['from']]} {number[link['to']]} {size}")

    patterns: dict[str, str] = {}
    lines.append("[DEMANDS]")
    for demand in keys["demands"]:
        flow = demand["flow_kg_s"]
        series, scale = (flow["series"], flow["scale"]) if isinstance(flow, dict) else ("", flow)
        if demand["node"] not in fed:
            pattern = patterns.setdefault(series, f"s{len(patterns)}") if series else ""
            lines.append(f"{number[demand['node']]} {LITRES_PER_KG * scale} {pattern}")
    lines += ["[PATTERNS]", *(f"{name} {value}" for series, name in patterns.items() for value in case.series[series])]
    lines += ["[TIMES]", f"Duration {WEEK - 1}:00", "[OPTIONS]", "Units LPS", "Headloss D-W", "[END]"]
    return "\n".join(lines) + "\n"


def week_seconds(project: object) -> float:
    """The toolkit raises at an error, and each step is checked to have converged."""
    toolkit.initH(project, toolkit.INITFLOW)
    steps, seconds, left = 0, 0.0, 1
    while left:
        began = time.process_time()
        toolkit.runH(project)
        left = toolkit.nextH(project)
        seconds += time.process_time() - began
        steps += 1
        if toolkit.getstatistic(project, toolkit.RELATIVEERROR) > toolkit.getoption(project, toolkit.ACCURACY):
            sys.exit(f"EPANET did not converge in step {steps}")
    if steps != WEEK:
        sys.exit(f"EPANET took {steps} steps, not {WEEK}")
    return seconds


def main() -> None:
    project = toolkit.createproject()
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder) / "network.inp"
        network.write_text(input_file(Belgium(Path(sys.argv[1]), WEEK)), encoding="utf-8")
        toolkit.open(project, str(network), str(network.with_suffix(".rpt")), "")
        toolkit.openH(project)
        seconds = min(week_seconds(project) for _ in range(REPEATS))
        toolkit.closeH(project)
        toolkit.close(project)
    print(json.dumps({"step_seconds": seconds / WEEK}))


if __name__ == "__main__":
    main()
