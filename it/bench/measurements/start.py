"""Starting a container with 1,000 -p ports on a netmoor network, compared with Docker's bridge."""
from harness.docker import serving
from harness.figures import SECONDS, Row, Samples, interleaved
from harness.host import Host

RANGE = {port: port for port in range(20000, 21000)}
SCATTERED = {port: port for port in range(20000, 27000, 7)}


def start(host, name, network, ports):
    took = host.docker.run(name, command=serving(name, min(ports), max(ports)), network=network, ports=ports)
    host.require_answer(min(ports), name)
    host.require_answer(max(ports), name)
    return took


def start_and_remove(host, ports):
    took = start(host, "ours", "backend", ports) if ports else host.docker.run("ours", network="backend")
    host.docker.remove("ours")
    host.netmoor.await_converged(containers=0)
    return took


def measure():
    with Host("--userland-proxy=false") as host, Host("--userland-proxy=false") as plain:
        host.netmoor.start(networks={"backend": {"type": "bridge"}})
        host.netmoor.await_network("backend")
        starters = [lambda _, ports=ports: start_and_remove(host, ports) for ports in (RANGE, SCATTERED, {})]
        # Docker is so slow that it is measured only once, halfway through.
        before = interleaved(5, *starters, warm_up=5)
        theirs = Samples([start(plain, "theirs", "bridge", RANGE)], SECONDS)
        ours, scattered, portless = (Samples(one + other, SECONDS)
                                     for one, other in zip(before, interleaved(5, *starters)))
    return [Row("Start with 1,000 ports on a netmoor network", ours, "Docker's bridge, no proxy", theirs,
                theirs.median / ours.median, at_least=100),
            Row("The same", ours, "With no ports", portless, ours.over(portless), at_most=1.5),
            Row("The same with no two ports adjacent", scattered, "With no ports", portless, scattered.over(portless))]
