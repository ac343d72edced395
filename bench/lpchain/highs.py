"""Solve the linear programs of a run in order, with h2flow's simplex and with HiGHS.

    python bench/lpchain/highs.py [CASE] [--policy rule] [--steps 720] [--json]

Both start each program from the basis of the one before. HiGHS is charged only the time that it reports for
its solves; h2flow is also charged for taking in the changes. Each program counts with its least time in
several repeats, so that other work on the machine matters little.
"""

import argparse
import json
import math
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import highspy

REPOSITORY = Path(__file__).resolve().parents[2]


@dataclass
class Program:
    """The changes that lead to a program, and what the run found for it."""

    changes: list[tuple[str, int, float, float]]
    status: str
    objective: float


@dataclass
class Chain:
    """The programs of one solver, with the time and pivots that h2flow takes for them."""

    rows: int
    columns: int
    seconds: float
    pivots: int
    places: list[tuple[int, int]] = field(default_factory=list)
    programs: list[Program] = field(default_factory=list)


def record(case: Path | None, policy: str, steps: int, repeats: int = 1) -> list[Chain]:
    command = ["go", "run", "./bench/lpchain", f"-policy={policy}", f"-steps={steps}", f"-repeats={repeats}"]
    if case:
        command.append(str(case.resolve()))
    text = subprocess.run(command, cwd=REPOSITORY, check=True, stdout=subprocess.PIPE, text=True).stdout
    chains: list[Chain] = []
    changes: list[tuple[str, int, float, float]] = []
    for line in text.splitlines():
        match line.split():
            case ["chain", rows, columns, seconds, pivots]:
                chains.append(Chain(int(rows), int(columns), float(seconds), int(pivots)))
            case ["entry", row, column]:
                chains[-1].places.append((int(row), int(column)))
            case ["solved", status, objective]:
                chains[-1].programs.append(Program(changes, status, float(objective)))
                changes = []
            case [kind, index, low, high]:
                changes.append((kind, int(index), float(low), float(high)))
    return chains


def solve_in_order(chain: Chain, **options: float) -> Iterator[tuple[Program, "highspy.Highs"]]:
    """Yields each program with HiGHS as it stands after solving it."""
    highs = highspy.Highs()
    settings: dict[str, float | str] = {"output_flag": False, "solver": "simplex", "presolve": "off", "threads": 1}
    for name, value in (settings | options).items():
        highs.setOptionValue(name, value)
    for _ in range(chain.columns):
        highs.addVar(0, 0)
    for _ in range(chain.rows):
        highs.addRow(0, 0, 0, [], [])
    for program in chain.programs:
        for kind, index, low, high in program.changes:
            match kind:
                case "coefficient":
                    highs.changeCoeff(*chain.places[index], low)
                case "cost":
                    highs.changeColCost(index, low)
                case "column":
                    highs.changeColBounds(index, low, high)
                case "row":
                    highs.changeRowBounds(index, low, high)
        highs.run()
        yield program, highs


def compare(chain: Chain, repeats: int) -> dict[str, float]:
    count = len(chain.programs)
    least, pivots, unsolved, difference = [math.inf] * count, 0, 0, 0.0
    for _ in range(repeats):
        pivots, unsolved, clock = 0, 0, 0.0
        for number, (program, highs) in enumerate(solve_in_order(chain)):
            before, clock = clock, highs.getRunTime()
            least[number] = min(least[number], clock - before)
            pivots += highs.getInfo().simplex_iteration_count
            if program.status != "optimal":
                continue
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                gap = abs(highs.getObjectiveValue() - program.objective)
                difference = max(difference, gap / max(1, abs(program.objective)))
            else:
                unsolved += 1
    seconds = sum(least)
    return {
        "rows": chain.rows,
        "columns": chain.columns,
        "programs": count,
        "h2flow_us": chain.seconds / count * 1e6,
        "highs_us": seconds / count * 1e6,
        "speedup": seconds / chain.seconds,
        "h2flow_pivots": chain.pivots / count,
        "highs_pivots": pivots / count,
        "largest_difference": difference,
        "highs_unsolved": unsolved,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", nargs="?", type=Path, help="a case file; the built-in example by default")
    parser.add_argument("--policy", default="rule")
    parser.add_argument("--steps", type=int, default=720)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--json", action="store_true", help="print a list with one object for each solver of the run")
    given = parser.parse_args()
    repeats = max(given.repeats, 1)
    results = [compare(chain, repeats) for chain in record(given.case, given.policy, given.steps, repeats)]
    if given.json:
        print(json.dumps(results))
        return
    for name in results[0]:
        print(f"{name:20}" + "".join(f"{result[name]:12.5g}" for result in results))


if __name__ == "__main__":
    main()
