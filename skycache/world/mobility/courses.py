"""From a `mobility` setting to a course for each who has it."""

from collections.abc import Mapping
from typing import NamedTuple

from skycache.model.ids import Place
from skycache.model.nodes import Tour
from skycache.world.mobility.settings import Mobility
from skycache.world.mobility.tours import tour_course
from skycache.world.mobility.waypoints import Course


class Ground(NamedTuple):
    """What a way of moving may draw on."""

    sites: Mapping[str, Place]
    """Where the topology's nodes stand."""
    seed: int
    tour: Tour | None = None


def courses(mobility: Mobility, starts: Mapping[str, Place], ground: Ground) -> dict[str, Course]:
    if mobility.tour and ground.tour:
        loading = mobility.tour.loading
        return {name: tour_course(name, ground.tour, loading, ground.sites) for name in starts}
    return {}
