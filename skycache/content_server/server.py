"""The content server's books."""

from collections import Counter
from dataclasses import dataclass, field

from skycache.content_server.catalog import Catalog
from skycache.content_server.directory import Directory


@dataclass(frozen=True)
class ContentServer:
    catalog: Catalog
    directory: Directory
    popularity: Counter[str] = field(default_factory=Counter)
    """Requests for each content so far, from the whole network, local hits included."""

    def snapshot(self) -> "ContentServer":
        return ContentServer(self.catalog, self.directory.copy(), self.popularity.copy())
