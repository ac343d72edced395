"""Tables for a notebook. All text is escaped."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 20


def page(title: str, tables: Mapping[str, pd.DataFrame], notes: Iterable[str] = ()) -> str:
    parts = [f"<h4>{escape(title)}</h4>", *(f"<p>{escape(note)}</p>" for note in notes)]
    for name, frame in tables.items():
        parts += [f"<p><b>{escape(name)}</b></p>", frame.to_html(escape=True, max_rows=MOST_ROWS, na_rep="")]
    return f"<div>{''.join(parts)}</div>"
