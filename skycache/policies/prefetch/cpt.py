"""A stand-in for the CPT+ baseline of Wang and Grace, without its compression or noise filter."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from skycache.files.settings import Seconds
from skycache.policies import Field, View, register
from skycache.policies.prefetch.next_node import NextNode, Visit, best

Trip = tuple[str, ...]

_NEARNESS = 0.0001
"""So small that how soon a node follows only breaks ties."""


class Trips:
    """Completed trips, with an index from each node to those that pass it."""

    def __init__(self) -> None:
        self._counts: Counter[Trip] = Counter()
        self._passing: defaultdict[str, dict[Trip, None]] = defaultdict(dict)
        self._scored: dict[Trip, dict[str, float]] = {}

    def add(self, trip: Trip) -> None:
        self._counts[trip] += 1
        for node in trip:
            self._passing[node][trip] = None
        self._scored.clear()

    def scores(self, query: Trip, neighbours: Sequence[str]) -> dict[str, float]:
        """The oldest node of the query is dropped until a neighbour scores."""
        for oldest in range(len(query)):
            following = self._following(query[oldest:])
            if scores := {node: following[node] for node in neighbours if node in following}:
                return scores
        return {}

    def _following(self, query: Trip) -> Mapping[str, float]:
        if query not in self._scored:
            scores = self._scored[query] = defaultdict(float)
            wanted = set(query)
            rarest = min(query, key=lambda node: len(self._passing[node]))
            for trip in (each for each in self._passing[rarest] if wanted.issubset(each)):
                last = max(at for at, node in enumerate(trip) if node in wanted)
                for places, node in enumerate(trip[last + 1 :], start=1):
                    scores[node] += self._counts[trip] * (1 + _NEARNESS / places)
        return self._scored[query]


@register("cpt")
class Cpt(NextNode):
    """Guess the next node from past trips that passed all the nodes of this one so far."""

    retrain: Seconds = Field(0, description="How often it takes in completed trips. 0: at once.")

    def start(self, view: View) -> None:
        super().start(view)
        self._trips = Trips()
        self._completed: list[Trip] = []
        self._due = 0.0

    def guess(self, visit: Visit, neighbours: Sequence[str], view: View) -> str:
        self._train(view.time)
        scores = self._trips.scores(visit.trip, neighbours)
        view.note(scores=scores)
        return best(neighbours, lambda node: scores.get(node, 0.0), view.random)

    def parked(self, trip: Trip, view: View) -> None:
        self._train(view.time)
        self._completed.append(trip)

    def _train(self, now: float) -> None:
        if now >= self._due:
            for trip in self._completed:
                self._trips.add(trip)
            self._completed.clear()
            self._due = (now // self.retrain + 1) * self.retrain if self.retrain else now
