"""Time `h2flow design` against SCIP on a design file in the paper's units, gasnet unless another is given.

SCIP stops once it holds a design as cheap as h2flow's, so its time is that to reach the cost, not to prove it.
Both are timed in processor seconds: h2flow as a whole process, SCIP for its solve alone.

    python bench/design_scip.py [--h2flow BINARY] [--file FILE] [--seeds N] [--limit SECONDS] [--json]
"""

import argparse
import json
import resource
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pyscipopt import Model, quicksum

GASNET = Path(__file__).resolve().parent.parent / "design" / "examples" / "gasnet.yaml"
SAME_COST = 1e-6
PRESSURE_UNIT = 100.0  # psi; squared pressures in psi would strain SCIP's tolerances


@dataclass(frozen=True)
class Outcome:
    cost: float
    seconds: float


def run_h2flow(binary: str, file: Path) -> Outcome:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    output = subprocess.run([binary, "design", str(file), "--json"], check=True, capture_output=True).stdout
    return Outcome(json.loads(output)["annual_cost"], spent() - before)


def formulate(problem: dict[str, Any]) -> Model:
    """Eq 23-32 in squared pressures, which leave SCIP fewer nonlinear terms than pressures do."""
    limits, costs, station, gas = (problem[key] for key in ("limits", "costs", "station", "gas"))
    source, pipes = problem["source"], problem["pipes"]
    deliveries = {delivery["node"]: delivery for delivery in problem["deliveries"]}
    k = gas["heat_capacity_ratio"]
    work = problem["field_units"]["work_constant"] * k / (k - 1) * gas["temperature_r"]
    conductance = (problem["field_units"]["weymouth_constant"] * PRESSURE_UNIT) ** 2
    model = Model()

    def between(limit: str, unit: str, pipe: dict[str, Any]) -> Any:
        own = limits | pipe
        return model.addVar(lb=own[f"{limit}_min_{unit}"], ub=own[f"{limit}_max_{unit}"])

    def squared_pressure(fixed: float | None = None) -> Any:
        least, most = (fixed, fixed) if fixed else (limits["p_min_psi"], limits["p_max_psi"])
        return model.addVar(lb=(least / PRESSURE_UNIT) ** 2, ub=(most / PRESSURE_UNIT) ** 2)

    def build(node: str, suction: Any, inflow: Any, covered: Any) -> Any:
        """Add a node with all that lies beyond it, and give their cost."""
        if node in deliveries:
            model.addCons(covered == deliveries[node]["distance_mi"])
            return 0
        built, power = model.addVar(vtype="B"), model.addVar()
        discharge, squared_ratio = squared_pressure(), model.addVar(lb=1, ub=station["ratio_max"] ** 2)
        outflow = model.addVar(ub=source["flow_mmcfd"])
        model.addCons(discharge == squared_ratio * suction)
        model.addCons(squared_ratio <= 1 + built * (station["ratio_max"] ** 2 - 1))
        model.addCons(outflow == inflow - station["loss_fraction"] * built * inflow)
        model.addCons(power >= work * outflow * (squared_ratio ** (gas["z"] * (k - 1) / k / 2) - 1))
        cost = (costs["capital_per_hp_yr"] + costs["operation_per_hp_yr"]) * power + costs["station_per_yr"] * built
        flows = []
        for pipe in (pipe for pipe in pipes if pipe["from"] == node):
            flow, length = between("flow", "mmcfd", pipe), between("length", "mi", pipe)
            diameter, size = between("diameter", "in", pipe), model.addVar()
            end = squared_pressure(deliveries.get(pipe["to"], {}).get("pressure_psi"))
            model.addCons(discharge - end == flow**2 * length * diameter ** (-16 / 3) / conductance)
            model.addCons(size >= length * diameter)
            cost += costs["pipe_per_in_mi_yr"] * size + build(pipe["to"], end, flow, covered + length)
            flows.append(flow)
        model.addCons(quicksum(flows) == outflow)
        return cost

    model.setObjective(build(source["node"], squared_pressure(source["pressure_psi"]), source["flow_mmcfd"], 0))
    return model


def run_scip(problem: dict[str, Any], target: float, seed: int, limit: float) -> Outcome:
    model = formulate(problem)
    model.hideOutput()
    model.setParams(
        {
            "limits/primal": target * (1 + SAME_COST),
            "limits/time": limit,
            "timing/clocktype": 1,
            "randomization/randomseedshift": seed,
        }
    )
    before = time.process_time()
    model.optimize()
    return Outcome(model.getPrimalbound(), time.process_time() - before)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--h2flow", default="h2flow", help="the program to time")
    parser.add_argument("--file", type=Path, default=GASNET)
    parser.add_argument("--seeds", type=int, default=5, help="runs of each, SCIP's with different random seeds")
    parser.add_argument("--limit", type=float, default=120, help="processor seconds for each run of SCIP")
    parser.add_argument("--json", action="store_true", help="end with the median times as a line of JSON")
    options = parser.parse_args()

    problem = yaml.safe_load(options.file.read_text(encoding="utf-8"))
    ours = [run_h2flow(options.h2flow, options.file) for _ in range(options.seeds)]
    cost, seconds = ours[0].cost, statistics.median(run.seconds for run in ours)
    print(f"h2flow        {cost:14,.2f} {seconds:9.3f} s")
    theirs = []
    for seed in range(options.seeds):
        run = run_scip(problem, cost, seed, options.limit)
        remark = "" if run.cost <= cost * (1 + SAME_COST) else "  not reached"
        print(f"SCIP, seed {seed}  {run.cost:14,.2f} {run.seconds:9.3f} s{remark}", flush=True)
        theirs.append(run)
    median = sorted(theirs, key=lambda run: run.seconds)[(len(theirs) - 1) // 2]
    reached = median.cost <= cost * (1 + SAME_COST)
    print(f"SCIP's median time is {'' if reached else 'at least '}{median.seconds / seconds:.1f} times h2flow's")
    if options.json:
        excess = 0 if reached else median.cost / cost - 1
        print(json.dumps({"h2flow_seconds": seconds, "scip_seconds": median.seconds, "excess": excess}))


if __name__ == "__main__":
    main()
