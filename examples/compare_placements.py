"""Compare placements on a testbed that is up, by replaying the same requests under each.

    skycache up --simulate --set workload=none --set users.cache=0 \\
        --set uavs.battery=unlimited --set speed=20
    python examples/compare_placements.py cps2du degree random

SKYCACHE_URL says where the testbed answers, and SKYCACHE_TOKEN holds its token, if it has one.
Users' own caches are off, since they would answer the replays from what the first placement
delivered. For figures to publish, use `skycache sweep`.
"""

import argparse
import os
import random
import sys
import time
from typing import Any

import requests

URL = (os.environ.get("SKYCACHE_URL") or "http://127.0.0.1:8080").rstrip("/")
ZIPF = 1.1

session = requests.Session()
session.trust_env = False  # the token is not for a proxy's eyes
if token := os.environ.get("SKYCACHE_TOKEN"):
    session.headers["Authorization"] = f"Bearer {token}"


def call(method: str, route: str, body: object = None) -> Any:
    try:
        response = session.request(method, f"{URL}/api/v1/{route}", json=body, timeout=60)
    except requests.RequestException:
        sys.exit(f"no testbed answers at {URL}; start one: skycache up")
    if not response.ok:
        sys.exit(f"{method} {route}: {response.status_code} {response.text}")
    return response.json()


def write_script(count: int, interval: float) -> list[dict[str, Any]]:
    users = [user["name"] for user in call("GET", "topology")["users"]]
    contents = [content["name"] for content in call("GET", "contents?limit=100")]
    weights = [rank**-ZIPF for rank in range(1, len(contents) + 1)]
    draw = random.Random(1)
    return [
        {"time": index * interval, "user": draw.choice(users), "content": content}
        for index, content in enumerate(draw.choices(contents, weights, k=count))
    ]


def measure(placement: str, script: list[dict[str, Any]]) -> Any:
    call("PUT", "policies/placement", {"name": "none"})  # a cache that goes off is emptied
    call("PUT", "policies/placement", {"name": placement})
    workload = call("POST", "workloads", {"requests": script})
    while workload["state"] == "running":
        time.sleep(0.2)
        workload = call("GET", f"workloads/{workload['id']}")
    return workload["summary"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Replay the same requests under each placement.")
    parser.add_argument("placements", nargs="*", default=["cps2du", "degree", "random"])
    parser.add_argument("--requests", type=int, default=40, help="for each placement")
    parser.add_argument("--interval", type=float, default=0.5, help="scenario seconds")
    options = parser.parse_args()

    script = write_script(options.requests, options.interval)
    before = call("GET", "policies")["placement"]["running"]
    print("placement     requests  failed  from UAVs  hit ratio  delay (s)  origin (MB)")
    try:
        for placement in options.placements:
            summary = measure(placement, script)
            print(
                f"{placement:<12}{summary['requests']:>10}{summary['failed']:>8}"
                f"{summary['served']['uav']:>11}{summary['hit_ratio'] or 0:>11.3f}"
                f"{summary['delay_s']['mean'] or 0:>11.2f}{summary['origin_bytes'] / 1e6:>13.1f}",
                flush=True,
            )
    finally:
        call("PUT", "policies/placement", before)


if __name__ == "__main__":
    main()
