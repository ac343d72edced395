"""Spreads prepared runs over a Dask cluster.

A task is sent the run's manifest, case and empty tables. It runs some scenarios in a temporary folder, and returns
the new files. It depends on nothing that only one worker holds, so the scheduler can run it again anywhere.
"""

from __future__ import annotations

import itertools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from h2flow._errors import Error
from h2flow._launch import Outcome, PolicySet, launch

if TYPE_CHECKING:
    from distributed import Client, Future

Files: TypeAlias = dict[str, bytes]
Work: TypeAlias = Mapping[str, str]
"""For each policy, its scenarios as ranges."""
Task: TypeAlias = "tuple[Outcome, Future[object], str]"
"""The run that it belongs to, that run's manifest and case, and its work as JSON."""

BOUND = "(bound)"  # stands in the place of a policy for the lower bounds

# Small tasks even out the load, and little is lost with a worker. The cluster may still be growing.
TASKS_PER_THREAD = 4
FEWEST_THREADS = 16
# A task's results pass through memory: this many steps of a network of 25 nodes take about 100 MB.
MOST_STEPS_IN_A_TASK = 100_000


def spread(client: Client, prepared: Sequence[Outcome], policy_set: PolicySet, show: Callable[[float], None]) -> None:
    """Run what the prepared runs lack, and bring the results into their folders as they come."""
    from distributed import KilledWorker, as_completed

    threads = max(FEWEST_THREADS, sum(client.nthreads().values()))
    tasks_per_run = -(-TASKS_PER_THREAD * threads // len(prepared))
    # Unlike scattered data, the result of a task is made again if its worker is lost.
    shared_policies = client.submit(_same, replace(policy_set, workers=1), pure=False)
    results: list[Task] = []
    bounds: list[Task] = []
    for outcome in prepared:
        home = Path(outcome.folder)
        inputs = _read(home, [home / "manifest.json", *home.glob("case/*"), *home.glob("*/empty.parquet")])
        shared_inputs, steps = client.submit(_same, inputs, pure=False), json.loads(inputs["manifest.json"])["steps"]
        for tasks, are_bounds in ((results, False), (bounds, True)):
            todo = {policy: ranges for policy, ranges in outcome.todo.items() if (policy == BOUND) == are_bounds}
            tasks += [(outcome, shared_inputs, json.dumps(work)) for work in _divide(todo, tasks_per_run, steps)]
    homes: dict[Future[tuple[Outcome, Files]], Outcome] = {}
    done = 0
    try:
        # The results are all saved before a bound is begun, so that a worker that dies of one costs none.
        for tasks in (results, bounds):
            for outcome, shared_inputs, work in tasks:
                homes[client.submit(simulate, shared_inputs, work, shared_policies, pure=False)] = outcome
            for future in as_completed(list(homes)):
                result, files = future.result()
                outcome = homes.pop(future)
                future.release()
                _write(Path(outcome.folder), files)
                outcome.absorb(result)
                done += 1
                show(done / (len(results) + len(bounds)))
    except KilledWorker as error:
        raise Error(f"{error}\nWhat is finished is kept; run again with resume=True for the rest.") from error
    finally:
        client.cancel(list(homes))
    show(1)


def simulate(inputs: Files, work: str, policy_set: PolicySet) -> tuple[Outcome, Files]:
    """The task."""
    with tempfile.TemporaryDirectory(prefix="h2flow-") as scratch:
        folder = Path(scratch)
        _write(folder, inputs)
        outcome = launch(["--resume", f"--work={work}", "--", scratch], policy_set)
        return outcome, _read(folder, [*folder.glob("*/part-*.parquet"), *folder.glob("failures/*.jsonl")])


def _same(value: object) -> object:
    return value


def _divide(todo: Work, tasks: int, steps: int) -> list[Work]:
    wanted = {policy: set(_from_ranges(ranges)) for policy, ranges in todo.items()}
    scenarios = sorted(set().union(*wanted.values()))
    if len(scenarios) < tasks:
        return [{policy: str(k)} for k in scenarios for policy in wanted if k in wanted[policy]]
    size = max(1, min(len(scenarios) // tasks, MOST_STEPS_IN_A_TASK // (steps * len(wanted))))
    batches = (set(scenarios[first : first + size]) for first in range(0, len(scenarios), size))
    return [{policy: to_ranges(batch & own) for policy, own in wanted.items() if batch & own} for batch in batches]


def to_ranges(scenarios: Iterable[int]) -> str:
    """Write 1, 2, 3, 7 as "1-3,7"."""
    groups = itertools.groupby(enumerate(sorted(scenarios)), lambda pair: pair[1] - pair[0])
    stretches = ([k for _, k in group] for _, group in groups)
    return ",".join(f"{ks[0]}-{ks[-1]}" if len(ks) > 1 else str(ks[0]) for ks in stretches)


def _from_ranges(text: str) -> Iterable[int]:
    for stretch in filter(None, text.split(",")):
        first, _, last = stretch.partition("-")
        yield from range(int(first), int(last or first) + 1)


def _read(folder: Path, paths: Iterable[Path]) -> Files:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _write(folder: Path, files: Files) -> None:
    """Each file appears whole, and the summary's last: that one marks its part as complete."""
    for name in sorted(files, key=lambda name: name.startswith("summary/")):
        path = folder / name
        path.parent.mkdir(exist_ok=True)
        draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
        with draft.open("wb") as file:
            file.write(files[name])
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
