"""The planners' rows: their costs against the best known and the bound, and their time against release 0.1.0."""

import csv
import statistics
from collections.abc import Iterator
from pathlib import Path

import cases
from program import REPOSITORY, Program
from row import Row, faster

GRIDS = REPOSITORY / "testdata/grids"
WEEKS = ("2024-01-01", "2024-06-10")
SPEED_UPS = {"dynamic": 8, "deterministic": 10, "oracle": 20}
RACE = "--policy=rule,deterministic,dynamic,oracle"


def share(work: str, against: str, value: float, least: float) -> Row:
    return Row(work, "", against, f"{value:.1%}", f"≥ {least:.0%}", value >= least)


def excess(work: str, against: str, value: float, most: float) -> Row:
    return Row(work, "", against, f"{value:+.3%}", f"≤ {most:.2%}", value <= most)


def grids(program: Program) -> Iterator[Row]:
    """best_known.csv has the cheapest run known of each grid. On most large ones that is IPOPT's plan of all hours."""
    with (GRIDS / "best_known.csv").open(encoding="utf-8") as file:
        known = {row["case"]: float(row["best_known"]) for row in csv.DictReader(file)}
    costs = {name: program.costs(GRIDS / name, RACE) for name in known}
    best = {name: min(known[name], cost["oracle"]) for name, cost in costs.items()}
    worst = max(cost["oracle"] / known[name] - 1 for name, cost in costs.items())
    yield excess("12 grids, `oracle`'s cost at worst", "the best known", worst, 5e-4)
    taken = sum(cost["rule"] - cost["dynamic"] for cost in costs.values())
    possible = sum(cost["rule"] - best[name] for name, cost in costs.items())
    yield share("The same, `dynamic`'s saving", "the best saving", taken / possible, 0.95)
    gaps = [1 - cost["bound"] / best[name] for name, cost in costs.items()]
    yield excess("The same, the bound's median gap", "the best cost", statistics.median(gaps), 5e-3)
    yield excess("The same, its widest gap", "the best cost", max(gaps), 0.02)


def kernnetz(program: Program, shared: Path) -> Iterator[Row]:
    case = cases.public(shared, "cases/kernnetz/kernnetz.yaml")[0]
    for day in WEEKS:
        cost = program.costs(case, RACE, f"--steps={cases.WEEK}", f"--set=time.start={day}T00:00:00Z")
        for policy in ("dynamic", "deterministic"):
            taken = (cost["rule"] - cost[policy]) / (cost["rule"] - cost["oracle"])
            yield share(f"Kernnetz, week from {day}, `{policy}`'s saving", "`oracle`'s", taken, 0.9)
        yield excess(
            "The same, the bound's gap", f"`oracle`: {cost['oracle']:,.0f}", 1 - cost["bound"] / cost["oracle"], 3e-3
        )


def against_release(program: Program, release: Program, shared: Path) -> Iterator[Row]:
    """Whole runs, with their bounds and tables. The release's `oracle` takes a quarter of an hour on kernnetz."""
    national, belgium = cases.public(shared, "cases/kernnetz/kernnetz.yaml", "cases/belgium/belgium.yaml")
    for policy, least in SPEED_UPS.items():
        ours, theirs = (p.run(national, f"--policy={policy}", f"--steps={cases.WEEK}") for p in (program, release))
        yield faster(
            f"Kernnetz, a week of `{policy}`", ours.step_seconds, "0.1.0", theirs.step_seconds, least, " a step"
        )
    for policy in (*SPEED_UPS, "stochastic"):
        ours, theirs = (p.run(belgium, f"--policy={policy}") for p in (program, release))
        yield faster(f"Belgian year, `{policy}`", ours.step_seconds, "0.1.0", theirs.step_seconds, 1, " a step")
        yield excess("The same, its cost", "0.1.0", ours.total_cost / theirs.total_cost - 1, 1e-4)
