"""Measures how long netmoor takes to converge a container that has just started."""

PORT = 8080
SETTINGS = {"publish": f"{PORT}:80", "allow": "80 from any", "links": "app0", "routes": "blackhole 10.66.0.0/16"}
# The lab's own server would compete for the cores while it starts.
COMMAND = ["nc", "-l", "-p", "80", "-e", "echo"]


class Newcomers:
    """Starts containers one at a time, on a host that already runs background containers."""

    def __init__(self, host):
        self._host = host
        self._starts = host.docker.starts()
        self._changes = host.netmoor.changes()

    def start(self, number):
        """The seconds that Docker took to start it, and those from Docker's event until it was converged."""
        name = f"new{number}"
        docker = self._host.docker
        starting = docker.run(name, SETTINGS, command=[*COMMAND, name, "answers"])
        converged = self._changes.time_of(kind="readiness", action="add", inContainer=name)
        event = next(self._starts)["timeNano"] / 1e9
        self._host.require_answer(PORT, name)
        docker.remove(name)
        self._changes.time_of(kind="port", action="remove", container=name)
        return starting, converged - event
