"""The peer of `links`: the same flows on Mininet as it comes, with one userspace switch daemon.

`links` runs it inside private namespaces. It prints each flow's bits a second, as JSON.
"""

import json
import os
import subprocess
import sys
import time
from functools import partial
from itertools import pairwise

from mininet.link import TCLink
from mininet.log import setLogLevel
from mininet.net import Mininet
from mininet.node import OVSSwitch


def start_open_vswitch() -> None:
    subprocess.run(["mount", "-t", "tmpfs", "stock", "/dev/shm"], check=True)
    os.environ.update(dict.fromkeys(("OVS_RUNDIR", "OVS_DBDIR", "OVS_LOGDIR"), "/dev/shm"))
    for command in (
        "ovsdb-tool create",
        "ovsdb-server --remote=punix:/dev/shm/db.sock --detach --pidfile",
        "ovs-vsctl --no-wait init",
        "ovs-vswitchd --detach --pidfile",
    ):
        subprocess.run(command.split(), check=True, capture_output=True)


def measure(chains: int, length: int, megabits: int, seconds: int) -> list[float]:
    Mininet.inited = True  # leaves the machine's limits alone
    switch = partial(OVSSwitch, datapath="user", failMode="standalone")
    # Through the userspace datapath, TCP stalls unless transmit offload is off.
    link = partial(TCLink, bw=megabits, txo=False)
    net = Mininet(switch=switch, link=link, controller=None, autoSetMacs=True, autoStaticArp=True)
    pairs = []
    for chain in range(chains):
        switches = [net.addSwitch(f"s{chain * length + i + 1}") for i in range(length)]
        left, right = net.addHost(f"l{chain}"), net.addHost(f"r{chain}")
        for a, b in pairwise([left, *switches, right]):
            net.addLink(a, b)
        pairs += (left, right), (right, left)
    net.start()
    for sender, _ in pairs:
        sender.popen(["iperf3", "-s", "-1"], stdout=subprocess.DEVNULL)
    time.sleep(1)
    clients = [
        receiver.popen(["iperf3", "-c", sender.IP(), "-R", "-J", "-t", str(seconds)])
        for sender, receiver in pairs
    ]
    reports = [json.loads(client.communicate()[0]) for client in clients]
    return [report["end"]["sum_received"]["bits_per_second"] for report in reports]


def main() -> None:
    setLogLevel("critical")
    start_open_vswitch()
    print(json.dumps(measure(*map(int, sys.argv[1:]))), flush=True)
    os._exit(0)
