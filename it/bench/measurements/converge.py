"""The time from Docker's start event to convergence, compared with Docker's time to start the container."""
import os
import time
from concurrent.futures import ThreadPoolExecutor

from harness.figures import Row, Samples, interleaved
from harness.host import PORT_MAP, Host
from harness.libnftables import Library
from harness.newcomers import COMMAND, Newcomers

WARM_UP = 20
ROUNDS = 100


class BareFollower:
    """The minimum work for a start: it inspects the container, stores the result, and adds one set element."""

    def __init__(self, host):
        self._host = host
        self._starts = host.docker.starts()
        self._library = Library(host)

    def start(self, number):
        name = f"new{number}"
        with ThreadPoolExecutor() as follower, open(self._host.directory / "stored", "a") as store:
            took = follower.submit(self._follow, store)
            starting = self._host.docker.run(name, command=[*COMMAND, name])
            took = took.result()
        self._host.docker.remove(name)
        self._library.run(f"flush map {PORT_MAP}")
        return starting, took

    def _follow(self, store):
        event = next(self._starts)
        address = self._host.docker.address_of(event["Actor"]["ID"])
        print(address, file=store, flush=True)
        os.fsync(store.fileno())
        self._library.run(f"add element {PORT_MAP} {{ 6 . 8080 : {address} . 80 }}")
        return time.time() - event["timeNano"] / 1e9


def measure():
    with Host() as host, Host() as bare:
        host.docker.run_background(1, ports_each=1)
        host.netmoor.start()
        rounds = interleaved(ROUNDS, Newcomers(host).start, BareFollower(bare).start, warm_up=WARM_UP)
        host.require_answer(10000, "app0")
    (theirs, ours), (their_other, least) = (map(Samples, zip(*pairs)) for pairs in rounds)
    peer = "Docker's start"
    return [
        Row("Event to converged, median", ours, peer, theirs, ours.median / theirs.median, at_most=0.05),
        Row("Event to converged, p99", ours, peer, theirs, ours.tail / theirs.median, at_most=0.15),
        Row("A script that only inspects, stores and adds one element", least, peer, their_other,
            least.median / their_other.median),
    ]
