"""The contents that the origin holds, and their sizes."""

from collections.abc import Iterable, Mapping
from hashlib import blake2b
from typing import Any

from pydantic import Field, field_validator

from skycache.files.settings import Bytes, Count, Settings


class CatalogSettings(Settings):
    contents: Count = Field(1000, ge=1, le=10_000_000)
    size: tuple[Bytes, Bytes] = Field(
        (8_000_000, 12_000_000), description="One size, or the least and the greatest."
    )

    @field_validator("size", mode="before")
    @classmethod
    def _one_or_two(cls, size: Any) -> Any:
        sizes = size if isinstance(size, list | tuple) else [size]
        if len(sizes) not in (1, 2):
            raise ValueError("should be one size, or [least, greatest]")
        return sizes[0], sizes[-1]

    @field_validator("size")
    @classmethod
    def _in_order(cls, size: tuple[int, int]) -> tuple[int, int]:
        if not 0 < size[0] <= size[1]:
            raise ValueError("should be at least 1 byte, with the least first")
        return size


class Catalog:
    """A size that is not given depends on the seed and the name alone."""

    def __init__(
        self,
        names: Iterable[str],
        given_sizes: Mapping[str, int],
        size_range: tuple[int, int],
        seed: int,
    ) -> None:
        self._sizes = dict.fromkeys(names, 0) | dict(given_sizes)
        self.names = list(self._sizes)
        self._size_range = size_range
        self._seed = seed

    @classmethod
    def generated(cls, settings: CatalogSettings, seed: int) -> "Catalog":
        return cls(map(str, range(1, settings.contents + 1)), {}, settings.size, seed)

    def __contains__(self, content: str) -> bool:
        return content in self._sizes

    def size(self, content: str) -> int:
        if not self._sizes[content]:
            least, greatest = self._size_range
            draw = blake2b(f"{self._seed}/{content}".encode(), digest_size=16).digest()
            self._sizes[content] = least + int.from_bytes(draw) % (greatest - least + 1)
        return self._sizes[content]
