"""How well the prefetch guessed, and what became of the bytes that it sent ahead."""

from typing import Any

from skycache.model.commands import Evict, Moved
from skycache.model.decisions import Predict
from skycache.model.events import Handover


class Forecasts:
    def __init__(self, warmup: float) -> None:
        self.standing: dict[str, str] = {}
        """The node that each user is expected at next."""
        self.handovers = self.judged = self.right = 0
        self._warmup = warmup
        self._unread: dict[tuple[str, str], int] = {}
        self._sent = self._read = 0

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

    def on_moved(self, now: float, moved: Moved) -> None:
        (route, size, _), content, purpose = moved
        if purpose == "prefetch" and now >= self._warmup:
            self._sent += size
            self._unread[route.sink, content] = size
        elif purpose == "request" and self._unread and (route.source, content) in self._unread:
            read = min(size, self._unread[route.source, content])
            self._unread[route.source, content] -= read
            self._read += read

    def on_evict(self, evict: Evict) -> None:
        self._unread.pop(evict, None)

    def figures(self, bytes_delivered: int) -> dict[str, Any]:
        return {
            "accuracy": round(self.right / self.judged, 6) if self.judged else None,
            "share": round(min(1, self._read / bytes_delivered), 6) if bytes_delivered else None,
            "wasted_bytes": self._sent - self._read,
        }
