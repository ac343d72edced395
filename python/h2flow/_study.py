"""Runs and sweeps: from Python's arguments to the engine's, and from its outcome to a result or an exception."""

from __future__ import annotations

import itertools
import numbers
import os
import re
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from h2flow import _cluster
from h2flow._case import Case, Staged, staged, translated
from h2flow._errors import CaseWarning, InputError, PolicyError
from h2flow._launch import Outcome, PolicySet, launch
from h2flow._pickling import pack
from h2flow._policy import Policy
from h2flow._progress import progress_bar
from h2flow._results import Run
from h2flow._server import definition

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

Policies: TypeAlias = str | Policy | Sequence[str | Policy] | Mapping[str, str | Policy] | None
Folder: TypeAlias = str | os.PathLike[str] | None


def run(
    case: Case = None,
    *,
    out: Folder = None,
    policies: Policies = None,
    scenarios: int | Iterable[int] | None = None,
    seed: int | None = None,
    steps: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    tables: str | Iterable[str] | None = None,
    resume: bool = False,
    workers: int | None = None,
    client: Client | None = None,
    policy_timeout: float | None = None,
    in_process: bool | None = None,
    progress: bool | None = None,
    bound: bool = True,
) -> Run:
    """Run a case under one or more policies, and return its results.

    Args:
        case: A case file, a run, a dict with the keys of a case file, or None for the built-in example.
        out: The run folder. By default a new one under ``runs/``.
        policies: Names mapped to policies, or a list of policies, or one. A policy is text as for ``--policy``,
            a function from an observation to a decision, or an object with ``decide``. By default ``rule``.
        scenarios: N for scenarios 1 to N, or the numbers to run. By default scenario 0, the case as written.
        seed: Chooses the random futures.
        steps: Makes the case this many steps long.
        overrides: Values to change in the case, such as ``{"storages.cave.capacity_kg": 4e7}``.
        tables: The tables to write. By default all.
        resume: Run only what ``out`` still lacks.
        workers: How many scenarios run at once on this machine. By default one for each processor.
        client: A ``dask.distributed`` client, whose cluster then runs the scenarios.
        policy_timeout: The seconds that a Python or ``exec:`` policy has for each answer; 0 for no limit.
        in_process: Call Python policies themselves in this process, one scenario after another. Otherwise each
            scenario gets a fresh copy in a worker. By default true for a single scenario without a client.
        progress: Show a progress bar. By default in a terminal or a notebook.
        bound: Compute the lower bound, after the results are saved.

    Raises:
        InputError: The case or an argument is wrong.
        PolicyError: A policy failed. The other results are in the exception's ``run``.
    """
    numbered = _scenarios(scenarios)
    is_single = not resume and (len(numbered) if isinstance(numbered, list) else numbered) in (None, 1)
    if in_process is None:
        in_process = is_single and client is None
    policy_set = policy_set_of(policies, in_process, client, workers, policy_timeout)
    policy_set.bound = bound
    if in_process and policy_set.functions:
        policy_set.timeout = policy_timeout or 0  # the user may be in a debugger
        if not is_single or len(policy_set.functions) > 1:
            policy_set.workers = 1  # an object can follow only one scenario at a time
    with staged(case) as source, translated(source), progress_bar(progress) as show:
        arguments = [*_flags(out, numbered, seed, tables, resume), *source.arguments(steps, overrides)]
        if client is None:
            outcome = launch(arguments, policy_set, show)
        else:
            outcome = launch(["--prepare", *arguments], policy_set)
            _cluster.spread(client, [outcome], policy_set, show)
    return _conclude([outcome], source)[0]


def sweep(
    case: Case,
    values: Mapping[str, Iterable[Any]] | Sequence[Mapping[str, Any]],
    *,
    table: str = "summary",
    out: Folder = None,
    policies: Policies = None,
    scenarios: int | Iterable[int] | None = None,
    seed: int | None = None,
    steps: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    tables: str | Iterable[str] | None = None,
    resume: bool = False,
    workers: int | None = None,
    client: Client | None = None,
    policy_timeout: float | None = None,
    progress: bool | None = None,
    bound: bool = True,
) -> pd.DataFrame:
    """Run a case at several values of its keys, in the same futures, and return one table.

    ``values`` maps keys of the case to their values, and every combination is run; or it lists the combinations.
    The result is ``table`` of every run, after a column for each key and before ``run``, the run's folder under
    ``out``. Only that table is written, unless ``tables`` names more. The other arguments are those of `run`.
    """
    import pandas as pd

    points, numbered = _points(values), _scenarios(scenarios)
    policy_set = policy_set_of(policies, False, client, workers, policy_timeout)
    policy_set.bound = bound
    written = [table, *listed(tables or ())]
    folder = _new_sweep_folder() if out is None else Path(out)
    with staged(case) as source, translated(source), progress_bar(progress) as show:
        # Every point is checked before any is run.
        outcomes = []
        for number, point in enumerate(points):
            flags = _flags(folder / f"{number:03}", numbered, seed, dict.fromkeys(written), resume)
            arguments = source.arguments(steps, {**(overrides or {}), **point})
            outcomes.append(launch(["--prepare", *flags, *arguments], policy_set))
        if client is None:
            for number, outcome in enumerate(outcomes):
                flags = _flags(outcome.folder, numbered, None, None, True)
                outcome.absorb(launch([*flags, "--", outcome.folder], policy_set, _part_of(show, number, len(points))))
        else:
            _cluster.spread(client, outcomes, policy_set, show)
    runs = _conclude(outcomes, source)
    frames = [each.table(table).assign(run=str(each.path)) for each in runs]
    keys = pd.DataFrame(points)
    keys = keys.loc[keys.index.repeat([len(frame) for frame in frames])].reset_index(drop=True)
    rows = pd.concat(frames, ignore_index=True)
    return keys.rename(columns={key: f"{key}_swept" for key in keys if key in rows}).join(rows)


def _points(values: Mapping[str, Iterable[Any]] | Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    if isinstance(values, Mapping):
        for key, options in values.items():
            if isinstance(options, str) or not isinstance(options, Iterable):
                raise InputError(f"values[{key!r}] must list the values to try, as in [{options!r}]")
        values = [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]
    points = list(values)
    if not points or not all(isinstance(point, Mapping) for point in points) or not any(points):
        raise InputError("values must map keys of the case to lists that are not empty, or be a list of dicts")
    return [dict(point) for point in points]


def _new_sweep_folder() -> Path:
    os.makedirs("runs", exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=time.strftime("sweep-%Y%m%d-%H%M%S-"), dir="runs"))


def _part_of(show: Callable[[float], None], part: int, parts: int) -> Callable[[float], None]:
    return lambda share: show((part + share) / parts)


def _scenarios(scenarios: int | Iterable[int] | None) -> int | list[int] | None:
    if scenarios is None:
        return None
    if isinstance(scenarios, numbers.Integral):
        return int(scenarios)
    given = list(scenarios) if isinstance(scenarios, Iterable) else []
    if not given or not all(isinstance(k, numbers.Integral) for k in given):
        raise InputError(f"scenarios is a count or a list of scenario numbers, not {scenarios!r}")
    return sorted(set(map(int, given)))


def listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _flags(
    out: Folder, scenarios: int | list[int] | None, seed: int | None, tables: str | Iterable[str] | None, resume: bool
) -> list[str]:
    given = {
        "out": None if out is None else os.path.expanduser(out),
        "only": _cluster.to_ranges(scenarios) if isinstance(scenarios, list) else None,
        "scenarios": None if isinstance(scenarios, list) else scenarios,
        "seed": seed,
        "tables": None if tables is None else ",".join(listed(tables)),
        "resume": "true" if resume else None,
    }
    return [f"--{flag}={value}" for flag, value in given.items() if value is not None]


def policy_set_of(
    policies: Policies, in_process: bool, client: Client | None, workers: int | None, timeout: float | None
) -> PolicySet:
    if client is not None and (in_process or workers is not None):
        raise InputError("with a client, the cluster's workers run the scenarios; leave out workers and in_process")
    policy_set = PolicySet(workers=workers, timeout=timeout)
    for name, policy in _named(policies):
        if isinstance(policy, str):
            policy_set.policies.append(policy if name is None else f"{name}={policy}")
            continue
        if isinstance(policy, type):
            raise InputError(f"the policy {policy.__name__} is a class; pass an object of it: {policy.__name__}()")
        if not callable(getattr(policy, "decide", policy)):
            raise InputError(f"a policy is text, a function or an object with a decide method, not {policy!r}")
        name = name or getattr(policy, "__name__", type(policy).__name__).strip("<>_")
        policy_set.policies.append(f"{name}={definition(name)}")
        policy_set.functions[name] = policy if in_process else pack(name, policy)
    return policy_set


def _named(policies: Policies) -> list[tuple[str | None, str | Policy]]:
    if policies is None:
        return []
    named: list[tuple[str | None, str | Policy]]
    if isinstance(policies, Mapping):
        named = list(policies.items())
    elif isinstance(policies, Sequence) and not isinstance(policies, str):
        named = [(None, policy) for policy in policies]
    else:
        named = [(None, policies)]
    if not named:
        raise InputError("policies is empty; name at least one, or leave it out for rule")
    for name, _ in named:
        # The name goes to a shell, and the engine would take a comma or a colon for the end of it.
        if name is not None and not (isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name)):
            raise InputError(f"{name!r} cannot name a policy; use letters, digits, '_', '-' and '.'")
    return named


def _conclude(outcomes: Sequence[Outcome], source: Staged) -> list[Run]:
    for warning in dict.fromkeys(warning for outcome in outcomes for warning in outcome.warnings):
        warnings.warn(source.translate(warning), CaseWarning, stacklevel=3)
    runs = [Run(outcome.folder) for outcome in outcomes]
    for outcome, kept in zip(outcomes, runs, strict=True):
        if outcome.failures:
            raised = outcome.raised
            traces = [f"\n\nIn policy {name}:\n{trace}" for name, trace in raised.items() if isinstance(trace, str)]
            cause = next((error for error in raised.values() if isinstance(error, Exception)), None)
            more = f"{len(outcome.failures) - 1} more failed. " if len(outcome.failures) > 1 else ""
            message = f"{outcome.failures[0]}\n{more}What did not fail is in {kept.path}.{''.join(traces).rstrip()}"
            raise PolicyError(message, kept) from cause
    return runs
