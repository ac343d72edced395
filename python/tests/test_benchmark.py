"""The benchmark from the command and from Python, and learning on its tasks."""

import json
import subprocess
import sys

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env

import h2flow
import h2flow.gym

pytestmark = [pytest.mark.usefixtures("workspace"), pytest.mark.filterwarnings("ignore:Only some tasks")]

V1 = "h2flow/Dispatch-v1"
TASKS = ["belgium", "valley", "mesh", "outages", "national"]


@pytest.mark.skipif(sys.platform == "win32", reason="the policies are for a POSIX shell")
def test_the_command(h2flow_binary):
    policies = ["--policy=idle=exec:while read l; do echo {}; done", "--policy=gone=exec:echo '<b>' >&2; exit 3"]
    done = subprocess.run([h2flow_binary, "benchmark", *policies, "--out=b", "--json"], capture_output=True, text=True)
    found = json.loads(done.stdout)
    assert (done.returncode, found["suite"], found["complete"]) == (0, "v1", True)
    assert found["scores"] == pytest.approx({"idle": 0, "gone": -100}, abs=0.5)
    assert "gone failed on national" in done.stderr
    rows = pd.read_parquet("b/tasks").query("policy == 'idle'")
    assert list(rows.task) == TASKS
    assert list(rows.cost) == [row["cost"] for row in found["tasks"] if row["policy"] == "idle"]
    with open("b/report.html", encoding="utf-8") as report:
        page = report.read()
    assert "dynamic (stored)" in page
    assert "&lt;b&gt;" in page


def test_the_manual_has_the_stored_leaderboard(repository):
    board = h2flow.benchmark(tasks="valley").leaderboard.query("stored")
    lines = (repository / "docs/benchmark.md").read_text(encoding="utf-8").splitlines()
    for policy, score in board.valley.items():
        [line] = [line for line in lines if line.startswith(f"| {policy} |")]
        assert float(line.split("|")[5]) == pytest.approx(score, abs=0.051)


def test_mistakes():
    for wrong, message in [({"tasks": "valey"}, "valley"), ({"suite": "v2"}, "no suite"), ({"resume": True}, "--out")]:
        with pytest.raises(h2flow.InputError, match=message):
            h2flow.benchmark(**wrong)


def test_a_python_policy_that_raises_is_scored_and_traced():
    with pytest.warns(h2flow.CaseWarning) as warned:
        scores = h2flow.benchmark({"bad": lambda seen: seen["nothing"], "rule": "rule"}, tasks="valley")
    assert scores.scores.to_dict() == pytest.approx({"bad": -100, "rule": 0}, abs=0.5)
    assert any('seen["nothing"]' in str(warning.message) for warning in warned)
    assert "<table" in scores._repr_html_()


@pytest.mark.parametrize("task", TASKS)
def test_gymnasiums_checker(task):
    with gymnasium.make(V1, task=task) as env:
        check_env(env.unwrapped)
        assert len(env.unwrapped.observation_names) == len(set(env.unwrapped.observation_names))


@pytest.mark.parametrize("forecast_steps", [0, 1, 3])
def test_rewards_are_savings_against_rule(hub, forecast_steps):
    """By hand, rule costs 1,108,800 here."""
    with gymnasium.make(V1, case=hub, forecast_steps=forecast_steps) as env:
        assert env.unwrapped.action_names == ["storage_kg_s.tank"]
        for action, is_rule in [({}, True), (np.zeros(1, np.float32), False)]:
            env.reset(seed=0)
            steps = [env.step(action) for _ in range(7)]
            assert all(env.observation_space.contains(step[0]) for step in steps)
            saved = sum(step[1] for step in steps) * env.unwrapped.reward_unit
            assert saved == pytest.approx(1_108_800 - steps[-1][4]["total_cost"], abs=1e-3)
            assert all(step[1] == 0 for step in steps) == is_rule


def test_the_forecast_is_averaged_over_spans(hub):
    with gymnasium.make(V1, case=hub, forecast_steps=4) as env:
        seen = dict(zip(env.unwrapped.observation_names, env.reset(seed=0)[0], strict=True))
    demands = [(seen[name] + 1.5) / 2 * 22 for name in ("demand", "demand+1", "demand+2", "demand+4")]
    assert demands == pytest.approx([8, 5.5, 5.5, 14.5])  # 5 of a peak of 22 is clipped


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_vector_environments(mode):
    envs = gymnasium.make_vec(V1, 2, mode, task="valley", steps=3)
    envs.reset(seed=1)
    steps = [envs.step(np.zeros(envs.action_space.shape, np.float32)) for _ in range(5)]
    envs.close()
    assert [bool(step[2].all()) for step in steps] == [False, False, True, False, False]
    assert steps[0][1][0] != steps[0][1][1]


def test_an_agent_acts_as_a_policy_as_it_did_in_training():
    def agent(vector):
        return np.tanh(vector[[10, -9]] + vector.mean())

    with gymnasium.make(V1, task="valley", forecast_steps=8) as env:
        vector, ended = env.reset(seed=3)[0], False
        while not ended:
            vector, _, ended, _, info = env.step(agent(vector))
        policy = h2flow.gym.as_policy(agent, env)
    run = h2flow.run("v1:valley", scenarios=[3], policies=policy, bound=False)
    assert run.table("summary").total_cost[0] == pytest.approx(info["total_cost"], rel=1e-12)
    scores = h2flow.benchmark(policy, tasks=["valley", "mesh"]).tasks.set_index("task").score
    assert abs(scores["valley"]) > 1
    assert scores["mesh"] == pytest.approx(0, abs=0.5)


def test_stable_baselines(repository):
    checker = pytest.importorskip("stable_baselines3.common.env_checker")
    with gymnasium.make(V1) as env:
        checker.check_env(env.unwrapped)
    subprocess.run([sys.executable, repository / "examples/train.py", "--minutes=0.05", "--out=ppo"], check=True)
    assert pd.read_parquet("ppo/tasks").cost.notna().all()
