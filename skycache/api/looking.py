"""The routes that only read."""

from asyncio import wrap_future
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from skycache.api.feed import REMEMBERED, Feed
from skycache.model.ids import SEAMS
from skycache.model.version import VERSION
from skycache.policies import registry
from skycache.runtime import state
from skycache.runtime.controls import Controls, Record
from skycache.runtime.flight import Flight

T = TypeVar("T")
Limit = Annotated[int, Query(ge=1, le=REMEMBERED, description="At most so many.")]


def routes(controls: Controls, feed: Feed) -> APIRouter:
    router = APIRouter(tags=["look"])
    flight = controls.flight

    async def look(at: Callable[[Flight], T]) -> T:
        return await wrap_future(controls.live.ask(lambda: at(flight)))

    @router.get("/status")
    async def status() -> Record:
        """Whether requests can be served, and what is in force. It never waits for the core."""
        return {
            "ready": controls.live.flying,
            "version": VERSION,
            "engine": flight.engine.name,
            "network": flight.engine.network,
            "time": round(flight.now, 6),
            "speed": flight.scenario.speed,
            "transport": flight.scenario.transport,
            "uavs": len(flight.world.topology.uavs),
            "alive": len(flight.world.mesh.uavs),
            "degraded": flight.engine.degraded,
            "policies": {seam: spec.name for seam, spec in flight.core.seats.specs.items()},
            "policy_failures": flight.policy_failures[-20:],
        }

    @router.get("/topology")
    async def topology() -> Record:
        """UAVs, links with their rates, and users."""
        return await look(state.layout)

    @router.get("/uavs")
    async def uavs() -> list[Record]:
        """Each UAV's battery, position and score. An unlimited battery has `energy_j` null."""
        return await look(state.uavs)

    @router.get("/caches")
    async def caches() -> list[Record]:
        """What the directory lists in each cache, of UAVs and of users."""
        return await look(state.caches)

    @router.get("/contents")
    async def contents(limit: Limit = 1000) -> list[Record]:
        """The catalog, most requested first, with who holds each content."""
        return await look(lambda flight: state.contents(flight, limit))

    @router.get("/requests")
    async def requests(limit: Limit = 1000) -> list[Record]:
        """The latest rows of `requests.csv`, in the order in which they ended."""
        return [row._asdict() for row in list(feed.requests)[-limit:]]

    @router.get("/transfers")
    async def transfers() -> list[Record]:
        """The transfers under way, with their routes."""
        return await look(state.transfers)

    @router.get("/stats")
    async def stats() -> Record:
        """`summary.json` as it stands."""
        return await look(Flight.summary)

    @router.get("/policies")
    async def policies() -> Record:
        """For each seam: what runs, and what could, with a JSON schema for each parameter."""
        running = flight.core.seats.specs
        return {
            seam: {"running": running[seam].as_written(), "available": registry.describe(seam)}
            for seam in SEAMS
        }

    @router.get("/flows")
    def flows() -> list[Record]:
        """The rules and their counters, read back from the switches. Empty in a simulation."""
        return flight.engine.inspect("flows")

    @router.get("/ports")
    def ports() -> list[Record]:
        """Each port's counters, read back from the switches. Empty in a simulation."""
        return flight.engine.inspect("ports")

    @router.get("/stores")
    def stores() -> list[Record]:
        """What each agent holds, read back from the agents. Empty in a simulation."""
        return flight.engine.inspect("stores")

    stream: dict[int | str, dict[str, Any]] = {200: {"content": {"text/event-stream": {}}}}

    @router.get("/events", response_class=StreamingResponse, responses=stream)
    async def events(history: bool = False) -> StreamingResponse:
        """Server-sent events: each request as it ends, and each line of `events.jsonl`.

        With `history`, the earlier lines of `events.jsonl` come first.
        """
        return StreamingResponse(feed.stream(history=history), media_type="text/event-stream")

    return router
