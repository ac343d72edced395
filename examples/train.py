"""Train an agent on the training futures of one task, and score it on the test futures.

pip install ".[gym]" stable-baselines3
python examples/train.py --minutes 10
"""

import argparse
import time

import gymnasium
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

import h2flow
import h2flow.gym

parser = argparse.ArgumentParser()
parser.add_argument("--task", default="belgium")
parser.add_argument("--minutes", type=float, default=10)
parser.add_argument("--out", help="the benchmark's folder")
given = parser.parse_args()

torch.set_num_threads(1)
futures = DummyVecEnv([lambda: gymnasium.make("h2flow/Dispatch-v1", task=given.task)] * 4)
agent = PPO(
    "MlpPolicy",
    VecNormalize(futures, gamma=0.98),
    gamma=0.98,
    n_steps=512,
    batch_size=256,
    policy_kwargs={"log_std_init": -1},
    seed=1,
    device="cpu",
)
deadline = time.monotonic() + 60 * given.minutes
agent.learn(10**9, callback=lambda *_: time.monotonic() < deadline)
print(f"Trained for {agent.num_timesteps:,} steps.")

print(h2flow.benchmark({"ppo": h2flow.gym.as_policy(agent)}, out=given.out))
