"""One row of the table, and how its figures are written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    against: str
    result: str
    target: str = ""
    met: bool | None = None


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds * 1e6)} µs"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def faster(work: str, ours: float, peer: str, theirs: float, least: float | None, per: str = "") -> Row:
    ratio = theirs / ours
    cells = work, duration(ours) + per, f"{peer}: {duration(theirs)}", f"{figure(ratio)}× as fast"
    return Row(*cells, f"≥ {least:g}×", ratio >= least) if least else Row(*cells)


def longer(work: str, large: float, base: str, small: float, most: float | None, per: str = "") -> Row:
    ratio = large / small
    cells = work, duration(large) + per, f"{base}: {duration(small)}", f"{figure(ratio)}× as long"
    return Row(*cells, f"≤ {most:g}×", ratio <= most) if most else Row(*cells)
