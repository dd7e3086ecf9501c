"""Publishing 1,000 scattered ports live, compared with adding the same elements with bare libnftables."""
from harness.checks import require
from harness.docker import serving
from harness.figures import Row, Samples, interleaved
from harness.host import PORT_MAP, Host
from harness.libnftables import Library

PORTS = range(20000, 27000, 7)
SPECS = [f"{port}:80" for port in PORTS]


def publish(host):
    took = host.netmoor.command("publish", "web", SPECS)
    require(host.count_ports() == len(PORTS) + 1, "some ports are missing")
    host.require_answer(PORTS[-1], "web")
    host.netmoor.command("unpublish", "web", SPECS)
    require(host.count_ports() == 1, "some ports are still published")
    return took


def add(host, library):
    elements = ", ".join(f"6 . {port} : 172.17.0.2 . 80" for port in PORTS)
    took = library.run(f"add element {PORT_MAP} {{ {elements} }}")
    require(host.count_ports("on-client") == len(PORTS), "some elements are missing")
    library.run(f"flush map {PORT_MAP}")
    return took


def row(what, rounds, **target):
    ours, theirs = map(Samples, rounds)
    return Row(what, ours, "Bare libnftables", theirs, ours.median / theirs.median, **target)


def measure():
    with Host() as host:
        host.docker.run("web", {"publish": "8080:80"}, command=serving("web", 80))
        host.netmoor.start()
        library = Library(host)
        new_daemon = interleaved(20, lambda _: publish(host), lambda _: add(host, library), warm_up=5)
        warm_daemon = interleaved(20, lambda _: publish(host), lambda _: add(host, library), warm_up=15)
    return [row("Publish 1,000 scattered ports, live", new_daemon, at_most=4),
            row("The same after 40 such commands", warm_daemon)]
