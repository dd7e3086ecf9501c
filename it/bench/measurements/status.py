"""The run time of `netmoor status`, compared with `docker ps`."""
from harness.checks import require
from harness.figures import Row, Samples, interleaved
from harness.host import Host

CONTAINERS = 10


def listing(host, *command):
    took, output = host.timed(*command)
    require(all(f"app{number}" in output for number in range(CONTAINERS)), f"some containers are missing: {output}")
    return took


def measure():
    with Host() as host:
        host.docker.run_background(CONTAINERS, ports_each=1)
        host.netmoor.start()
        ours, theirs = map(Samples, interleaved(20, lambda _: listing(host, "netmoor", "status"),
                                                lambda _: listing(host, "docker", "ps"), warm_up=2))
    return [Row("`netmoor status`, 10 containers", ours, "`docker ps`", theirs, ours.median / theirs.median, at_most=6)]
