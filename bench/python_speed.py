"""Steps a second from Python, beside the engine alone, on one core's worth of work.

python bench/python_speed.py [CASE]

Each figure is the best of several whole runs by the wall clock, with start-up included.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import h2flow
from h2flow.gym import DispatchEnv


def nothing(_: h2flow.Observation) -> h2flow.Decision:
    return {}


def run(case: str | None, policy: str | h2flow.Policy, in_process: bool = False) -> None:
    with tempfile.TemporaryDirectory() as folder:
        h2flow.run(case, out=folder, policies=policy, in_process=in_process, progress=False)


def episode(case: str | None, random: bool) -> int:
    with DispatchEnv(case) as env:
        env.reset(seed=0)
        env.action_space.seed(0)
        zeros = np.zeros(len(env.action_names), np.float32)
        steps = 1
        while not env.step(env.action_space.sample() if random else zeros)[2]:
            steps += 1
    return steps


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", help="by default the built-in example")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    case = arguments.case
    contenders: dict[str, Callable[[], object]] = {
        "rule, no Python": partial(run, case, "rule"),
        "do-nothing policy, in a worker": partial(run, case, nothing),
        "do-nothing policy, in process": partial(run, case, nothing, in_process=True),
        "Gymnasium, zero actions": partial(episode, case, random=False),
        "Gymnasium, random actions": partial(episode, case, random=True),
    }
    steps = episode(case, random=False)
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(arguments.repeats):
        for name, work in contenders.items():
            began = time.perf_counter()
            work()
            best[name] = min(best[name], time.perf_counter() - began)
    print("| | steps a second | time against `rule` |\n|---|--:|--:|")
    for name, seconds in best.items():
        print(f"| {name} | {steps / seconds:,.0f} | {seconds / best['rule, no Python']:.1f} |")


if __name__ == "__main__":
    main()
