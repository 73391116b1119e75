"""Which users make up each region."""

from collections.abc import Mapping

import numpy as np

from skycache.model.ids import Place


def deal(places: Mapping[str, Place], count: int) -> list[list[str]]:
    """Users in `count` regions by turns, so that those of neighbouring nodes differ."""
    return [list(places)[region::count] for region in range(count)]


def divide(places: Mapping[str, Place], count: int) -> list[list[str]]:
    """Users in `count` compact regions of like size, by cutting the longer side again and again."""
    if count == 1:
        return [list(places)]
    axis = int(np.ptp(list(places.values()), axis=0).argmax())
    users = sorted(places, key=lambda user: places[user][axis])
    first = count // 2
    cut = len(users) * first // count
    return [
        *divide({user: places[user] for user in users[:cut]}, first),
        *divide({user: places[user] for user in users[cut:]}, count - first),
    ]
