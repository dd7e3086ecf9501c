"""Resident memory with 100 containers, compared with dockerd's, and idle CPU use."""
import itertools
import statistics
import time

from floors.idle_daemon import IdleDaemon
from harness.checks import require
from harness.figures import MEBIBYTES, PERCENT, Row, Samples
from harness.host import Host

CONTAINERS = 100
# This is a multiple of the full pass interval, so that the sample has a fair share of full passes.
SECONDS = 30
# A full pass can begin in one second and end in the next.
SECONDS_OF_A_PASS = 2


def shares_of_a_core(spent):
    """The share over the whole period, and that between full passes."""
    each_second = sorted(later - earlier for earlier, later in itertools.pairwise(spent))
    return statistics.mean(each_second), statistics.mean(each_second[:-SECONDS_OF_A_PASS])


def measure():
    with Host() as host:
        (host.directory / "policy/policy.yaml").write_text("version: 1")
        floor = IdleDaemon(host)
        # As on a real host, the daemons see each container come.
        host.netmoor.start()
        host.docker.run_background(CONTAINERS, ports_each=1)
        host.netmoor.await_converged(CONTAINERS)
        floor.await_containers(CONTAINERS)
        daemons = [host.netmoor.pid, floor.pid]
        # The JVM compiles the code of the full pass when it first runs.
        time.sleep(SECONDS)
        passes = floor.count_of("passes")

        spent = [[host.cpu_seconds(pid) for pid in daemons]]
        resident = []
        for _ in range(SECONDS):
            time.sleep(1)
            resident.append([host.resident_bytes(pid) for pid in [*daemons, host.docker.pid]])
            spent.append([host.cpu_seconds(pid) for pid in daemons])

        host.netmoor.await_converged(CONTAINERS)
        host.require_answer(10000, "app0")
        floor.await_containers(CONTAINERS)
        require(floor.count_of("passes") > passes, "the floor made no full pass")
    ours, least, theirs = (Samples(values, MEBIBYTES) for values in zip(*resident))
    (share, between_passes), (least_share, _) = map(shares_of_a_core, zip(*spent))
    core = Samples([1], PERCENT)
    return [
        Row("Resident memory, 100 containers", ours, "dockerd", theirs, ours.median / theirs.median, at_most=1.25),
        Row("The same with only netmoor's libraries", least, "dockerd", theirs, least.median / theirs.median),
        Row("Idle CPU, 100 containers", Samples([share], PERCENT), "One core", core, share, at_most=0.003),
        Row("The same between full passes", Samples([between_passes], PERCENT), "One core", core, between_passes),
        Row("The same with only netmoor's libraries", Samples([least_share], PERCENT), "One core", core, least_share),
    ]
