"""Measure h2flow against its peers and against itself, and print the figures of docs/performance.md as Markdown.

Times are processor time, except for the two workers, which need two idle cores.
"""

import argparse
import os
import platform
import re
import sys
import tempfile
import time
from importlib.metadata import distributions
from pathlib import Path

from cases import MissingDataError
from program import REPOSITORY, Program, output_of
from row import Row
from rows import GROUPS, Bench

PEERS = ("owa-epanet", "highspy", "PyPSA", "PySCIPOpt")
VERDICTS = {True: ": met", False: ": **missed**", None: ""}


def describe_machine() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    processor = named[1] if named else platform.machine()
    software = [output_of("go", "env", "GOVERSION").strip(), f"Python {platform.python_version()}"]
    software += [f"{peer} {found.version}" for peer in PEERS for found in distributions(name=peer)]
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {', '.join(software)}."


def line(row: Row) -> str:
    return f"| {row.work} | {row.ours} | {row.against} | {row.result} | {row.target}{VERDICTS[row.met]} |"


def print_rows(bench: Bench, groups: list[str]) -> bool:
    """Print each row as soon as it is measured, and say whether nothing failed."""
    sound = True
    print("| work | h2flow | against | result | target |\n|---|---|---|---|---|", flush=True)
    for name in groups:
        try:
            for row in GROUPS[name](bench):
                print(line(row), flush=True)
        except MissingDataError as missing:
            bench.notes.append(f"`{name}` was skipped: {missing}.")
        except RuntimeError as failure:
            print(failure, file=sys.stderr)
            bench.notes.append(f"`{name}` failed.")
            sound = False
    return sound


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROWS", help=f"any of {', '.join(GROUPS)}; all by default")
    parser.add_argument("--h2flow", type=Path, metavar="BINARY", help="time this program, and build none")
    parser.add_argument(
        "--shared",
        type=Path,
        default=REPOSITORY.parent / "shared",
        metavar="DIR",
        help="the folder of public files; `shared` beside the repository by default",
    )
    given = parser.parse_args()
    if unknown := [name for name in given.rows if name not in GROUPS]:
        parser.error(f"there are no rows named {', '.join(unknown)}; choose among {', '.join(GROUPS)}")
    if given.h2flow and not given.h2flow.is_file():
        parser.error(f"there is no program at {given.h2flow}")

    began, load = time.perf_counter(), os.getloadavg()[0]
    with tempfile.TemporaryDirectory(prefix="h2flow-bench-") as folder:
        scratch = Path(folder)
        bench = Bench(Program(scratch, given.h2flow), scratch, given.shared.resolve())
        sound = print_rows(bench, given.rows or list(GROUPS))
    minutes = (time.perf_counter() - began) / 60
    print(f"\n- {describe_machine()}\n- The run took {minutes:.1f} minutes, from a load average of {load:.1f}.")
    for note in bench.notes:
        print(f"- {note}")
    sys.exit(0 if sound else 1)


if __name__ == "__main__":
    main()
