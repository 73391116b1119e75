"""One cache fed directly, with no network and no time."""

from skycache.content_server.catalog import Catalog, CatalogSettings
from skycache.content_server.directory import Directory
from skycache.content_server.server import ContentServer
from skycache.controller.caches import Caches
from skycache.controller.seats import Seats
from skycache.policies import Hit, Plan, Request
from skycache.policies.grants import Future
from skycache.policies.settings import PolicySettings
from skycache.policies.view import Knowledge
from skycache.workloads.arrival import Arrival


class OneCache:
    def __init__(self, eviction, capacity, requests):
        """Each request is a content, of size 1, or a pair of a content and its size."""
        requests = [(each, 1) if isinstance(each, str) else each for each in requests]
        directory = Directory({"cache": capacity})
        contents = ContentServer(Catalog((), {}, CatalogSettings(size=1), 0), directory)
        future = Future((Arrival(0, "user", content) for content, _ in requests), 0, None)
        known = Knowledge(
            "cache", {}, (), (), 1, None, contents, None, Plan(()), 0, ("future",), future
        )
        specs = PolicySettings(eviction=eviction).specs()
        seats = Seats(specs, known, 0, [], stay_up=False)
        caches = Caches(directory, seats, [])
        self.held = directory.stores["cache"]
        self.misses = 0
        for number, (content, size) in enumerate(requests):
            contents.popularity[content] += 1
            seats.notify(Request(0, number, "user", content, size))
            if content in self.held:
                seats.notify(Hit("cache", content))
            else:
                self.misses += 1
                caches.offer("cache", content, size)
