"""A bandit of your own in the Gymnasium environment: each cache looks for its best rule."""

import numpy as np

import skycache
from skycache.learning import RULES, CachingEnv

env = CachingEnv(skycache.load("ground-and-air", {"duration": "2min", "uavs.cache": "50kB"}))
rows = np.arange(len(env.caches))
earned, tried = np.zeros((2, len(rows), len(RULES)))
for episode in range(3):
    observation, info = env.reset(seed=episode)
    over = False
    while not over:
        action = ((earned + 1) / (tried + 1)).argmax(axis=1)  # optimism makes it try them all
        observation, reward, _, over, info = env.step(action)
        earned[rows, action] += info["rewards"]
        tried[rows, action] += 1
    print(f"episode {episode}: hit ratio {info['summary']['hit_ratio']:.3f}")
