"""From a `mobility` setting to a course for each who has it."""

from collections.abc import Mapping

from skycache.model.ids import Place
from skycache.model.nodes import Tour
from skycache.world.mobility.ground import Ground
from skycache.world.mobility.settings import Mobility
from skycache.world.mobility.tours import tour_course
from skycache.world.mobility.trips import Commute
from skycache.world.mobility.wandering import random_waypoints
from skycache.world.mobility.waypoints import Course


def courses(
    mobility: Mobility, starts: Mapping[str, Place], ground: Ground, tour: Tour | None = None
) -> dict[str, Course]:
    """The same ones each time that it is asked."""
    if mobility.tour and tour:
        loading = mobility.tour.loading
        return {name: tour_course(name, tour, loading, ground.sites) for name in starts}
    if mobility.waypoint:
        return {
            name: random_waypoints(name, start, mobility.waypoint, ground)
            for name, start in starts.items()
        }
    if mobility.trips:
        return Commute(list(starts), mobility.trips, ground).courses()
    return {}
