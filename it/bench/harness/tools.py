"""Command prefixes for the baselines and load generators in the lab's cache."""
import json
import os
from pathlib import Path

from harness.checks import eventually, require

CACHE = Path(os.environ["LAB_CACHE"])


def load_generator(name):
    usr = CACHE / "load-generators/usr"
    return ["env", f"LD_LIBRARY_PATH={next(usr.glob('lib/*-linux-gnu'))}", usr / "bin" / name]


def netavark():
    usr = CACHE / "netavark/usr"
    loader = next(usr.glob("lib/*-linux-gnu/ld-linux*"))
    return [loader, "--library-path", loader.parent, usr / "lib/podman/netavark"]


def await_listener(host, container, port):
    place = host.docker.in_network_of(container)
    eventually(lambda: host.run(*place, "ss", "-Hltn", f"sport = {port}"), f"a server on port {port}")


def serve_iperf(host, container, port):
    """Returns the server's process ID."""
    place = host.docker.in_network_of(container)
    server = host.spawn("iperf3", *place, *load_generator("iperf3"), "--server", "--port", port)
    await_listener(host, container, port)
    return server


def bits_per_second(host, place, address, port):
    """One short TCP stream, with both ends on one core: that measures the path's cost, and not the scheduler."""
    report = json.loads(host.run(*place, *load_generator("iperf3"), "--client", address, "--port", port,
                                 "--bytes", "400M", "--affinity", "0,0", "--connect-timeout", 3000, "--json"))
    require("error" not in report, report.get("error"))
    return report["end"]["sum_received"]["bits_per_second"]
