"""Why a request found no cache."""

from skycache.content_server.directory import Directory
from skycache.model.events import Request
from skycache.model.outcome import Cause
from skycache.world.world import World


class Misses:
    def __init__(self, world: World, directory: Directory) -> None:
        self._world = world
        self._directory = directory
        self._lost: dict[str, set[str]] = {}

    def remember(self, uav: str) -> None:
        """Call it before a dead node's cache is emptied."""
        self._lost[uav] = set(self._directory.stores[uav])

    def cause(self, request: Request) -> Cause:
        """Should it be a miss: the first of these that holds at the time of the request."""
        if not self._lost and request.user in self._world.access:
            return "not_cached"
        covering = self._world.covering(request.user)
        if not covering:
            return "uncovered"
        lost = any(request.content in self._lost.get(node, ()) for node in covering)
        return "battery_empty" if lost else "not_cached"
