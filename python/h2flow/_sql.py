"""``h2flow sql``: a DuckDB query on the tables of a folder."""

from __future__ import annotations

import argparse
import glob
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from h2flow._errors import Error, InputError
from h2flow._program import BAD_INPUT
from h2flow._results import Run

if TYPE_CHECKING:
    import pandas as pd

FAILED, INTERRUPTED = 1, 130


def main(arguments: Sequence[str]) -> int:
    import duckdb

    parser = argparse.ArgumentParser("h2flow sql", description="Answer a DuckDB query, in which each table is a view.")
    parser.add_argument("run", metavar="RUN", help="the --out folder of a run, a benchmark, a question or a design")
    parser.add_argument("query", metavar="QUERY", help='such as "select * from summary"')
    parser.add_argument("--json", action="store_true", help="print the rows as JSON")
    given = parser.parse_args(arguments)
    warnings.showwarning = lambda message, *_: print("warning:", message, file=sys.stderr)
    try:
        rows = _answer(Path(given.run).expanduser(), given.query)
        if given.json:
            print(rows.to_json(orient="records", date_format="iso", double_precision=15, force_ascii=False))
        elif rows.empty:
            print("  ".join(rows.columns))
        else:
            print(rows.to_string(index=False, float_format="{:.10g}".format))
        sys.stdout.flush()
    except (Error, duckdb.Error) as error:
        print(f"h2flow: {error}", file=sys.stderr)
        mistakes = (InputError, duckdb.ProgrammingError, duckdb.DataError)
        return BAD_INPUT if isinstance(error, mistakes) else FAILED
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _answer(folder: Path, query: str) -> pd.DataFrame:
    import duckdb

    if not duckdb.extract_statements(query):
        raise InputError('the query is empty; try "show tables"')
    if (folder / "manifest.json").exists():
        return Run(folder).sql(query)
    views = {file.parent.name for file in folder.glob("*/[!._]*.parquet")}
    if not views:
        raise InputError(f"{folder} holds no tables; give the --out folder of a run")
    with duckdb.connect() as connection:
        for name in views:
            connection.read_parquet(os.path.join(glob.escape(str(folder / name)), "*.parquet")).create_view(name)
        return connection.execute(query).df()
