"""Reads a run folder."""

from __future__ import annotations

import glob
import json
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from h2flow import _html, _program
from h2flow._errors import CaseWarning, InputError

if TYPE_CHECKING:
    import duckdb
    import pandas as pd
    import pyarrow as pa

FORMAT = 1
OWN_FILE = re.compile(r"(empty|part-\d+-[0-9a-f]{12}(-[0-9a-f]{8})?)\.parquet")
ROW_ORDER = ("policy", "scenario", "step")
ELEMENTS = {
    "nodes": "node",
    "pipes": "pipe",
    "compressors": "compressor",
    "valves": "valve",
    "supplies": "supply",
    "demands": "demand",
    "storages": "storage",
}


def open(path: str | os.PathLike[str]) -> Run:
    """Open a run folder, whether the run is finished, interrupted or still going."""
    return Run(path)


class Run:
    """The results in a run folder. A run can stand in for a path, and so for a case."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser().absolute()
        if self.manifest.get("format") != FORMAT:
            raise InputError(f"{self.path} is not a run in format {FORMAT}; a newer h2flow may be able to read it")

    def __repr__(self) -> str:
        return f"h2flow.open({str(self.path)!r})"

    def _repr_html_(self) -> str:
        summary = self.table("summary")
        figures = ["total_cost", "demand_kg", "unserved_kg", "violation_bar_h", "starts", "compressor_mwh"]
        by_policy = summary.groupby("policy")
        means = by_policy[figures].mean().round(2)
        means.insert(0, "scenarios", by_policy.size())
        return _html.page(f"Run {self.path}", {"means by policy": means}, [f"Tables: {', '.join(self.tables)}"])

    def __fspath__(self) -> str:
        return str(self.path)

    @property
    def manifest(self) -> dict[str, Any]:
        """The program's version, the case's hash, the seed, the policies and the scenarios."""
        file = self.path / "manifest.json"
        try:
            return dict(json.loads(file.read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.path} is not a run folder: it has no manifest.json") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"{file} is damaged: {error}") from None

    @property
    def tables(self) -> list[str]:
        """The names of the tables that were written."""
        return sorted(folder.name for folder in self.path.iterdir() if any(_parts(folder)))

    @overload
    def table(
        self,
        name: str,
        *,
        columns: Sequence[str] | None = ...,
        filters: Any = ...,
        arrow: Literal[False] = ...,
        **where: Any,
    ) -> pd.DataFrame: ...

    @overload
    def table(
        self, name: str, *, columns: Sequence[str] | None = ..., filters: Any = ..., arrow: Literal[True], **where: Any
    ) -> pa.Table: ...

    def table(
        self, name: str, *, columns: Sequence[str] | None = None, filters: Any = None, arrow: bool = False, **where: Any
    ) -> pd.DataFrame | pa.Table:
        """Read a table in order of policy, scenario and step, as a DataFrame or with ``arrow=True`` an Arrow table.

        Further keywords pick rows by a column's value or values: ``policy="rule", scenario=range(1, 11)``.
        ``filters`` is an Arrow expression or a list such as ``[("pressure_bar", "<", 35)]``. Both, and ``columns``,
        are pushed down to the Parquet files.
        """
        import pyarrow as pa
        import pyarrow.dataset

        _require("table", [name], self.tables)
        dataset = pyarrow.dataset.dataset(self._files(name), format="parquet")
        present = dataset.schema.names
        wanted = present if columns is None else [columns] if isinstance(columns, str) else list(columns)
        _require("column", [*wanted, *where], present)
        order = [column for column in ROW_ORDER if column in present]
        try:
            rows = dataset.to_table(columns=list(dict.fromkeys(wanted + order)), filter=_condition(filters, where))
        except (pa.ArrowInvalid, pa.ArrowTypeError, pa.ArrowNotImplementedError) as error:
            raise InputError(f"cannot read the table {name}: {error}") from None
        rows = rows.sort_by([(column, "ascending") for column in order]).select(wanted)
        return rows if arrow else rows.to_pandas()

    def elements(self, section: str) -> pd.DataFrame:
        """The fixed values of the case's nodes, pipes, storages and so on, in scenario 0, one row each."""
        import pandas as pd

        _require("section", [section], ELEMENTS)
        frame = pd.DataFrame(self._network[section])
        numbers = [column for column in frame if all(type(cell) not in (str, bool) for cell in frame[column])]
        frame = frame.astype(dict.fromkeys(numbers, float))
        return frame.set_axis(frame.index.astype("string")).reset_index(names=ELEMENTS[section])

    @cached_property
    def _network(self) -> dict[str, Any]:
        return dict(json.loads(_program.call("step", "--describe", str(self.path))))

    def connect(self) -> duckdb.DuckDBPyConnection:
        """A DuckDB connection in which every table is a view, and ``case_nodes`` and so on hold `elements`."""
        connection = self._views()
        for section in ELEMENTS:
            connection.from_df(self.elements(section)).create(f"case_{section}")
        return connection

    def sql(self, query: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None) -> pd.DataFrame:
        """Answer a DuckDB query on the views of `connect`. ``parameters`` fill its ``?`` or ``$name`` places."""
        with self.connect() if "case_" in query.lower() else self._views() as connection:
            return connection.execute(query, parameters).df()

    def _views(self) -> duckdb.DuckDBPyConnection:
        import duckdb

        connection = duckdb.connect()
        connection.execute("SET TimeZone = 'UTC'")
        for name in self.tables:
            files, pattern = self._files(name), os.path.join(glob.escape(str(self.path / name)), "*.parquet")
            has_strays = len(files) < len(glob.glob(pattern))  # otherwise the view also sees the parts to come
            connection.read_parquet(list(map(glob.escape, files)) if has_strays else pattern).create_view(name)
        return connection

    def _files(self, table: str) -> list[str]:
        """A table's files, without those that are not part of the run, such as a copy of a part."""
        files = []
        for path in sorted(_parts(self.path / table)):
            if OWN_FILE.fullmatch(path.name):
                files.append(str(path))
            else:
                warnings.warn(
                    f"{path} is not part of the run, and is left out; move it away", CaseWarning, stacklevel=3
                )
        return files

    def compare(self) -> pd.DataFrame:
        """Rank the policies, one row each. ``attrs`` has the rest of ``h2flow compare --json``."""
        import pandas as pd

        comparison = self._comparison()
        ranking = pd.DataFrame(comparison.pop("policies"))
        ranking = ranking.astype({column: float for column in ranking if ranking[column].isna().all()})
        ranking.attrs = dict(comparison.items())
        return ranking

    def differences(self) -> pd.DataFrame:
        """Each pair of policies, compared scenario by scenario: the mean saving, its 95% interval and a verdict."""
        import pandas as pd

        return pd.DataFrame(self._comparison()["differences"])

    def _comparison(self) -> dict[str, Any]:
        return dict(json.loads(_program.call("compare", "--json", str(self.path))))

    def verify(self) -> str:
        """Check the laws of the model on the tables. Returns the findings, or raises Error if a law is broken."""
        return _program.call("verify", str(self.path))

    def report(self) -> Path:
        """Write the HTML report, and return its path."""
        _program.call("report", str(self.path))
        return self.path / "report.html"


def _parts(folder: Path) -> Iterable[Path]:
    return folder.glob("[!._]*.parquet") if folder.name != "case" else ()


def _require(noun: str, names: Iterable[str], valid: Iterable[str]) -> None:
    for name in names:
        if name not in valid:
            raise InputError(f"there is no {noun} {name!r}; there are {', '.join(valid)}")


def _condition(filters: Any, where: Mapping[str, Any]) -> Any:
    import pyarrow.dataset
    import pyarrow.parquet

    condition = pyarrow.dataset.scalar(True)
    if filters is not None and (not isinstance(filters, list) or filters):
        condition &= pyarrow.parquet.filters_to_expression(filters)
    for column, value in where.items():
        field = pyarrow.dataset.field(column)
        if isinstance(value, Iterable) and not isinstance(value, str):
            condition &= field.isin(values) if (values := list(value)) else pyarrow.dataset.scalar(False)
        else:
            condition &= field == value
    return condition
