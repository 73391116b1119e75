"""Run in a user's namespace, it prints each gap from data on one port to data on another."""

import json
import time
from pathlib import Path

SECONDS = 25
_DATA = 1000
"""Bytes. What a port gets in one look is a handshake if it is less."""


def received() -> dict[str, int]:
    lines = (line.split(":") for line in Path("/proc/net/dev").read_text().splitlines()[2:])
    return {port: int(counters.split()[0]) for port, counters in lines}


gaps, before, last = [], received(), None
end = time.monotonic() + SECONDS
while (now := time.monotonic()) < end:
    counts = received()
    for port in counts:
        if counts[port] - before[port] >= _DATA:
            if last and last[0] != port:
                gaps.append(now - last[1])
            last = port, now
    before = counts
    time.sleep(0.002)
print(json.dumps(gaps))
