"""Resident memory with 100 containers, compared with dockerd's, and idle CPU use."""
import itertools
import statistics
import time

from floors import polls
from harness.figures import MEBIBYTES, PERCENT, Row, Samples
from harness.host import Host

CONTAINERS = 100
# This is a multiple of the full pass interval, so that the sample has a fair share of full passes.
SECONDS = 30
# A full pass can begin in one second and end in the next.
SECONDS_OF_A_PASS = 2


def measure():
    with Host() as host:
        # As on a real host, the daemon sees each container come.
        host.netmoor.start()
        host.docker.run_background(CONTAINERS, ports_each=1)
        host.netmoor.await_converged(CONTAINERS)
        daemons = [host.netmoor.pid, host.docker.pid]
        # The JVM compiles the code of the full pass when it first runs.
        time.sleep(SECONDS)

        spent = [host.cpu_seconds(host.netmoor.pid)]
        resident = []
        for _ in range(SECONDS):
            time.sleep(1)
            resident.append([host.resident_bytes(pid) for pid in daemons])
            spent.append(host.cpu_seconds(host.netmoor.pid))

        host.netmoor.await_converged(CONTAINERS)
        host.require_answer(10000, "app0")
        floor = polls.share_of_a_core(host, SECONDS)
    ours, theirs = (Samples(values, MEBIBYTES) for values in zip(*resident))
    each_second = sorted(later - earlier for earlier, later in itertools.pairwise(spent))
    share = statistics.mean(each_second)
    between_passes = statistics.mean(each_second[:-SECONDS_OF_A_PASS])
    core = Samples([1], PERCENT)
    return [
        Row("Resident memory, 100 containers", ours, "dockerd", theirs, ours.median / theirs.median, at_most=1.25),
        Row("Idle CPU, 100 containers", Samples([share], PERCENT), "One core", core, share, at_most=0.003),
        Row("The same between full passes", Samples([between_passes], PERCENT), "One core", core, between_passes),
        Row("The same reads by a script", Samples([floor], PERCENT), "One core", core, floor),
    ]
