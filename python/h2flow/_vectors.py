"""Between the protocol's messages and the vectors of a learning agent."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from h2flow._errors import InputError
from h2flow._policy import Observation

Vector: TypeAlias = NDArray[np.float32]
Network: TypeAlias = Mapping[str, Any]

SECTION_OF = {
    "supply_kg_s": "supplies",
    "storage_kg_s": "storages",
    "linepack_kg": "nodes",
    "running": "compressors",
    "demand_kg_s": "demands",
}
SECONDS_PER_DAY, MJ_PER_MWH = 86400, 3600


def check_controls(controls: Sequence[str]) -> None:
    if unknown := [control for control in controls if control not in SECTION_OF]:
        raise InputError(f"there is no control {unknown[0]!r}; there are {', '.join(SECTION_OF)}")


def set_points(network: Network, controls: Sequence[str]) -> list[tuple[str, str | None]]:
    """Each control with the id of each element that has it."""
    return [(control, id) for control in controls for id in _ids(network, control)]


def _ids(network: Network, control: str) -> list[str | None]:
    if control == "linepack_kg":
        return [None] if any(network["nodes"]["volume_m3"].values()) else []
    return [*next(iter(network[SECTION_OF[control]].values())), *(switched(network) if control == "running" else ())]


def switched(network: Network) -> list[str]:
    return [id for id, is_switched in network["supplies"]["switched"].items() if is_switched]


def name_set_point(
    decision: dict[str, Any], network: Network, seen: Observation, control: str, id: str | None, place: float
) -> None:
    """Add a set point to a decision, at a place from -1 to 1 in its range."""
    value = _value(network, seen, control, id, max(-1.0, min(place, 1.0)))
    if id is None:
        decision[control] = value
    else:
        decision.setdefault(control, {})[id] = value


def _value(network: Network, seen: Observation, control: str, id: str | None, place: float) -> float | bool:
    match control:
        case "supply_kg_s":
            low, high = seen["supplies"]["flow_min_kg_s"][id], seen["supplies"]["available_kg_s"][id]
        case "demand_kg_s":
            low, high = 0, seen["demands"]["requested_kg_s"][id]
        case "linepack_kg":
            low, high = _linepack_range(network)
        case "storage_kg_s":
            return float(place * network["storages"]["inject_max_kg_s" if place > 0 else "withdraw_max_kg_s"][id])
        case _:
            return place > 0
    return float(low + (place + 1) / 2 * (high - low))


def _linepack_range(network: Network) -> tuple[float, float]:
    return sum(network["nodes"]["linepack_min_kg"].values()), sum(network["nodes"]["linepack_max_kg"].values())


def _array(column: Mapping[str, Any]) -> NDArray[np.float64]:
    return np.array(list(column.values()), float)


class Encoding:
    """The vectors of ``Dispatch-v1``. They follow from the messages alone, so that a policy can make them too."""

    def __init__(self, network: Network, controls: Sequence[str] | None, forecast_steps: int) -> None:
        self.network = network
        self.set_points = set_points(network, ("storage_kg_s", "linepack_kg") if controls is None else controls)
        if controls is None and not self.set_points:
            self.set_points = set_points(network, ("supply_kg_s",))
        # The forecast is averaged over spans that double: steps 1, 2, 3-4, 5-8 and so on.
        self._ends = sorted({min(2**n, forecast_steps) for n in range(forecast_steps.bit_length() + 1)} - {0})
        self._gas_value = abs(network["gas_value_per_kg"]) or 1.0
        nodes, stores, supplies = network["nodes"], network["storages"], network["supplies"]
        self._supply, self._demand = _array(supplies["flow_max_kg_s"]), _array(network["demands"]["flow_kg_s"])
        self._linepack = _linepack_range(network)
        # Columns that are placed between a least and a greatest value. Inputs can be drawn above their peaks.
        ranges: dict[tuple[str, str], tuple[Any, Any]] = {
            ("nodes", "pressure_bar"): (_array(nodes["p_min_bar"]), _array(nodes["p_max_bar"])),
            ("storages", "level_kg"): (_array(stores["min_kg"]), _array(stores["capacity_kg"])),
            ("storages", "available"): (0, 1),
            ("compressors", "running"): (0, 1),
            ("compressors", "held_h"): (0, self._longest_hold("compressors")),
            ("compressors", "available"): (0, 1),
            ("supplies", "flow_kg_s"): (0, self._supply),
            ("supplies", "available_kg_s"): (0, 1.5 * self._supply),
            ("supplies", "price_per_kg"): (-self._gas_value, 3 * self._gas_value),
            ("demands", "requested_kg_s"): (0, 1.5 * self._demand),
        }
        if switched(network):
            ranges["supplies", "running"] = (0, 1)
            ranges["supplies", "held_h"] = (0, self._longest_hold("supplies"))
        if any(stock is not None for stock in supplies["stock_kg"].values()):
            ranges["supplies", "stock_kg"] = (0, np.nan_to_num(_array(supplies["stock_kg"])))
        self._ids = {(table, column): list(next(iter(network[table].values()))) for table, column in ranges}
        self._low, self._high = (
            np.concatenate([np.broadcast_to(ends[side], len(self._ids[key])) for key, ends in ranges.items()])
            for side in (0, 1)
        )

    def _longest_hold(self, table: str) -> NDArray[np.float64]:
        return np.fmax(_array(self.network[table]["min_up_h"]), _array(self.network[table]["min_down_h"]))

    @property
    def action_names(self) -> list[str]:
        return [control if id is None else f"{control}.{id}" for control, id in self.set_points]

    @property
    def observation_names(self) -> list[str]:
        names = [f"{table}.{id}.{column}" for (table, column), ids in self._ids.items() for id in ids]
        names += ["progress", "ending", "day_sin", "day_cos", "linepack", "links_out"]
        totals = ("electricity_price", "demand", "supply", "compressors_out")
        return names + [f"{name}+{end}" if end else name for name in totals for end in (0, *self._ends)]

    def observe(self, seen: Observation) -> Vector:
        """An observation with every entry from -1 to 1."""
        values = np.array([value for table, column in self._ids for value in seen[table][column].values()], float)
        width = self._high - self._low
        placed = np.divide(2 * (values - self._low) - width, width, out=np.zeros_like(values), where=width > 0)
        vector = np.concatenate([placed, self._state(seen), *self._outlook(seen)])
        return np.asarray(np.clip(vector, -1, 1), np.float32)

    def _state(self, seen: Observation) -> list[float]:
        step, steps, (empty, full) = seen["step"], self.network["steps"], self._linepack
        hours, minutes = map(int, seen["time"][11:16].split(":"))
        day = 2 * math.pi * (3600 * hours + 60 * minutes) / SECONDS_PER_DAY
        out = sum(not available for table in ("pipes", "valves") for available in seen[table]["available"].values())
        linepack = 2 * (seen["linepack_kg"] - empty) / (full - empty) - 1 if full > empty else 0
        return [2 * step / steps - 1, 1 / (1 + steps - step), math.sin(day), math.cos(day), linepack, math.tanh(out)]

    def _outlook(self, seen: Observation) -> Iterator[NDArray[np.float64]]:
        """The totals now and ahead. Past the end of the case, their last values hold."""
        forecast = seen["forecast"] if self._ends else None
        prices = [seen["electricity_price_per_mwh"], *(forecast["electricity_price_per_mwh"] if forecast else ())]
        ahead = np.minimum(np.arange(1 + (self._ends[-1] if self._ends else 0)), len(prices) - 1)
        starts = np.array([0, *(1 + end for end in (0, *self._ends[:-1]))] if self._ends else [0])
        lengths = np.diff(starts, append=len(ahead))

        def spans(values: Any) -> NDArray[np.float64]:
            return np.add.reduceat(np.asarray(values, float)[ahead], starts) / lengths

        def total(table: str, column: str) -> NDArray[np.float64]:
            later = forecast[table][column].values() if forecast else ()
            sums = [sum(seen[table][column].values()), *map(sum, zip(*later, strict=True))]
            return spans(sums if len(sums) == len(prices) else [0] * len(prices))

        gas_per_mwh = self._gas_value * MJ_PER_MWH / self.network["gas"]["lhv_mj_kg"]
        yield np.tanh(2 * spans(prices) / gas_per_mwh - 1)
        yield 2 * total("demands", "requested_kg_s") / (self._demand.sum() or 1) - 1.5
        yield 2 * total("supplies", "available_kg_s") / (self._supply.sum() or 1) - 1.5
        yield np.tanh(len(seen["compressors"]["available"]) - total("compressors", "available"))

    def decide(self, seen: Observation, action: Any) -> dict[str, Any]:
        """The decision that an action stands for."""
        vector = np.asarray(action, float)
        if vector.shape != (len(self.set_points),) or not np.isfinite(vector).all():
            raise InputError(f"an action is {len(self.set_points)} finite numbers, not {action!r}")
        decision: dict[str, Any] = {}
        for (control, id), place in zip(self.set_points, vector.tolist(), strict=True):
            name_set_point(decision, self.network, seen, control, id, place)
        return decision
