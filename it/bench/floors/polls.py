"""The periodic reads that docs/failures.md promises, with netmoor taken out."""
import itertools
import os
import socket
import struct
import time

from floors import netlink
from harness.host import inside

SOCK_DIAG_BY_FAMILY = 20
LISTENING = {socket.IPPROTO_TCP: 1 << 10, socket.IPPROTO_UDP: 1 << 7}
DUMPS = [netlink.GET_LINK, netlink.GET_ADDRESS, netlink.GET_ROUTE, netlink.GET_NEIGHBOR]
TICKS_A_SECOND = 4


def share_of_a_core(host, seconds):
    """Polls the policy file, the listeners and Docker's list, and reads each container once. It compares nothing."""
    files, networks = [], []
    for summary in host.docker.call("GET", "/containers/json"):
        container = host.docker.inspect(summary["Id"])
        files += [f"{host.root}{container[path]}" for path in ("HostsPath", "ResolvConfPath")]
        files += [f"{host.root}/proc/{container['State']['Pid']}/root/dev/netmoor/{name}" for name in ("env", "status")]
        with inside(host.root / f"proc/{container['State']['Pid']}/ns/net"):
            networks.append(netlink.connect(netlink.ROUTE))
    policy = str(host.directory / "policy/policy.yaml")
    with host.network():
        sockets = netlink.connect(netlink.SOCK_DIAG)

    began = time.thread_time()
    with sockets:
        for tick in range(seconds * TICKS_A_SECOND):
            time.sleep(1 / TICKS_A_SECOND)
            os.stat(policy)
            if tick % TICKS_A_SECOND == 0:
                _read_listeners(sockets)
            if tick % (15 * TICKS_A_SECOND) == 0:
                host.docker.call("GET", "/networks")
                host.docker.call("GET", "/containers/json?all=1")
            if tick % (30 * TICKS_A_SECOND) == 0:
                for path in files:
                    with open(path, "rb", buffering=0) as file:
                        file.read()
                for network, kind in itertools.product(networks, DUMPS):
                    netlink.call(network, kind, netlink.DUMP, bytes(16))
    spent = time.thread_time() - began
    for network in networks:
        network.close()
    return spent / seconds


def _read_listeners(sockets):
    for family in (socket.AF_INET, socket.AF_INET6):
        for protocol, states in LISTENING.items():
            netlink.call(sockets, SOCK_DIAG_BY_FAMILY, netlink.DUMP, struct.pack("BBxxI48x", family, protocol, states))
