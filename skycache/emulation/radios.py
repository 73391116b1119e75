"""Links that deliver the channel's rate, and that go down when it says so."""

import math
import subprocess
import time
from collections import defaultdict
from collections.abc import Mapping

from skycache.emulation import priority
from skycache.emulation.layout import Layout
from skycache.emulation.network import Network
from skycache.model.ids import Link

LINES_FOR_ONE_TC, SECONDS_FOR_ONE_TC = 200, 180.0
"""It leaks 4 kB a line, so it is replaced at either. A hovering UAV's lines would take hours."""

_BURST_SECONDS = 0.005
_QUEUE_BYTES = 1_000_000
_SLOWEST, _FASTEST = 1_000, 100 * 10**9
_CLOSE_ENOUGH = 0.005
"""Or hovering would have every link retuned at every step."""
# Packets under 128 bytes skip the queue, or ACKs would wait behind the data of opposite flows.
_SMALL_PACKETS = "protocol ip prio 1 u32 match u16 0 0xff80 at 2 flowid 1:0"


class Radio:
    """All that one UAV, user or the origin sends at a limited rate."""

    def __init__(self, node: str, layout: Layout, network: Network, rates: Mapping[str, float]):
        peers = layout.shaped[node]
        self._node = node
        self._network = network
        self._is_switch = node in layout.datapaths
        self._devices = {peer: layout.interface(node, peer) for peer in peers}
        self._rates = {peer: rates.get(peer, _SLOWEST) for peer in peers}
        self._up = set(peers)
        self._tc: subprocess.Popen[str] | None = None
        self._lines, self._expires = 0, 0.0
        network.batch(node, "tc", (line for peer in peers for line in self._set_up(peer)))
        self.tune(rates)

    def tune(self, rates: Mapping[str, float]) -> None:
        """Only the class is changed, so nothing that is queued is lost."""
        for peer, rate in rates.items():
            if not math.isclose(rate, self._rates[peer], rel_tol=_CLOSE_ENOUGH):
                self._rates[peer] = rate
                self._tell_tc(self._class("change", peer, rate))
        # A host's own end stays up, since it would lose its route.
        if self._is_switch and (changed := rates.keys() ^ self._up):
            states = {self._devices[peer]: "up" if peer in rates else "down" for peer in changed}
            self._network.batch(self._node, "ip", (f"link set {d} {s}" for d, s in states.items()))
        self._up = set(rates)

    def _tell_tc(self, line: str) -> None:
        now = time.monotonic()
        if self._tc is None or self._lines == LINES_FOR_ONE_TC or now >= self._expires:
            if self._tc:
                self._tc.communicate()  # to its end, or its last change might undo the next
            command = "tc", "-force", "-batch", "-"
            self._tc = self._network.start(self._node, *command, stdin=subprocess.PIPE)
            self._lines, self._expires = 0, now + SECONDS_FOR_ONE_TC
            priority.relax(self._tc.pid)
        print(line, file=self._tc.stdin, flush=True)
        self._lines += 1

    def _set_up(self, peer: str) -> list[str]:
        device = f"dev {self._devices[peer]}"
        return [
            f"qdisc add {device} root handle 1: htb default 1",
            self._class("add", peer, self._rates[peer]),
            f"qdisc add {device} parent 1:1 bfifo limit {_QUEUE_BYTES}",
            f"filter add {device} parent 1: {_SMALL_PACKETS}",
        ]

    def _class(self, verb: str, peer: str, rate: float) -> str:
        rate = min(max(rate, _SLOWEST), _FASTEST)
        burst = max(1600, round(rate / 8 * _BURST_SECONDS))
        return (
            f"class {verb} dev {self._devices[peer]} parent 1: classid 1:1 "
            f"htb rate {rate:.0f}bit burst {burst} cburst {burst} quantum 60000"
        )


def by_sender(rates: Mapping[Link, float]) -> defaultdict[str, dict[str, float]]:
    grouped: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for (sender, receiver), rate in rates.items():
        grouped[sender][receiver] = rate
    return grouped
