"""A test host's netmoor daemon."""
import json
import queue
import threading
import time
from datetime import datetime

from harness import rest
from harness.checks import eventually, require


class Netmoor:
    def __init__(self, host):
        self._host = host
        self._socket = host.root / "run/netmoor/netmoor.sock"
        self.pid = None

    def start(self, **policy):
        (self._host.directory / "policy/policy.yaml").write_text(json.dumps({"version": 1, **policy}))
        self.pid = self._host.spawn("netmoor", "netmoor", "daemon")
        self.await_converged()

    def stop(self):
        self._host.run("kill", self.pid)
        eventually(lambda: not self._socket.exists(), "netmoor to stop")

    def status(self):
        """Returns once the daemon has dealt with all that Docker has done."""
        return rest.call(self._socket, "GET", "/v1/status")

    def await_converged(self, containers=None):
        def converged():
            status = self.status()
            require(status["ready"] and status["state"] == "converged", status["problems"][:3])
            return containers in (None, len(status["containers"]))

        eventually(converged, "netmoor to converge")

    def await_network(self, name):
        eventually(lambda: self._host.docker.call("GET", f"/networks/{name}"), f"the network {name}")

    def command(self, verb, container, arguments):
        """A live command, as the command line sends it. Returns the seconds that it took."""
        took, outcome = rest.timed_call(self._socket, "POST", f"/v1/containers/{container}/{verb}?brief",
                                        {"arguments": arguments})
        require(outcome["stored"] and not outcome["problems"], f"{verb} failed: {outcome['problems'][:3]}")
        return took

    def changes(self):
        return Changes(rest.request(self._socket, "GET", "/v1/changes", accept="text/event-stream"))


class Changes:
    """The daemon's stream of changes. Each change is sent after the pass that made it."""

    def __init__(self, stream):
        self._heard = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(stream,), daemon=True).start()

    def _listen(self, stream):
        for line in stream:
            if line.startswith(b"data: "):
                self._heard.put((time.time(), line.removeprefix(b"data: ")))

    def time_of(self, mentioning="", **fields):
        """Waits for the next change with these fields and this text, and returns the time at which it arrived."""
        return self._next(mentioning, fields)[0]

    def end_of_pass(self, **fields):
        """Waits for the next change with these fields, and returns the daemon's timestamp, rounded up."""
        return datetime.fromisoformat(self._next("", fields)[1]["time"]).timestamp() + 0.001

    def _next(self, mentioning, fields):
        while True:
            heard, text = self._heard.get(timeout=60)
            if mentioning.encode() in text and fields.items() <= json.loads(text).items():
                return heard, json.loads(text)
