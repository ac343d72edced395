"""Read the Belgian case, the built-in example of the same network or a generated mesh, for the peers."""

from pathlib import Path
from typing import Any

import pandas as pd
import yaml


class Belgium:
    def __init__(self, path: Path, hours: int) -> None:
        self.keys: dict[str, Any] = yaml.load(path.read_text(encoding="utf-8"), yaml.CSafeLoader)
        self.series = pd.read_csv(path.parent / self.keys["series"][0], nrows=hours)

    def hourly(self, value: float | str | dict[str, Any]) -> "pd.Series[float]":
        """A number, a series' name or a scaled series, as one value for each hour."""
        if isinstance(value, dict):
            return self.hourly(value["series"]) * float(value["scale"])
        if isinstance(value, str):
            return self.series[value]
        return pd.Series(float(value), index=self.series.index)
