"""Degrees to metres."""

from collections.abc import Sequence

import numpy as np

EARTH_RADIUS = 6_371_000

Point = tuple[float, float]


def is_on_earth(latitude: float, longitude: float) -> bool:
    return abs(latitude) <= 90 and abs(longitude) <= 180


def project(places: Sequence[Point]) -> list[Point]:
    """(latitude, longitude) pairs as metres east and north of their median.

    The projection is azimuthal equidistant, so it also holds across the date line.
    """
    latitude, longitude = np.radians(places).T
    x, y = np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude)
    middle_x, middle_y, middle_z = np.median([x, y, np.sin(latitude)], axis=1)
    tilt = np.arctan2(middle_z, np.hypot(middle_x, middle_y))
    turn = longitude - np.arctan2(middle_y, middle_x)
    east = np.cos(latitude) * np.sin(turn)
    north = np.cos(tilt) * np.sin(latitude) - np.sin(tilt) * np.cos(latitude) * np.cos(turn)
    up = np.sin(tilt) * np.sin(latitude) + np.cos(tilt) * np.cos(latitude) * np.cos(turn)
    distance = EARTH_RADIUS * np.arctan2(np.hypot(east, north), up)
    bearing = np.arctan2(east, north)
    # Millimetres, so that the last bits of one machine's sines do not reach the results.
    points = np.round([distance * np.sin(bearing), distance * np.cos(bearing)], 3)
    return list(zip(*points.tolist(), strict=True))
