"""Steps a second from Python, beside the engine alone.

python bench/python_speed.py [CASE]

Each figure is the best of several whole runs, with start-up included.
"""

import argparse
import os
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


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds by the wall clock, and of processor time in this process and all that it started."""
    began, used = time.perf_counter(), sum(os.times()[:4])
    work()
    return time.perf_counter() - began, sum(os.times()[:4]) - used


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
    timings: dict[str, list[tuple[float, float]]] = {name: [] for name in contenders}
    for _ in range(arguments.repeats):
        for name, work in contenders.items():
            timings[name].append(timed(work))
    best = {name: [min(column) for column in zip(*taken, strict=True)] for name, taken in timings.items()}
    print("| | steps a second | steps a CPU second | CPU time against `rule` |\n|---|--:|--:|--:|")
    for name, (wall, cpu) in best.items():
        print(f"| {name} | {steps / wall:,.0f} | {steps / cpu:,.0f} | {cpu / best['rule, no Python'][1]:.1f} |")


if __name__ == "__main__":
    main()
