"""Degrees to metres."""

import math
from collections.abc import Sequence
from statistics import fmean

EARTH_RADIUS = 6_371_000


def project(places: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """(latitude, longitude) pairs as metres east and north of their middle. Good for a city."""
    middle_latitude, middle_longitude = map(fmean, zip(*places, strict=True))
    east_scale = EARTH_RADIUS * math.cos(math.radians(middle_latitude))
    return [
        (
            east_scale * math.radians(longitude - middle_longitude),
            EARTH_RADIUS * math.radians(latitude - middle_latitude),
        )
        for latitude, longitude in places
    ]
