"""Hovering: at each step a UAV moves −1, 0 or +1 m on each axis, inside a box round its anchor."""

from collections.abc import Mapping
from random import Random

import numpy as np

from skycache.model.ids import Position

_STEPS = 512
"""A walk this long is flown out and back for ever, so any time can be looked up at once."""


class Hover:
    def __init__(self, anchors: Mapping[str, Position], box: int, random: Random) -> None:
        self.anchors = anchors
        self.moves = box > 0
        rng = np.random.default_rng(random.getrandbits(128))
        walks = rng.integers(-1, 2, (_STEPS + 1, len(anchors), 3), dtype=np.int8)
        walks[0] = 0
        for step in range(1, _STEPS + 1):
            walks[step] = np.minimum(np.maximum(walks[step - 1] + walks[step], -box), box)
        self._walks = {
            uav: memoryview(walks[:, index].tobytes()).cast("b")
            for index, uav in enumerate(anchors)
        }

    def position(self, uav: str, step: int) -> Position:
        x, y, z = self.anchors[uav]
        walk = self._walks[uav]
        at = 3 * (_STEPS - abs(step % (2 * _STEPS) - _STEPS))
        return x + walk[at], y + walk[at + 1], z + walk[at + 2]
