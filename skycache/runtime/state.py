"""A flight as plain values, for the API and the run folder."""

import math
from heapq import nlargest
from typing import Any

from skycache.runtime.flight import Flight
from skycache.runtime.rows import uav_rows

Record = dict[str, Any]


def layout(flight: Flight) -> Record:
    """Every UAV and link, with the rate of each link that is up."""
    world = flight.world
    topology, rates = world.topology, world.rates

    def megabits(a: str, b: str) -> float | None:
        return round(rates[a, b] / 1e6, 3) if (a, b) in rates else None

    return {
        "server": world.server,
        "nodes": [
            {"name": uav, "label": site.label, "x": round(site.x, 1), "y": round(site.y, 1)}
            for uav, site in zip(topology.uavs, topology.sites, strict=True)
        ],
        "links": [
            {"a": a, "b": b, "up": (a, b) in rates, "rate_mbps": megabits(a, b)}
            | {"down": frozenset((a, b)) in world.down}
            for a, b in world.links
        ],
        "users": [
            {"name": user, "uav": uav, "rate_mbps": megabits(uav, user)}
            for user, uav in world.homes.items()
        ],
    }


def uavs(flight: Flight) -> list[Record]:
    world, scores = flight.world, flight.core.knowledge.plan.scores
    return [
        {
            "name": row.uav,
            "label": site.label,
            "alive": bool(row.alive),
            "active": bool(row.active),
            "down": row.uav in world.down,
            "server": row.uav == world.server,
            "energy_j": row.energy_j,
            "battery_j": _finite(world.batteries.initial[row.uav]),
            "position": [row.x, row.y, row.z],
            "score": _finite(scores.get(row.uav, math.nan)),
        }
        for row, site in zip(uav_rows(flight), world.topology.sites, strict=True)
    ]


def caches(flight: Flight) -> list[Record]:
    known, homes = flight.core.knowledge, flight.world.homes
    directory = known.contents.directory
    return [
        {
            "name": cache,
            "kind": "user" if cache in homes else "uav",
            "active": cache in known.plan.active or cache in known.telemetry.access,
            "capacity": capacity,
            "used": capacity - directory.free[cache],
            "contents": list(directory.stores[cache]),
        }
        for cache, capacity in directory.capacities.items()
    ]


def contents(flight: Flight, limit: int) -> list[Record]:
    """The most requested first."""
    server = flight.core.knowledge.contents
    return [
        {
            "name": content,
            "size": server.catalog.size(content),
            "requests": server.popularity[content],
            "holders": list(server.directory.holders(content)),
        }
        for content in nlargest(limit, server.catalog.names, key=server.popularity.__getitem__)
    ]


def transfers(flight: Flight) -> list[Record]:
    return [
        {"id": transfer.id, "content": transfer.content, "bytes": transfer.bytes}
        | transfer.route._asdict()
        for transfer in flight.core.deliveries.transfers
    ]


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
