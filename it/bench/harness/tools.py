"""Command prefixes for the baselines and load generators in the lab's cache."""
import os
from pathlib import Path

from harness.checks import eventually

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
