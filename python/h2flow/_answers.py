"""The commands that end in one answer: benchmark, contingency, seek and design."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2flow import _html, _program
from h2flow._case import Case, Staged, staged, translated
from h2flow._errors import CaseWarning, InputError, PolicyError
from h2flow._launch import PolicySet, converse
from h2flow._progress import progress_bar
from h2flow._study import Folder, Policies, listed, policy_set_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class _Answer:
    path: Path | None
    data: dict[str, Any] = field(repr=False)
    """All that the command's ``--json`` prints."""

    def report(self) -> Path:
        """Write the HTML report, and return its path."""
        if self.path is None:
            raise InputError("a report needs a folder; give out")
        _program.call("report", str(self.path))
        return self.path / "report.html"

    def _shown(self) -> tuple[str, dict[str, pd.DataFrame], list[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, tables, notes = self._shown()
        return "\n".join([title, *notes, *(frame.to_string(max_rows=_html.MOST_ROWS) for frame in tables.values())])

    def _repr_html_(self) -> str:
        return _html.page(*self._shown())


@dataclass(frozen=True, eq=False, repr=False)
class Benchmark(_Answer):
    """The scores of some policies."""

    suite: str
    scores: pd.Series[float]
    """The suite's score, by policy."""
    tasks: pd.DataFrame
    """A row for each task and policy."""
    leaderboard: pd.DataFrame
    """The policies among the stored baselines, the best first, with a column for each task."""

    def _shown(self) -> tuple[str, dict[str, pd.DataFrame], list[str]]:
        notes = [] if self.data["complete"] else ["Only some tasks were run, so these are not the suite's scores."]
        return f"Suite {self.suite}", {"leaderboard": self.leaderboard.round(1)}, notes


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(_Answer):
    """What the outage of each element adds to the intact case, the worst first."""

    contingencies: pd.DataFrame
    intact: pd.DataFrame

    def _shown(self) -> tuple[str, dict[str, pd.DataFrame], list[str]]:
        tables = {"intact": self.intact, "contingencies": self.contingencies}
        return f"Outages in {self.data['case']}", tables, self.data["notes"]


@dataclass(frozen=True, eq=False, repr=False)
class Threshold(_Answer):
    """Where a goal holds: ``above`` or ``below`` the value, or with no value at ``both_ends`` or ``neither_end``."""

    value: float | None
    holds: str
    monotone: bool
    tried: pd.DataFrame

    def _shown(self) -> tuple[str, dict[str, pd.DataFrame], list[str]]:
        where = (
            f"at {self.holds.replace('_', ' ')} of" if self.value is None else f"at and {self.holds} {self.value} of"
        )
        return f"{self.data['goal']} holds {where} {self.data['key']}", {"tried": self.tried}, self.data["notes"]


@dataclass(frozen=True, eq=False, repr=False)
class Design(_Answer):
    """A sized network. With a ``path``, its ``case.yaml`` there can be run."""

    annual_cost: float
    costs: pd.DataFrame
    stations: pd.DataFrame
    pipes: pd.DataFrame
    nodes: pd.DataFrame
    monte_carlo: dict[str, Any] | None

    def _shown(self) -> tuple[str, dict[str, pd.DataFrame], list[str]]:
        title = f"{self.data['name']}: {self.annual_cost:,.0f} {self.data['currency']} a year"
        return title, {"costs": self.costs, "stations": self.stations, "pipes": self.pipes}, []


def benchmark(
    policies: Policies = None,
    *,
    out: Folder = None,
    tasks: str | Iterable[str] | None = None,
    suite: str = "v1",
    resume: bool = False,
    workers: int | None = None,
    policy_timeout: float | None = None,
    in_process: bool = False,
    progress: bool | None = None,
) -> Benchmark:
    """Score policies on the built-in suite, or on some of its ``tasks``. The other arguments are those of `run`.

    A policy that fails or hangs scores -100 on that task, with a warning. One that runs ``in_process`` has no time
    limit.
    """
    import pandas as pd

    policy_set = policy_set_of(policies, in_process, None, workers, policy_timeout)
    if in_process and policy_set.functions:
        policy_set.timeout, policy_set.workers = policy_timeout or 0, 1
    flags = _flags(out=_folder(out), suite=suite, tasks=_joined(tasks), resume=resume or None)
    found = _ask("benchmark", flags, Staged(None), policy_set, progress)
    rows = _table(found["tasks"]).astype({"failure": "string"})
    ranked = pd.concat([_standings(found, False), _standings(found["baselines"], True)])
    scores = pd.Series(found["scores"], name="score", dtype=float).rename_axis("policy").loc[rows["policy"].unique()]
    ranked = ranked.sort_values("score", ascending=False, kind="stable")
    return Benchmark(Path(found["out"]).absolute(), found, found["suite"], scores, rows, ranked)


def _standings(table: Mapping[str, Any], stored: bool) -> pd.DataFrame:
    import pandas as pd

    lines: dict[str, dict[str, Any]] = {}
    for row in table["tasks"]:
        policy = row["policy"]
        low, high = table["intervals"][policy]
        line = {"stored": stored, "score": table["scores"][policy], "score_low": low, "score_high": high}
        lines.setdefault(policy, line)[row["task"]] = row["score"]
    return pd.DataFrame.from_dict(lines, orient="index").rename_axis("policy")


def contingency(
    case: Case = None,
    *,
    targets: str | Iterable[str] | None = None,
    start: Any = None,
    duration: Any = None,
    out: Folder = None,
    policies: Policies = None,
    scenarios: int | None = None,
    seed: int | None = None,
    steps: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    resume: bool = False,
    workers: int | None = None,
    policy_timeout: float | None = None,
    progress: bool | None = None,
) -> Ranking:
    """Take each element, or each of ``targets``, out in turn. The other arguments are those of `run`.

    ``start`` is a time or a time into the run, and ``duration`` a length, such as ``"12h"`` or a timedelta.
    """
    flags = _flags(out=_folder(out), scenarios=scenarios, seed=seed, resume=resume or None)
    flags += _flags(targets=_joined(targets), start=_time(start), duration=_time(duration))
    policy_set = policy_set_of(policies, False, None, workers, policy_timeout)
    with staged(case) as source:
        found = _ask("contingency", flags + source.arguments(steps, overrides), source, policy_set, progress)
    return Ranking(Path(found["out"]).absolute(), found, _table(found["contingencies"]), _table(found["intact"]))


def seek(
    case: Case = None,
    *,
    vary: str | Mapping[str, Sequence[float]],
    goal: str,
    resolution: float | None = None,
    out: Folder = None,
    policies: Policies = None,
    scenarios: int | None = None,
    seed: int | None = None,
    steps: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    resume: bool = False,
    workers: int | None = None,
    policy_timeout: float | None = None,
    progress: bool | None = None,
) -> Threshold:
    """Find the value at which a goal begins or ceases to hold. The other arguments are those of `run`.

    ``vary`` is ``{KEY: (LOW, HIGH)}`` or ``"KEY=LOW:HIGH"``, and ``goal`` text such as ``"unserved_share<=1e-5"``.
    """
    try:
        ranges = [vary] if isinstance(vary, str) else [f"{key}={low}:{high}" for key, (low, high) in vary.items()]
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"vary is a key and its range, as in {{'storages.a.capacity_t': (1, 9)}}, not {vary!r}"
        ) from None
    flags = _flags(out=_folder(out), scenarios=scenarios, seed=seed, resume=resume or None)
    flags += _flags(goal=goal, resolution=resolution) + [f"--vary={each}" for each in ranges]
    policy_set = policy_set_of(policies, False, None, workers, policy_timeout)
    with staged(case) as source:
        found = _ask("seek", flags + source.arguments(steps, overrides), source, policy_set, progress)
    folder = Path(found["out"]).absolute()
    return Threshold(folder, found, found["value"], found["holds"], found["monotone"], _table(found["tried"]))


def design(
    problem: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    *,
    example: str | None = None,
    method: str | Iterable[str] | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: Folder = None,
) -> Design:
    """Size a network, as ``h2flow design`` does. A problem is a design file, or a dict with its keys."""
    flags = _flags(example=example, method=_joined(method), scenarios=scenarios, seed=seed, out=_folder(out))
    with staged(problem) as source:
        found = _ask("design", flags + source.arguments(None, overrides), source, None, False)
    folder = None if out is None else Path(out).expanduser().absolute()
    costs, stations, pipes, nodes = (_table(found[name]) for name in ("costs", "stations", "pipes", "nodes"))
    return Design(folder, found, found["annual_cost"], costs, stations, pipes, nodes, found.get("monte_carlo"))


def _ask(
    command: str, arguments: list[str], source: Staged, policy_set: PolicySet | None, progress: bool | None
) -> dict[str, Any]:
    common = [] if policy_set is None else ["--progress=json", *policy_set.flags()]
    with translated(source), progress_bar(progress) as show:
        ended = converse([command, "--json", *common, *arguments], policy_set or PolicySet(), show)
        failure = _program.failure(ended.status, "\n".join(ended.diagnostics))
        traces = "".join(f"\n\nIn policy {name}:\n{trace}" for name, trace in ended.raised.items())
        if ended.status:
            raise PolicyError(f"{failure}{traces}") if traces else failure
    for warning in [*ended.warnings(), *([traces.strip()] if traces else [])]:
        warnings.warn(source.translate(warning), CaseWarning, stacklevel=3)
    return dict(json.loads(ended.output))


def _flags(**values: Any) -> list[str]:
    return [f"--{flag}={value}" for flag, value in values.items() if value is not None]


def _folder(out: Folder) -> str | None:
    return None if out is None else os.path.expanduser(out)


def _joined(names: str | Iterable[str] | None) -> str | None:
    return None if names is None else ",".join(listed(names))


def _time(value: Any) -> Any:
    if hasattr(value, "total_seconds"):
        return f"{value.total_seconds():.15g}s"
    return value.isoformat() if hasattr(value, "isoformat") else value


def _table(rows: list[dict[str, Any]] | None) -> pd.DataFrame:
    """JSON writes a whole float as an integer, and a missing one as null."""
    import pandas as pd

    frame = pd.DataFrame(rows or [])
    numbers = [name for name in frame if all(type(cell) in (int, float, type(None)) for cell in frame[name].tolist())]
    return frame.astype(dict.fromkeys(numbers, float))
