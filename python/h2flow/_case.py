"""Hands a case to the program: a path as it is, and a dict by way of temporary files."""

from __future__ import annotations

import contextlib
import datetime
import json
import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from h2flow._errors import Error, InputError
from h2flow._policy import plain

if TYPE_CHECKING:
    import pandas as pd

Case: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | None
"""A case file, a run or its folder, a dict with the keys of a case file, or None for the built-in example."""

ELEMENTS = {"nodes", "pipes", "compressors", "valves", "supplies", "demands", "storages"}
SECTIONS = ELEMENTS | {"uncertainty", "failures", "outages"}


@dataclass(frozen=True)
class Profile:
    """A value that follows a column of the case's series, times a scale. Multiplying it changes the scale."""

    series: str
    scale: float = 1

    def __mul__(self, factor: float) -> Profile:
        return Profile(self.series, self.scale * factor)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> Profile:
        return Profile(self.series, self.scale / divisor)


@dataclass(frozen=True)
class Staged:
    """A case that the program can read."""

    path: str | None
    places: tuple[str, ...] = ()
    """For a dict, what each line of the file stands for."""

    def arguments(self, steps: int | None, overrides: Mapping[str, Any] | None) -> list[str]:
        """The flags and the CASE that end a command line."""
        flags = [f"--set={key}={_setting(value)}" for key, value in (overrides or {}).items()]
        if steps is not None:
            flags.append(f"--steps={steps}")
        return flags if self.path is None else [*flags, "--", self.path]

    def translate(self, message: str) -> str:
        """Name the places in a message as the user's dict has them."""
        if not self.places or self.path is None:
            return message

        def place(found: re.Match[str]) -> str:
            return self.places[min(int(found[1] or 1), len(self.places)) - 1]

        message = re.sub(re.escape(self.path) + r"(?::(\d+))?", place, message)
        return message.replace(os.path.dirname(self.path) + os.sep, "")


@contextlib.contextmanager
def staged(case: Case) -> Iterator[Staged]:
    if case is None or isinstance(case, str | os.PathLike):
        yield Staged(None if case is None else os.path.expanduser(case))
    elif isinstance(case, Mapping):
        with tempfile.TemporaryDirectory(prefix="h2flow-") as folder:
            yield _write(case, Path(folder))
    else:
        raise InputError(f"a case is a path or a dict, not {type(case).__name__}")


@contextlib.contextmanager
def translated(source: Staged) -> Iterator[None]:
    try:
        yield
    except Error as error:
        raise type(error)(source.translate(str(error))) from error.__cause__


def _write(case: Mapping[str, Any], folder: Path) -> Staged:
    """Write each key and each element on a line of its own, so that a line number names one of them."""
    lines = [("case", "{")]
    for key, value in case.items():
        is_section = key in SECTIONS or (key != "series" and hasattr(value, "columns"))  # as in a design
        place = f"case[{key!r}]"
        comma = "," if len(lines) > 1 else ""
        if key == "series":
            value = _series(value, folder)
        elif is_section:
            value = _section(value, place)
        if is_section and isinstance(value, list | tuple):
            lines.append((place, f"{comma}{_json(key, place)}: ["))
            for i, element in enumerate(value):
                lines.append((f"{place}[{i}]", ("," if i else "") + _json(element, f"{place}[{i}]")))
            lines.append((place, "]"))
        else:
            lines.append((place, f"{comma}{_json(key, place)}: {_json(value, place)}"))
    lines.append(("case", "}"))
    path = folder / "case.json"
    path.write_text("\n".join(text for _, text in lines), encoding="utf-8")
    return Staged(str(path), tuple(place for place, _ in lines))


def _section(value: Any, place: str) -> Any:
    import pandas as pd

    if isinstance(value, str | os.PathLike):
        return os.path.abspath(value)
    if not isinstance(value, pd.DataFrame):
        return value
    if not value.columns.is_unique:
        raise InputError(f"{place}: the column {value.columns[value.columns.duplicated()][0]!r} is there twice")
    is_labelled = value.index.name == "id" or not pd.api.types.is_integer_dtype(value.index)
    if is_labelled and not {"id", "target"} & set(value.columns):
        value = value.rename_axis("id").reset_index()
    return [
        {key: cell for key, cell in row.items() if not (pd.api.types.is_scalar(cell) and pd.isna(cell))}
        for row in value.to_dict("records")
    ]


def _series(value: Any, folder: Path) -> list[Any]:
    import pandas as pd

    def source(item: Any, number: int) -> Any:
        if isinstance(item, pd.DataFrame | pd.Series):
            path = folder / f"series[{number}].csv"
            _with_time(pd.DataFrame(item)).to_csv(path, index=False)
            return {"file": path.name, "decimal": ".", "encoding": "utf-8"}
        if isinstance(item, Mapping) and "file" in item:
            return {**item, "file": os.path.abspath(item["file"])}
        return os.path.abspath(item) if isinstance(item, str | os.PathLike) else item

    if isinstance(value, pd.DataFrame) and value.columns.empty:
        return []
    return [source(item, number) for number, item in enumerate(value if isinstance(value, list | tuple) else [value])]


def _with_time(frame: pd.DataFrame) -> pd.DataFrame:
    """Make the index a column, unless the times are in one already. Plain rows count steps."""
    import pandas as pd

    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    if isinstance(frame.index, pd.DatetimeIndex):
        return frame.drop(columns="time", errors="ignore").rename_axis("time").reset_index()
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        return frame.reset_index(names=frame.index.name or "time")
    named = {str(column).lower() for column in frame.columns} & {"step", "hour", "t"}
    if named or not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return frame
    return frame.reset_index(drop=True).reset_index(names="step")


def _setting(value: Any) -> str:
    return value if isinstance(value, str) else _json(value, "overrides")


def _json(value: Any, place: str) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False)
    except TypeError as error:
        raise InputError(f"{place}: {error}") from None
    except ValueError:
        raise InputError(f"{place}: {value!r} holds NaN or infinity; leave the key out to get its default") from None


def _plain(value: Any) -> Any:
    if isinstance(value, Profile):
        return vars(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.15g}s"
    if isinstance(value, datetime.tzinfo | os.PathLike):
        return str(value)
    return plain(value)
