"""The content server's books."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from skycache.content_server.catalog import Catalog
from skycache.content_server.directory import Directory


@dataclass(frozen=True)
class ContentServer:
    catalog: Catalog
    directory: Directory
    popularity: Counter[str] = field(default_factory=Counter)
    """Requests for each content so far, from the whole network, local hits included."""

    by_user: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))

    def count(self, user: str, content: str) -> None:
        self.popularity[content] += 1
        self.by_user[user][content] += 1
        if self.catalog.chunk:  # evictions ask after the pieces
            self.popularity.update(self.catalog.pieces(content))

    def snapshot(self) -> "ContentServer":
        by_user = defaultdict(Counter, {user: asked.copy() for user, asked in self.by_user.items()})
        return ContentServer(self.catalog, self.directory.copy(), self.popularity.copy(), by_user)
