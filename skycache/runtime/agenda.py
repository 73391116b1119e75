"""What is to happen, and when. Of two things at one time, the first to be added goes first."""

import math
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

Action = Callable[[], None]


class Agenda:
    def __init__(self) -> None:
        self.next_time = math.inf
        self._order = count()
        self._heap: list[tuple[float, int, Action]] = [(math.inf, -1, lambda: None)]

    def add(self, time: float, action: Action) -> None:
        heappush(self._heap, (time, next(self._order), action))
        self.next_time = self._heap[0][0]

    def do_next(self) -> None:
        action = heappop(self._heap)[2]
        self.next_time = self._heap[0][0]
        action()
