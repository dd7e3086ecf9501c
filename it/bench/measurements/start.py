"""Starting a container with 1,000 -p ports on a netmoor network, compared with Docker's bridge."""
from harness.docker import serving
from harness.figures import SECONDS, Row, Samples
from harness.host import Host

PORTS = {port: port for port in range(20000, 21000)}


def start(host, name, network):
    took = host.docker.run(name, command=serving(name, min(PORTS), max(PORTS)), network=network, ports=PORTS)
    host.require_answer(min(PORTS), name)
    host.require_answer(max(PORTS), name)
    return took


def start_and_remove(host, number):
    took = start(host, f"ours{number}", "backend")
    host.docker.remove(f"ours{number}")
    host.netmoor.await_converged(containers=0)
    return took


def measure():
    with Host("--userland-proxy=false") as host, Host("--userland-proxy=false") as plain:
        host.netmoor.start(networks={"backend": {"type": "bridge"}})
        host.netmoor.await_network("backend")
        # Docker is so slow that it is measured only once, halfway through.
        before = [start_and_remove(host, number) for number in range(7)][2:]
        theirs = Samples([start(plain, "theirs", "bridge")], SECONDS)
        ours = Samples(before + [start_and_remove(host, number) for number in range(7, 12)], SECONDS)
    return [Row("Start with 1,000 ports on a netmoor network", ours, "Docker's bridge, no proxy", theirs,
                theirs.median / ours.median, at_least=100)]
