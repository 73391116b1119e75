"""BonnMotion's movements: a line for each node, of `time x y` again and again."""

import math
import re
from itertools import zip_longest
from pathlib import Path

from skycache.files.text import read_start
from skycache.world.mobility.formats.lines import read_lines
from skycache.world.mobility.recording import Recording

_WORD = re.compile(r"\S+")


def read_bonnmotion(path: Path) -> Recording:
    """Nodes are numbered from 0. Under a first line of `#3D`, heights are left out."""
    recording = Recording(path)
    parts = ("time", "x", "y", "z") if read_start(path).startswith("#3D") else ("time", "x", "y")
    for index, line in enumerate(read_lines(recording)):
        mover, before = recording.mover(str(index)), -math.inf
        words = (word[0] for word in _WORD.finditer(line))
        for waypoint in zip_longest(*[words] * len(parts), fillvalue=""):
            if not waypoint[-1]:
                raise recording.error(f"its last waypoint is not a whole `{' '.join(parts)}`")
            time, x, y, *_ = map(recording.number, waypoint, parts)
            if time < before:
                raise recording.error(f"time goes back, from {before:g} to {time:g}")
            recording.add(mover, time, x, y)
            before = time
    return recording
