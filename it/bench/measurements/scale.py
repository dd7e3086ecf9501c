"""Convergence among 500 containers with 10,000 ports, compared with convergence among 10."""
from harness.figures import Row, Samples, interleaved
from harness.host import Host
from harness.newcomers import Newcomers

PORTS_EACH = 20
ROUNDS = 40


def converging_among(host, size):
    host.docker.run_background(size, PORTS_EACH)
    host.netmoor.start()
    host.netmoor.await_converged(containers=size)
    host.require_answer(10000, "app0")
    newcomers = Newcomers(host)
    return lambda number: newcomers.start(number).after_connect_event


def measure():
    with Host() as crowded, Host() as quiet:
        ours, theirs = map(Samples, interleaved(ROUNDS, converging_among(crowded, 500), converging_among(quiet, 10),
                                                warm_up=20))
    return [Row("Connect event to converged among 500 containers and 10,000 ports", ours, "Among 10", theirs,
                ours.median / theirs.median, at_most=1.3),
            Row("The worst of those starts", Samples([ours.tail]), "Their median", Samples([ours.median]),
                ours.tail / ours.median, at_most=5)]
