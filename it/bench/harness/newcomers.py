"""Measures how long netmoor takes to converge a container that has just started."""
from typing import NamedTuple

PORT = 8080
SETTINGS = {"publish": f"{PORT}:80", "allow": "80 from any", "links": "app0", "routes": "blackhole 10.66.0.0/16"}
# The lab's own server would compete for the cores while it starts.
COMMAND = ["nc", "-l", "-p", "80", "-e", "echo"]


class Start(NamedTuple):
    """The durations of one start, in seconds."""
    of_docker: float
    after_start_event: float
    after_connect_event: float


class Newcomers:
    """Starts containers one at a time, on a host that already runs background containers."""

    def __init__(self, host):
        self._host = host
        self._starts = host.docker.events("start")
        self._connects = host.docker.events("connect")
        self._changes = host.netmoor.changes()

    def start(self, number):
        """A container that is converged before Docker's start event counts as converged at that event."""
        name = f"new{number}"
        docker = self._host.docker
        starting = docker.run(name, SETTINGS, command=[*COMMAND, name, "answers"])
        converged = self._changes.end_of_pass(kind="readiness", action="add", inContainer=name)
        started, connected = (next(events)["timeNano"] / 1e9 for events in (self._starts, self._connects))
        self._host.require_answer(PORT, name)
        docker.remove(name)
        self._changes.time_of(kind="port", action="remove", container=name)
        return Start(starting, max(0, converged - started), converged - connected)
