"""Python policies, and their side of the engine's protocol."""

import json
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeAlias, TypedDict, TypeVar

import orjson

Observation: TypeAlias = dict[str, Any]
"""The engine's step message, nested as table, column, id, with the start message under ``"network"``."""


class Decision(TypedDict, total=False):
    """What a policy asks of one step. Whatever it leaves out, or sets to None, the engine chooses."""

    supply_kg_s: Mapping[str, float | None]
    storage_kg_s: Mapping[str, float | None]
    linepack_kg: float | None
    pressure_bar: Mapping[str, float | None]
    running: Mapping[str, bool | None]
    demand_kg_s: Mapping[str, float | None]


Function: TypeAlias = Callable[[Observation], Mapping[str, Any] | None]


class Decider(Protocol):
    """A policy with state. It may also have ``start(network)``, called before each scenario."""

    def decide(self, observation: Observation, /) -> Mapping[str, Any] | None: ...


Policy: TypeAlias = Function | Decider
"""A function or an object. Either may have ``forecast_steps``, the number of later steps that it wants to see."""

_Decorated = TypeVar("_Decorated")


def with_forecast(steps: int) -> Callable[[_Decorated], _Decorated]:
    """Decorate a policy so that each observation has a ``"forecast"`` of this many later steps."""

    def decorate(policy: _Decorated) -> _Decorated:
        setattr(policy, "forecast_steps", steps)  # noqa: B010 (the type of a function has no such attribute)
        return policy

    return decorate


class Session:
    """Answers the engine's lines for one policy. `provide` gives the policy to use for each scenario."""

    def __init__(self, provide: Callable[[], Policy]) -> None:
        self._provide = provide

    def answer(self, line: bytes) -> bytes:
        message = orjson.loads(line)
        if message["type"] == "start":
            return self._start(message)
        message["network"] = self._network
        return encode(self._decide(message))

    def _start(self, network: dict[str, Any]) -> bytes:
        policy: Any = self._provide()
        self._network = network
        self._decide: Function = getattr(policy, "decide", policy)
        asked = policy.start(network) if hasattr(policy, "start") else None
        return encode({"forecast_steps": getattr(policy, "forecast_steps", 0), **(asked or {})})


def encode(decision: Mapping[str, Any] | None) -> bytes:
    """A decision as a line of JSON. The engine checks its keys and ids."""
    if decision is None:
        return b"{}\n"
    if not isinstance(decision, Mapping):
        raise TypeError(f"a decision is a dict such as {{'storage_kg_s': {{'tank': 2.0}}}}, or None; got {decision!r}")
    try:
        return _encoder.encode(decision).encode() + b"\n" if decision else b"{}\n"
    except ValueError:
        raise ValueError(f"a decision cannot hold NaN or infinity (None leaves a value open): {decision!r}") from None


def plain(value: Any) -> Any:
    """The built-in form of a mapping, a pandas Series or a NumPy value."""
    if hasattr(value, "items"):
        return dict(value.items())
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{value!r} is not a number, a flag, text, a list or a mapping")


# orjson would write NaN as null, and so hide a policy's mistake.
_encoder = json.JSONEncoder(allow_nan=False, default=plain, separators=(",", ":"))
