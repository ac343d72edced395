"""The Gymnasium environment."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import h2flow
from h2flow.gym import DispatchEnv

pytestmark = pytest.mark.usefixtures("workspace")


def play(env, act, **reset):
    observation, info = env.reset(**reset)
    rewards, ended = [], False
    while not ended:
        assert observation in env.observation_space
        observation, reward, ended, truncated, info = env.step(act(info))
        assert not truncated
        rewards.append(reward)
    assert observation in env.observation_space
    return rewards, observation, info


@pytest.mark.filterwarnings("error", "ignore:.*Dispatch-v0 is out of date")
@pytest.mark.parametrize("forecast_steps", [0, 30])
def test_gymnasiums_checker_passes_without_a_warning(forecast_steps):
    with gymnasium.make("h2flow/Dispatch-v0", steps=24, forecast_steps=forecast_steps) as env:
        check_env(env.unwrapped)


def test_doing_nothing_costs_what_rule_costs_in_the_scenario_of_the_seed():
    costs = h2flow.run(scenarios=[0, 5], seed=9, steps=48).table("summary").set_index("scenario").total_cost
    with DispatchEnv(seed=9, steps=48) as env:
        zeros = np.zeros(env.action_space.shape)
        for scenario, action, reset in [(5, zeros, {"seed": 5}), (0, {}, {"seed": 1, "options": {"scenario": 0}})]:
            rewards, _, info = play(env, lambda _, action=action: action, **reset)
            assert len(rewards) == 48
            assert sum(rewards) == pytest.approx(-costs[scenario], rel=1e-12)
            assert info["total_cost"] == costs[scenario]


def test_random_actions_cost_what_the_same_decisions_cost_in_a_run():
    decisions = []
    with DispatchEnv(steps=48, forecast_steps=3) as env:
        env.action_space.seed(1)

        def act(_):
            decisions.append(env.decision(action := env.action_space.sample()))
            return action

        rewards, _, _ = play(env, act, seed=2)
    assert {key for decision in decisions for key in decision} == {
        "supply_kg_s",
        "storage_kg_s",
        "linepack_kg",
        "running",
    }
    run = h2flow.run(scenarios=[2], steps=48, policies={"replay": lambda seen: decisions[seen["step"]]})
    assert sum(rewards) == pytest.approx(-run.table("summary").total_cost.item(), rel=1e-12)


def test_entries_are_what_their_names_say(hub):
    with DispatchEnv(hub, steps=3, forecast_steps=3, controls=["storage_kg_s"]) as env:
        assert env.action_names == ["named.storage_kg_s.tank", "storage_kg_s.tank"]
        first = dict(zip(env.observation_names, env.reset(seed=0)[0], strict=True))
        assert [first[f"demands.plant.requested_kg_s{ahead}"] for ahead in ("", "+1", "+2", "+3")] == [8, 5, 5, 5]
        _, last, _ = play(env, lambda _: np.array([1, -0.25]), seed=0)
        assert last[env.observation_names.index("storages.tank.level_kg")] == 18000 - 3 * 3600


def test_mistakes_are_refused_and_the_episode_goes_on(hub):
    with pytest.raises(h2flow.InputError, match="absent"):
        DispatchEnv("absent.yaml")
    with DispatchEnv(hub, steps=1) as env:
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step({})
        env.reset()
        for action in ({"running": {"nobody": True}}, np.zeros(1), np.full(env.action_space.shape, np.nan)):
            with pytest.raises(h2flow.InputError):
                env.step(action)
        assert env.step({})[2]
        with pytest.raises(gymnasium.error.ResetNeeded):
            env.step({})
    with pytest.raises(h2flow.Error, match="closed"):
        env.reset()
