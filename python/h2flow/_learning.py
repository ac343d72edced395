"""``h2flow/Dispatch-v1``, and the way from an agent that was trained there to a policy."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import gymnasium
import numpy as np

from h2flow._case import Case
from h2flow._errors import InputError
from h2flow._policy import Observation, Policy
from h2flow._stepper import Stepper
from h2flow._vectors import Encoding, Network, Vector, check_controls

SUITE = "v1"
SCENARIOS = 2**31  # the tables hold a scenario's number in 32 bits
FORECAST_STEPS = 24


def choose_scenario(generator: np.random.Generator, seed: int | None, options: Mapping[str, Any] | None) -> int:
    if unknown := set(options or ()) - {"scenario"}:
        raise InputError(f"there is no option {unknown.pop()!r}; there is scenario")
    if options:
        return operator.index(options["scenario"])
    return int(generator.integers(1, SCENARIOS)) if seed is None else seed % SCENARIOS


@dataclass(frozen=True)
class Layout:
    """What an agent's vectors mean. ``task`` is the name of its case if that is a task of the suite."""

    controls: tuple[str, ...] | None = None
    forecast_steps: int = FORECAST_STEPS
    task: str | None = None


class DispatchEnvV1(gymnasium.Env[Vector, Vector | Mapping[str, Any]]):
    """One episode is one training future of a ``task`` of the benchmark, or one scenario of any ``case``.

    Observations and actions run from -1 to 1; ``observation_names`` and ``action_names`` name their entries. An action
    has one number for each set point in ``controls``: by default the storages and the linepack. The reward is the
    step's saving against ``rule`` in the same future, with the benchmark's fines, divided by ``reward_unit``. On a
    task that is a point of its score, so that a mean return is a score.
    """

    def __init__(
        self,
        task: str | None = None,
        *,
        case: Case = None,
        seed: int | None = None,
        steps: int | None = None,
        overrides: Mapping[str, Any] | None = None,
        forecast_steps: int = FORECAST_STEPS,
        controls: Sequence[str] | None = None,
        render_mode: str | None = None,
    ) -> None:
        if task is not None and case is not None:
            raise InputError("give a task or a case, not both")
        if not isinstance(task, str | None):
            raise InputError("a task is a name, such as 'belgium'; give any other case as case=")
        check_controls(controls or ())
        source = f"{SUITE}:{(task or 'belgium').removeprefix(SUITE + ':')}" if case is None else case
        self.render_mode = None  # it draws nothing, though some libraries ask every environment to
        self._stepper = Stepper(source, seed, steps, overrides, against_rule=True)
        self.reward_unit: float = self._stepper.ready["saving_unit"]
        try:
            network, self._seen = self._stepper.reset(0, forecast_steps)
            name = network["name"] if network["name"].startswith(SUITE + ":") else None
            self.layout = Layout(None if controls is None else tuple(controls), forecast_steps, name)
            self._encoding = Encoding(network, controls, forecast_steps)
            if not self._encoding.set_points:
                raise InputError("the case has nothing to decide among these controls")
        except InputError:
            self.close()
            raise
        self._saving: float | None = None
        self.action_names, self.observation_names = self._encoding.action_names, self._encoding.observation_names
        self.action_space = gymnasium.spaces.Box(-1, 1, (len(self.action_names),), np.float32)
        self.observation_space = gymnasium.spaces.Box(-1, 1, (len(self.observation_names),), np.float32)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, dict[str, Any]]:
        """Begin scenario ``seed``, or ``options["scenario"]``. Given neither, the environment's generator picks one."""
        super().reset(seed=seed)
        network, self._seen = self._stepper.reset(
            choose_scenario(self.np_random, seed, options), self.layout.forecast_steps
        )
        self._encoding, self._saving = Encoding(network, self.layout.controls, self.layout.forecast_steps), 0.0
        return self._encoding.observe(self._seen), self._info()

    def step(self, action: Vector | Mapping[str, Any]) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        """Run one step, under an action or a decision as a dict."""
        if self._saving is None:
            raise gymnasium.error.ResetNeeded("no scenario is under way; call reset() first")
        decision = action if isinstance(action, Mapping) else self._encoding.decide(self._seen, action)
        self._seen = self._stepper.step(decision)
        saving, ended = self._seen["summary"]["saving"], self._seen["type"] == "end"
        reward, self._saving = (saving - self._saving) / self.reward_unit, None if ended else saving
        return self._encoding.observe(self._seen), reward, ended, False, self._info()

    def close(self) -> None:
        self._stepper.close()

    @property
    def observation(self) -> Observation:
        """The latest observation in full, as a function policy would get it."""
        return {**self._seen, "network": self._encoding.network}

    def _info(self) -> dict[str, Any]:
        # A vector environment takes an entry's type from its first value, and JSON writes a whole float as an integer.
        account = {key: float(value) for key, value in self._seen["summary"].items()}
        return {"scenario": self._encoding.network["scenario"], **account}


def as_policy(agent: Any, env: Any = None) -> Policy:
    """Turn an agent of ``Dispatch-v1`` into a policy for `h2flow.benchmark` or `h2flow.run`.

    An agent is a Stable-Baselines3 model, anything else with its ``predict``, or a function from an observation to an
    action. A list of models, or a dict of agents by task, makes one policy. On a task that no agent was trained for,
    the policy names nothing. ``env`` is the environment of the training, for an agent that does not hold its own.
    """
    if isinstance(agent, Mapping):
        return _Agents([_adopt(each, env, f"{SUITE}:{task}") for task, each in agent.items()])
    return _Agents([_adopt(each, env, None) for each in (agent if isinstance(agent, list | tuple) else [agent])])


@dataclass(frozen=True)
class _Agent:
    act: Callable[[Vector], Any]
    layout: Layout
    size: int | None
    """That of its observations, where it is known."""


def _adopt(agent: Any, env: Any, task: str | None) -> _Agent:
    env = agent.get_env() if env is None and hasattr(agent, "get_env") else env
    if env is None:
        layout = Layout()
    elif hasattr(env, "get_wrapper_attr"):
        layout = env.get_wrapper_attr("layout")
    else:  # a vector environment, of Stable-Baselines3 or of Gymnasium
        layout = (env if hasattr(env, "get_attr") else env.unwrapped).get_attr("layout")[0]
    layout = Layout(layout.controls, layout.forecast_steps, task or layout.task)
    space = getattr(agent, "observation_space", None)
    size = space.shape[0] if space is not None else None
    if not hasattr(agent, "predict"):
        if not callable(agent):
            raise InputError(f"an agent has a predict method or is a function, which {agent!r} is not")
        return _Agent(agent, layout, size)

    # A model holds its environments' processes, which cannot be copied to a worker. Its network can.
    model = agent.policy if hasattr(getattr(agent, "policy", None), "predict") else agent
    normaliser = agent.get_vec_normalize_env() if hasattr(agent, "get_vec_normalize_env") else None

    def act(vector: Vector) -> Any:
        return model.predict(vector if normaliser is None else normaliser.normalize_obs(vector), deterministic=True)[0]

    return _Agent(act, layout, size)


class _Agents:
    __name__ = "agent"

    def __init__(self, agents: Sequence[_Agent]) -> None:
        self._agents = agents
        self._chosen: tuple[_Agent, Encoding] | None = None

    def start(self, network: Network) -> dict[str, int]:
        self._chosen, is_task = None, network["name"].startswith(SUITE + ":")
        for agent in self._agents:
            layout = agent.layout
            encoding = Encoding(network, layout.controls, layout.forecast_steps)
            fits = agent.size in (None, len(encoding.observation_names))
            if is_task and layout.task == network["name"] and not fits:
                raise InputError(
                    "the agent was trained with other controls or another forecast; give as_policy its env"
                )
            if fits and not (is_task and layout.task not in (None, network["name"])):
                self._chosen = agent, encoding
                return {"forecast_steps": layout.forecast_steps}
        if not is_task:
            raise InputError(f"no agent was trained on a network like {network['name']}")
        return {}

    def decide(self, seen: Observation) -> dict[str, Any] | None:
        if self._chosen is None:
            return None
        agent, encoding = self._chosen
        return encoding.decide(seen, agent.act(encoding.observe(seen)))
