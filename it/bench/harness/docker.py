"""A test host's dockerd. It is called through its API, so that no figure includes its command line."""
import json
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

from harness import rest
from harness.checks import eventually


class Docker:
    def __init__(self, host):
        self._host = host
        self._socket = host.root / "run/docker.sock"

    def call(self, method, route, body=None):
        return rest.call(self._socket, method, route, body)

    @property
    def pid(self):
        return int((self._host.root / "run/docker.pid").read_text())

    def stop_engine(self):
        process = self._host.root / f"proc/{self.pid}"
        self._host.run("kill", self.pid)
        eventually(lambda: not process.exists(), "dockerd to stop")

    def create(self, name, settings=None, command=("sleep", "infinity"), network="bridge", ports=None, runtime="",
               restart="no"):
        """Each setting becomes a netmoor label. The ports become `-p` options, mapping host ports to container ports."""
        bindings = {f"{inner}/tcp": [{"HostPort": str(outer)}] for outer, inner in (ports or {}).items()}
        self.call("POST", f"/containers/create?name={name}", {
            "Image": "busybox", "Cmd": list(command), "StopSignal": "KILL",
            "Labels": {f"netmoor.{key}": items for key, items in (settings or {}).items()},
            "ExposedPorts": {port: {} for port in bindings},
            "HostConfig": {"NetworkMode": network, "PortBindings": bindings, "Runtime": runtime,
                           "RestartPolicy": {"Name": restart}}})

    def start(self, name):
        """Returns the seconds that it took."""
        return rest.timed_call(self._socket, "POST", f"/containers/{name}/start")[0]

    def run(self, name, settings=None, **options):
        self.create(name, settings, **options)
        return self.start(name)

    def run_background(self, size, ports_each):
        """Containers app0, app1 and so on, with single ports from 10000 up. The first serves, and has a firewall."""
        def run_one(number):
            ports = range(10000 + number * ports_each, 10000 + (number + 1) * ports_each)
            settings = {"publish": ",".join(f"{port}:80" for port in ports)}
            if number == 0:
                self.run("app0", settings | {"allow": "80 from any"}, command=serving("app0", 80))
            else:
                self.run(f"app{number}", settings)

        with ThreadPoolExecutor(4) as pool:
            list(pool.map(run_one, range(size)))

    def remove(self, name):
        self.call("DELETE", f"/containers/{name}?force=1")

    def inspect(self, name):
        return self.call("GET", f"/containers/{name}/json")

    def address_of(self, name):
        [endpoint] = self.inspect(name)["NetworkSettings"]["Networks"].values()
        return endpoint["IPAddress"]

    def in_network_of(self, name):
        """Returns a command prefix that enters the container's network namespace."""
        return ["nsenter", "--net", "--target", self.inspect(name)["State"]["Pid"]]

    def events(self, action):
        """The events with this action from now on."""
        filters = quote(json.dumps({"event": [action]}))
        return map(json.loads, rest.request(self._socket, "GET", f"/events?filters={filters}"))


def serving(name, *ports):
    return ["serve", name, *map(str, ports)]
