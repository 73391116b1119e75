"""Past transitions, each measured against the same slot of the other episodes.

Every episode meets the same requests. So what a slot's reward has in common across episodes is the
workload's doing, and only the rest is the rules'. On a real trace the first is far the larger.
"""

from typing import Any, NamedTuple

import numpy as np

CAPACITY = 10_000


class Replay(NamedTuple):
    """Each by [transition, cache, …], but for `slots`."""

    slots: Any
    states: Any
    actions: Any
    rewards: Any
    next_states: Any

    def joined(self, episode: "Replay") -> "Replay":
        """The newest `CAPACITY` transitions, or two whole episodes if those are more."""
        kept = max(CAPACITY, 2 * len(episode.slots))
        return Replay(*(np.concatenate(both)[-kept:] for both in zip(self, episode, strict=True)))

    def sample(self, random: np.random.Generator, shape: tuple[int, ...]) -> "Batch":
        leads, next_leads = self._lead(self.states), self._lead(self.next_states)
        spread = leads.std(axis=(0, 1)) + 0.01
        gains = self._lead(self.rewards)
        everything = Batch(
            self.states,
            leads / spread,
            self.actions,
            gains / (gains.std() + 1e-9),
            self.next_states,
            next_leads / spread,
        )
        rows = random.integers(len(self.slots), size=shape)
        return Batch(*(column[rows] for column in everything))

    def _lead(self, values: Any) -> Any:
        """How far each is above the mean of its slot."""
        sums = np.zeros((self.slots.max() + 1, *values.shape[1:]), np.float32)
        np.add.at(sums, self.slots, values)
        counts = np.bincount(self.slots).astype(np.float32)
        return values - (sums[self.slots].T / counts[self.slots]).T


class Batch(NamedTuple):
    """`rewards` and the `leads` of states are standard deviations above the mean of their slot."""

    states: Any
    leads: Any
    actions: Any
    rewards: Any
    next_states: Any
    next_leads: Any
