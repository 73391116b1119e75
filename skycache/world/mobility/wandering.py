"""Moving at random within an area."""

import math

from skycache.model.ids import Place
from skycache.world.mobility.ground import Ground
from skycache.world.mobility.settings import WaypointSettings
from skycache.world.mobility.waypoints import Course, Waypoint


def random_waypoints(name: str, start: Place, settings: WaypointSettings, ground: Ground) -> Course:
    (west, south), (east, north) = settings.area or ground.area
    random, time, here = ground.random(name), 0.0, start
    while True:
        yield Waypoint(time, *here)
        there = random.uniform(west, east), random.uniform(south, north)
        time += math.dist(here, there) / random.uniform(*settings.speed)
        here = there
        if pause := random.uniform(*settings.pause):
            yield Waypoint(time, *here)
            time += pause
