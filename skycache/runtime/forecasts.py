"""How well the prefetch guessed, and what became of the bytes that it sent ahead."""

from typing import Any

from skycache.model.commands import Store
from skycache.model.decisions import Predict
from skycache.model.events import Handover
from skycache.model.outcome import Leg


class Forecasts:
    def __init__(self, warmup: float) -> None:
        self.standing: dict[str, str] = {}
        """The node that each user is expected at next."""
        self.handovers = self.judged = self.right = 0
        self._warmup = warmup
        self._unread: dict[tuple[str, str], int] = {}
        """Of each (cache, content) whose latest copy was sent ahead."""
        self._landed: tuple[str, str] | None = None
        """What the last transfer sent ahead. It may have been cut short, or be refused."""
        self._sent = self._used = self._served = 0

    def on_prediction(self, prediction: Predict) -> None:
        self.standing[prediction.user] = prediction.node

    def on_handover(self, handover: Handover) -> str | None:
        """Returns what had been predicted. A trip that ends leaves its prediction unjudged."""
        predicted = self.standing.pop(handover.user, None)
        if handover.old and handover.new and handover.time >= self._warmup:
            self.handovers += 1
            self.judged += predicted is not None
            self.right += predicted == handover.new
        return predicted

    def on_leg(self, now: float, leg: Leg) -> None:
        self._landed = None
        if now < self._warmup:
            return
        if leg.purpose == "prefetch":
            self._sent += leg.bytes
            self._landed = leg.route.sink, leg.content
        elif leg.purpose == "request" and (copy := (leg.route.source, leg.content)) in self._unread:
            first_read = min(leg.bytes, self._unread[copy])
            self._unread[copy] -= first_read
            self._used += first_read
            self._served += leg.bytes

    def on_store(self, store: Store) -> None:
        """An eviction needs no such note: a copy's readers finish, and are counted, after it."""
        if not (self._landed or self._unread):
            return
        copy = store.cache, store.content
        if copy == self._landed:
            self._unread[copy] = store.size
        else:
            self._unread.pop(copy, None)

    def figures(self, bytes_delivered: int) -> dict[str, Any]:
        return {
            "accuracy": round(self.right / self.judged, 6) if self.judged else None,
            "share": round(min(1, self._served / bytes_delivered), 6) if bytes_delivered else None,
            "wasted_bytes": self._sent - self._used,
        }
