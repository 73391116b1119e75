"""Requests from their arrival to their outcome, and the transfers that serve them."""

import math
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from skycache.controller import constraints
from skycache.controller.caches import Caches
from skycache.controller.seats import Seats
from skycache.model.commands import Cancel, Command, Moved, Transfer
from skycache.model.decisions import Route
from skycache.model.engine import CANCELLED, INTERRUPTED
from skycache.model.events import Hit, Request, TransferEnded
from skycache.model.ids import ORIGIN
from skycache.model.outcome import Leg, Outcome
from skycache.policies.view import Knowledge

MAX_LEGS = 25


class _Open(NamedTuple):
    transfer: Transfer
    started: float
    request: Request | None
    """None for a transfer that is sent ahead."""
    earlier: tuple[Leg, ...]
    witnesses: tuple[str, ...]
    """The caches that every byte so far has passed, and that are on this transfer's way too."""


class Deliveries:
    def __init__(
        self, knowledge: Knowledge, seats: Seats, caches: Caches, emit: Callable[[Command], None]
    ) -> None:
        self.most_open: float = math.inf
        """With so many transfers under way, a request that needs another fails."""
        self._known = knowledge
        self._stores = knowledge.contents.directory.stores
        self._seats = seats
        self._caches = caches
        self._emit = emit
        self._ids = count(1)
        self._open: dict[int, _Open] = {}
        self._ahead: set[tuple[str, str]] = set()
        self._stopped = ""

    @property
    def transfers(self) -> list[Transfer]:
        return [entry.transfer for entry in self._open.values()]

    @property
    def busy(self) -> bool:
        return bool(self._open)

    @property
    def full(self) -> bool:
        return len(self._open) >= self.most_open

    def on_request(self, request: Request) -> None:
        if request.content in self._stores[request.user]:
            self._seats.notify(Hit(request.user, request.content))
            self._finish(request, ())
        else:
            self._select(request, (), ())
        if not self._stopped:
            for content, route in self._seats.prefetch.ask(constraints.pushes, request):
                self._send_ahead(content, route)

    def on_transfer_ended(self, event: TransferEnded) -> None:
        transfer, started, request, earlier, witnesses = self._open.pop(event.transfer)
        leg = Leg(transfer.route, event.bytes, event.time - started)
        self._emit(Moved(leg, ahead=request is None))
        whole = event.bytes >= transfer.bytes
        legs = (*earlier, leg)
        if request is None:
            self._ahead.remove((leg.route.sink, transfer.content))
            if whole and self._is_on(leg.route.sink):
                self._caches.offer(leg.route.sink, transfer.content, transfer.bytes)
        elif whole:
            self._leave_copies(request, leg.route, witnesses)
            self._finish(request, legs)
        elif event.error in (CANCELLED, INTERRUPTED) and len(legs) < MAX_LEGS:
            self._select(request, legs, witnesses)
        else:
            self._finish(request, legs, event.error or "the transfer ended early")

    def cancel_broken(self) -> None:
        """Cut short each transfer that has lost a link. The rest is selected for anew."""
        links = self._known.telemetry.rates
        for transfer in self.transfers:
            route = transfer.route
            alive = route.path[0] in self._known.telemetry.mesh.neighbours
            if not alive or any(link not in links for link in route.links):
                self._emit(Cancel(transfer.id))

    def stop(self, reason: str) -> None:
        self._stopped = reason
        for transfer in self._open:
            self._emit(Cancel(transfer))

    def _select(self, request: Request, legs: tuple[Leg, ...], witnesses: tuple[str, ...]) -> None:
        if self._stopped:
            self._finish(request, legs, self._stopped)
        elif request.user not in self._known.telemetry.access:
            self._finish(request, legs, "the user's UAV is down")
        elif request.content in self._stores[request.user]:
            self._finish(request, legs)  # another of the user's requests has brought it meanwhile
        elif len(self._open) >= self.most_open:
            self._finish(request, legs, f"{self.most_open} transfers are already under way")
        elif route := self._seats.selection.ask(constraints.route, request):
            if route.source != ORIGIN:
                self._seats.notify(Hit(route.source, request.content))
            rest = request.size - sum(leg.bytes for leg in legs) if legs else request.size
            transfer = self._transfer(request.content, request.size, rest, route)
            if rest == request.size:
                witnesses = transfer.via
            else:
                witnesses = tuple(cache for cache in transfer.via if cache in witnesses)
            self._open[transfer.id] = _Open(transfer, self._known.time, request, legs, witnesses)
        else:
            self._finish(request, legs, "no source is within reach")

    def _send_ahead(self, content: str, route: Route) -> None:
        if content not in self._stores[route.sink] and (route.sink, content) not in self._ahead:
            self._ahead.add((route.sink, content))
            size = self._known.contents.catalog.size(content)
            transfer = self._transfer(content, size, size, route)
            self._open[transfer.id] = _Open(transfer, self._known.time, None, (), ())

    def _transfer(self, content: str, size: int, rest: int, route: Route) -> Transfer:
        source, path, sink = route
        active = self._known.plan.active
        via = tuple([uav for uav in path if uav in active and uav != source and uav != sink])
        transfer = Transfer(next(self._ids), content, size, rest, route, via)
        self._emit(transfer)
        return transfer

    def _leave_copies(self, request: Request, route: Route, witnesses: tuple[str, ...]) -> None:
        for cache in self._seats.replication.ask(constraints.copies, request.content, route):
            if cache in witnesses or (cache == route.sink and self._is_on(cache)):
                self._caches.offer(cache, request.content, request.size)

    def _is_on(self, cache: str) -> bool:
        return cache in self._known.plan.active or cache in self._known.telemetry.access

    def _finish(self, request: Request, legs: tuple[Leg, ...], error: str = "") -> None:
        self._emit(Outcome(request, self._known.time, legs, error))
