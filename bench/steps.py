"""The rows that time a step under `rule` against release 0.1.0, and against EPANET."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

from plans import excess
from program import Program, Run, ask_peer
from row import Row, faster, longer

QUARTER = 2190
COST_SHARE = 1e-3


def paired(first: Program, second: Program, pairs: int, case: Path, *flags: str) -> tuple[Run, Run]:
    """Run two programs in turn, and give the pair whose ratio of times is the median."""
    runs = [(first.run(case, *flags), second.run(case, *flags)) for _ in range(pairs)]
    return sorted(runs, key=lambda pair: pair[0].cpu_seconds / pair[1].cpu_seconds)[pairs // 2]


def against_release(work: str, ours: Run, theirs: Run, least: float) -> Iterator[Row]:
    yield faster(work, ours.step_seconds, "0.1.0", theirs.step_seconds, least, " a step")
    if theirs.total_cost:
        yield excess("The same, its cost", "0.1.0", ours.total_cost / theirs.total_cost - 1, COST_SHARE)


def against_epanet(work: str, ours: Run, case: Path) -> Row:
    theirs = ask_peer("peer_epanet.py", case)["step_seconds"]
    return longer(work, ours.step_seconds, "EPANET", theirs, None, " a step")


def two_workers(program: Program, case: Path, pairs: int = 7) -> Row:
    def clock(workers: int) -> float:
        return program.run(case, "--scenarios=24", f"--workers={workers}", one_core=False).clock_seconds

    times = [(clock(1), clock(2)) for _ in range(pairs)]
    one = median(alone for alone, _ in times)
    ratio = median(alone / together for alone, together in times)
    return faster("24 Belgian years on two workers, by the clock", one / ratio, "one worker", one, 1.85)
