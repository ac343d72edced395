"""Loads a case as DataFrames, and checks one."""

from __future__ import annotations

import contextlib
import copy
import io
import json
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from h2flow import _html, _program
from h2flow._case import SECTIONS, Case, Profile, Staged, staged, translated
from h2flow._errors import CaseWarning, InputError

if TYPE_CHECKING:
    import pandas as pd


class _Table:
    """A key of a case that is also an attribute. A section that the case lacks begins empty."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, case: EditableCase, owner: type | None = None) -> pd.DataFrame:
        if case is None:
            return self
        value = case.get(self._name, [])
        if self._name in SECTIONS and isinstance(value, list | tuple):
            value = case[self._name] = _frame(value)
        elif self._name not in case:
            import pandas as pd

            value = case[self._name] = pd.DataFrame()
        frame: pd.DataFrame = value
        return frame

    def __set__(self, case: EditableCase, frame: pd.DataFrame) -> None:
        case[self._name] = frame


class EditableCase(dict[str, Any]):
    """A dict with the keys of a case file, which every function takes as a case.

    Its sections and its ``series`` are DataFrames, and attributes too. Elements are indexed by id. An empty cell takes
    the default, and a cell that follows a series holds a `Profile`.
    """

    __slots__ = ()  # so that a mistyped attribute is an error, and not a change that nothing reads

    nodes, pipes, compressors, valves = _Table(), _Table(), _Table(), _Table()
    supplies, demands, storages, series = _Table(), _Table(), _Table(), _Table()
    uncertainty, failures, outages = _Table(), _Table(), _Table()

    def copy(self) -> EditableCase:
        """A copy whose tables can be changed apart from these."""
        return copy.deepcopy(self)

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(frame)} {name}" for name, frame in self._tables().items() if name != "series")
        return f"<h2flow case {self.get('name', '')!r}: {counts}>"

    def _repr_html_(self) -> str:
        import pandas as pd

        tables = self._tables()
        others = {key: str(value) for key, value in self.items() if not isinstance(value, pd.DataFrame)}
        return _html.page(f"Case {self.get('name', '')}", {"settings": pd.Series(others).to_frame("value"), **tables})

    def _tables(self) -> dict[str, pd.DataFrame]:
        import pandas as pd

        values = {key: getattr(self, key) if key in SECTIONS else value for key, value in list(self.items())}
        return {key: value for key, value in values.items() if isinstance(value, pd.DataFrame) and len(value)}


@dataclass(frozen=True)
class Check:
    """What a valid case holds. ``text`` is what ``h2flow check`` prints."""

    name: str
    hash: str
    start: pd.Timestamp
    step: pd.Timedelta
    steps: int
    elements: dict[str, int]
    uncertain: bool
    warnings: list[str]
    readings: list[str]
    text: str

    def __repr__(self) -> str:
        return self.text + "".join(f"warning: {warning}\n" for warning in self.warnings)


def check(case: Case = None, *, steps: int | None = None, overrides: Mapping[str, Any] | None = None) -> Check:
    """Read a case and say what it holds, or raise InputError with every mistake."""
    import pandas as pd

    found = _ask(case, steps, overrides)
    return Check(start=pd.Timestamp(found.pop("start")), step=pd.Timedelta(seconds=found.pop("step_s")), **found)


def load(case: Case = None, *, steps: int | None = None, overrides: Mapping[str, Any] | None = None) -> EditableCase:
    """Read and check a case, and give it as DataFrames to change. Its series have one row for each step."""
    import pandas as pd

    found = _ask(case, steps, overrides, "--keys")
    for warning in found["warnings"]:
        warnings.warn(warning, CaseWarning, stacklevel=2)
    loaded = EditableCase(found["case"])
    for key, value in found["case"].items():
        if key in SECTIONS and isinstance(value, str):
            raise InputError("this case has too many elements to be held as a dict; change it with overrides")
        loaded[key] = _frame(value) if key in SECTIONS else _cell(value)
    texts = [io.StringIO(found["files"][name]) for name in loaded.pop("series")]
    if texts:
        # The numbers are read as text, since the parser of pandas 2 loses their last digit.
        series = pd.concat([pd.read_csv(text, index_col=0, dtype=object) for text in texts], axis=1)
        series.index = pd.to_datetime(series.index) if series.index.name == "time" else series.index.astype(int)
        loaded["series"] = series.astype(float)
    return loaded


def _ask(case: Case, steps: int | None, overrides: Mapping[str, Any] | None, *flags: str) -> dict[str, Any]:
    changes = {**(overrides or {}), **({} if steps is None else {"time.steps": steps})}
    with _on_disk(case) as source, translated(source):
        found: dict[str, Any] = json.loads(_program.call("check", "--json", *flags, *source.arguments(None, changes)))
    for key in ("warnings", "readings"):
        found[key] = list(map(source.translate, found[key]))
    found["text"] = source.translate(found["text"])
    return found


@contextlib.contextmanager
def _on_disk(case: Case) -> Iterator[Staged]:
    if case is not None:
        with staged(case) as source:
            yield source
        return
    with TemporaryDirectory(prefix="h2flow-") as folder:
        _program.call("init", folder)
        yield Staged(str(Path(folder, "case.yaml")))


def _frame(elements: Any) -> pd.DataFrame:
    import pandas as pd

    frame = pd.DataFrame([{key: _cell(value) for key, value in element.items()} for element in elements])
    # A column of whole numbers would refuse a fraction.
    frame = frame.astype({column: float for column in frame.select_dtypes("integer") if column != "id"})
    if frame.empty:
        return frame.rename_axis("id")
    return frame.set_index("id") if "id" in frame else frame


def _cell(value: Any) -> Any:
    return Profile(**value) if isinstance(value, Mapping) and "series" in value else value
