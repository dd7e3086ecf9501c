"""Starting a container with 1,000 -p ports on a netmoor network, compared with Docker's bridge."""
from harness.docker import serving
from harness.figures import SECONDS, Row, Samples, interleaved
from harness.host import Host

PORTS = {port: port for port in range(20000, 21000)}


def start(host, name, network):
    took = host.docker.run(name, command=serving(name, min(PORTS), max(PORTS)), network=network, ports=PORTS)
    host.require_answer(min(PORTS), name)
    host.require_answer(max(PORTS), name)
    return took


def start_and_remove(host, with_ports):
    took = start(host, "ours", "backend") if with_ports else host.docker.run("ours", network="backend")
    host.docker.remove("ours")
    host.netmoor.await_converged(containers=0)
    return took


def measure():
    with Host("--userland-proxy=false") as host, Host("--userland-proxy=false") as plain:
        host.netmoor.start(networks={"backend": {"type": "bridge"}})
        host.netmoor.await_network("backend")
        starters = [lambda _: start_and_remove(host, True), lambda _: start_and_remove(host, False)]
        # Docker is so slow that it is measured only once, halfway through.
        before = interleaved(5, *starters, warm_up=5)
        theirs = Samples([start(plain, "theirs", "bridge")], SECONDS)
        ours, portless = (Samples(one + other, SECONDS) for one, other in zip(before, interleaved(5, *starters)))
    return [Row("Start with 1,000 ports on a netmoor network", ours, "Docker's bridge, no proxy", theirs,
                theirs.median / ours.median, at_least=100),
            Row("The same", ours, "With no ports", portless, ours.over(portless), at_most=1.5)]
