"""Repair after `nft flush ruleset` with 100 ports, compared with `nft -f` of the same rules."""
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor

from harness.checks import require
from harness.figures import Row, Samples, interleaved
from harness.host import Host

# After 20 repairs in a minute, netmoor slows down until it has been left alone for 10 s.
BOUTS, ROUNDS_IN_A_BOUT, PEACE = 5, 20, 10.3

NETLINK_NETFILTER = 12
NFNLGRP_NFTABLES = 7
SO_RCVBUFFORCE = 33
NEW_GENERATION = 10 << 8 | 15


class Commits:
    """Receives the kernel's notification for each committed transaction."""

    def __init__(self, host):
        with host.network():
            self._socket = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, NETLINK_NETFILTER)
        self._socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
        self._socket.settimeout(10)
        self._socket.bind((0, 1 << NFNLGRP_NFTABLES - 1))

    def time_of_next(self):
        # The kernel sends this message last, and in a datagram of its own.
        while struct.unpack_from("=4xH", self._socket.recv(1 << 16))[0] != NEW_GENERATION:
            pass
        return time.perf_counter()

    def time_between_next_two(self):
        with self._socket:
            first = self.time_of_next()
            return self.time_of_next() - first


def rules_of(host, *place):
    """In an order that does not depend on the kernel's hashing."""
    return sorted(host.run(*place, "nft", "--stateless", "list", "ruleset").replace(",", " ").split())


def repair(host, rules):
    # A flush in the middle of a pass would be repaired in two transactions, of which only the first is timed.
    host.netmoor.status()
    with ThreadPoolExecutor() as listener:
        took = listener.submit(Commits(host).time_between_next_two)
        host.run("nft", "flush", "ruleset")
    repaired = rules_of(host)
    require(repaired == rules, f"the rules did not come back as they were: {set(repaired) ^ set(rules)}")
    host.require_answer(10099, "app0")
    return took.result()


def load(host):
    host.run("on-client", "nft", "flush", "ruleset")
    return host.timed("on-client", "nft", "-f", "/run/rules.nft")[0]


def measure():
    ours, theirs = [], []
    with Host("--iptables=false", "--ip6tables=false") as host:
        host.docker.run_background(1, ports_each=100)
        host.netmoor.start()
        host.run("sh", "-c", "nft list ruleset >/run/rules.nft")
        rules = rules_of(host)
        for bout in range(BOUTS):
            time.sleep(PEACE if bout else 0)
            repairs, loads = interleaved(ROUNDS_IN_A_BOUT, lambda _: repair(host, rules), lambda _: load(host))
            ours += repairs
            theirs += loads
        require(rules_of(host, "on-client") == rules, "nft -f loaded other rules")
    ours, theirs = Samples(ours), Samples(theirs)
    return [Row("Repair after a flush, 100 ports, p99", ours, "`nft -f`", theirs, ours.tail / theirs.tail, at_most=1.5)]
