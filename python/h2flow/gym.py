"""Gymnasium environments over the engine. Importing this module registers ``h2flow/Dispatch-v0`` and ``-v1``."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import gymnasium
import numpy as np

from h2flow._case import Case
from h2flow._errors import InputError
from h2flow._learning import DispatchEnvV1, as_policy, choose_scenario
from h2flow._policy import Observation
from h2flow._stepper import Stepper
from h2flow._vectors import Vector, check_controls, name_set_point, set_points, switched

__all__ = ["DispatchEnv", "DispatchEnvV1", "as_policy"]

# demand_kg_s is not in the default, which fixes the size of a trained agent's action.
CONTROLS = ("supply_kg_s", "storage_kg_s", "linepack_kg", "running")
SCALARS = ("step", "electricity_price_per_mwh", "linepack_kg")
COLUMNS = (
    ("nodes", "pressure_bar"),
    ("storages", "level_kg"),
    ("storages", "available"),
    ("compressors", "running"),
    ("compressors", "held_h"),
    ("compressors", "available"),
    ("supplies", "flow_kg_s"),
    ("supplies", "available_kg_s"),
    ("supplies", "price_per_kg"),
    ("demands", "requested_kg_s"),
)
FORECAST_COLUMNS = (("supplies", "available_kg_s"), ("supplies", "price_per_kg"), ("demands", "requested_kg_s"))
LARGEST = 1e30  # prices and drawn factors have no bound of their own


class DispatchEnv(gymnasium.Env[Vector, Vector | Mapping[str, Any]]):
    """One episode is one scenario of a case, and its rewards add up to minus its ``total_cost``.

    An observation is a vector in the tables' units; ``observation_names`` names its entries. An action has two
    entries from -1 to 1 for each set point in ``controls``; ``action_names`` names them. The first half of the
    vector switches each set point on (above 0). The second half gives its value, from its lowest (-1) to its highest
    (1). All zeros is the ``rule`` policy. `step` also takes a decision as a dict.
    """

    def __init__(
        self,
        case: Case = None,
        *,
        seed: int | None = None,
        steps: int | None = None,
        overrides: Mapping[str, Any] | None = None,
        forecast_steps: int = 0,
        controls: Sequence[str] = CONTROLS,
        render_mode: None = None,
    ) -> None:
        check_controls(controls)
        self.render_mode = render_mode
        self._forecast_steps = forecast_steps
        self._stepper = Stepper(case, seed, steps, overrides)
        self._network, self._seen = self._stepper.reset(0, forecast_steps)
        self._cost: float | None = None
        stocks = self._network["supplies"]["stock_kg"]
        self._supply_states = [(id, "stock_kg") for id, stock in stocks.items() if stock is not None]
        self._supply_states += [(id, column) for id in switched(self._network) for column in ("running", "held_h")]

        self._set_points = set_points(self._network, controls)
        if not self._set_points:
            self.close()
            raise InputError(f"the case has nothing to decide among the controls {', '.join(controls)}")
        labels = [control if id is None else f"{control}.{id}" for control, id in self._set_points]
        self.action_names = [f"named.{label}" for label in labels] + labels
        self.observation_names = self._names(self._seen)
        self.action_space = gymnasium.spaces.Box(-1, 1, (len(self.action_names),), np.float32)
        self.observation_space = gymnasium.spaces.Box(-LARGEST, LARGEST, (len(self.observation_names),), np.float32)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        """Begin scenario ``seed``, or ``options["scenario"]``. Given neither, the environment's generator picks one."""
        super().reset(seed=seed)
        self._network, message = self._stepper.reset(
            choose_scenario(self.np_random, seed, options), self._forecast_steps
        )
        self._cost = 0.0
        return self._vector(message), self._info(message)

    def step(self, action: Vector | Mapping[str, Any]) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Run one step. The reward is minus its cost, plus the value of what it added to the inventory."""
        if self._cost is None:
            raise gymnasium.error.ResetNeeded("no scenario is under way; call reset() first")
        message = self._stepper.step(action if isinstance(action, Mapping) else self.decision(action))
        cost, ended = message["summary"]["total_cost"], message["type"] == "end"
        reward, self._cost = float(self._cost - cost), None if ended else cost
        return self._vector(message), reward, ended, False, self._info(message)

    def close(self) -> None:
        self._stepper.close()

    @property
    def observation(self) -> Observation:
        """The latest observation in full, as a function policy would get it."""
        return {**self._seen, "network": self._network}

    def decision(self, action: Vector) -> dict[str, Any]:
        """The decision that an action stands for."""
        count = len(self._set_points)
        vector = np.asarray(action, float)
        values = vector.tolist()
        if vector.shape != (2 * count,) or not all(map(math.isfinite, values)):
            raise InputError(f"an action is a dict or {2 * count} finite numbers, not {action!r}")
        decision: dict[str, Any] = {}
        for (control, id), named, place in zip(self._set_points, values[:count], values[count:], strict=True):
            if named > 0:
                name_set_point(decision, self._network, self._seen, control, id, place)
        return decision

    def _vector(self, message: Observation) -> Vector:
        self._seen = message
        values = [message[name] for name in SCALARS]
        for table, column in COLUMNS:
            values += message[table][column].values()
        values += [message["supplies"][column][id] for id, column in self._supply_states]
        if self._forecast_steps:
            forecast = message["forecast"]
            values += self._held(message["electricity_price_per_mwh"], forecast["electricity_price_per_mwh"])
            for table, column in FORECAST_COLUMNS:
                for id, later in forecast[table][column].items():
                    values += self._held(message[table][column][id], later)
        return np.array(values, np.float32)

    def _held(self, now: float, later: list[float]) -> list[float]:
        """A forecast at full length: past the end of the case, its last value holds."""
        return later + [later[-1] if later else now] * (self._forecast_steps - len(later))

    def _names(self, message: Observation) -> list[str]:
        def names(columns: Sequence[tuple[str, str]]) -> list[str]:
            return [f"{table}.{id}.{column}" for table, column in columns for id in message[table][column]]

        forecast = ["electricity_price_per_mwh", *names(FORECAST_COLUMNS)]
        return [
            *SCALARS,
            *names(COLUMNS),
            *(f"supplies.{id}.{column}" for id, column in self._supply_states),
            *(f"{name}+{ahead + 1}" for name in forecast for ahead in range(self._forecast_steps)),
        ]

    def _info(self, message: Observation) -> dict[str, Any]:
        return {"scenario": self._network["scenario"], **message["summary"]}


gymnasium.register("h2flow/Dispatch-v0", entry_point=f"{__name__}:DispatchEnv")
gymnasium.register("h2flow/Dispatch-v1", entry_point=f"{__name__}:DispatchEnvV1")
