"""Poisson arrivals for the network as a whole, for contents of Zipf popularity."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from skycache.workloads.arrival import Arrival


def zipf_arrivals(
    users: Sequence[str], contents: Sequence[str], exponent: float, interval: float, random: Random
) -> Iterator[Arrival]:
    """Without end. `contents` are in order of falling popularity."""
    cumulative = np.cumsum(np.arange(1.0, len(contents) + 1) ** -exponent).data
    total, last = cumulative[-1], len(contents) - 1
    time = 0.0
    while True:
        time += random.expovariate(1 / interval)
        rank = bisect(cumulative, random.random() * total, hi=last)
        yield Arrival(time, random.choice(users), contents[rank])
