"""The cases that the table is measured on. Public files are read in place."""

import itertools
import math
import re
from pathlib import Path

from program import output_of

WEEK = 168
SHAPES = 3


class MissingDataError(Exception):
    """A row needs a public file that is not there."""


def public(shared: Path, *names: str) -> list[Path]:
    paths = [shared / name for name in names]
    for path in paths:
        if not path.exists():
            raise MissingDataError(f"{path} is missing")
    return paths


def share_of_nomination(demand: int, hour: int) -> float:
    """From 0.6 to 1, over the day and the week. Demands take turns among shapes whose peaks are 3 hours apart."""
    day = math.cos(2 * math.pi * (hour - 9 - 3 * (demand % SHAPES)) / 24)
    return 0.8 + 0.15 * day + 0.05 * math.sin(2 * math.pi * hour / WEEK)


def imported_week(binary: Path, sources: list[Path], case: Path) -> Path:
    """Import a network, and let each of its demands vary for a week."""
    output_of(binary, "import", *sources, "--out", case, "--set", f"time.steps={WEEK}")
    series = case.with_suffix(".csv")
    lines = ["step," + ",".join(f"shape{shape}" for shape in range(SHAPES))]
    lines += [f"{hour}," + ",".join(str(share_of_nomination(s, hour)) for s in range(SHAPES)) for hour in range(WEEK)]
    series.write_text("\n".join(lines) + "\n", encoding="utf-8")

    shapes = itertools.cycle(range(SHAPES))
    text, demands = re.subn(
        r"\bflow_kg_s: ([-+.\de]+)",
        lambda flow: f"flow_kg_s: {{series: shape{next(shapes)}, scale: {flow[1]}}}",
        case.read_text(encoding="utf-8"),
    )
    if not demands:
        raise RuntimeError(f"{case} has no demand to vary")
    case.write_text(f"{text}series: [{series.name}]\n", encoding="utf-8")
    return case


def count_nodes(case: Path) -> int:
    """Count the nodes of a case that has one on each line."""
    section = re.search(r"^nodes:\n((?:  - .*\n)+)", case.read_text(encoding="utf-8"), re.MULTILINE)
    if not section:
        raise RuntimeError(f"{case} does not list its nodes one on a line")
    return section[1].count("\n")


def mesh(scratch: Path, nodes: int, stations: int, seed: int = 1) -> Path:
    """Generate a week of a meshed network."""
    flags = [f"-nodes={nodes}", f"-stations={stations}", f"-steps={WEEK}", f"-seed={seed}"]
    folder = scratch / f"mesh-{nodes}-{stations}-{seed}"
    return Path(output_of("go", "run", "./bench/meshcase", *flags, folder).strip())
