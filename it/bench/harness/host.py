"""A test host of the lab, driven from outside."""
import contextlib
import ctypes
import json
import os
import socket
import subprocess
import sys
from pathlib import Path

from harness.checks import eventually, require
from harness.docker import Docker
from harness.netmoor import Netmoor

LAB = Path(__file__).resolve().parents[2] / "lab"
ADDRESS = "192.0.2.1"
CLIENT = "192.0.2.2"
RUNTIME = [f"--add-runtime=netmoor={LAB.parents[1]}/bin/netmoor-runtime", "--default-runtime=netmoor"]
PORT_MAP = "inet netmoor wildcard_ports4"
CLONE_NEWNET = 0x40000000
LIBC = ctypes.CDLL(None, use_errno=True)

# This runs on the host, so that the time to enter the host is not measured.
STOPWATCH = 'began=$EPOCHREALTIME; "$@" && echo && echo "$began $EPOCHREALTIME"'


@contextlib.contextmanager
def inside(namespace):
    """Enters a network namespace. Sockets that this thread opens there stay in that namespace."""
    def enter(file):
        if LIBC.setns(file.fileno(), CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), f"cannot enter {file.name}")

    with open("/proc/thread-self/ns/net") as home, open(namespace) as away:
        enter(away)
        try:
            yield
        finally:
            enter(home)


class Host:
    """A test host that exists for one `with` block. It does not start netmoor."""

    def __init__(self, *dockerd_options):
        self._keeper = subprocess.Popen([LAB / "host", "up", "--", *dockerd_options], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        directory = self._keeper.stdout.readline().strip()
        require(directory, "the test host did not start")
        self.directory = Path(directory)
        self.root = Path("/proc", (self.directory / "pid").read_text().strip(), "root")
        self.docker = Docker(self)
        self.netmoor = Netmoor(self)

    def __enter__(self):
        return self

    def __exit__(self, failed, *_):
        if failed:
            for log in self.directory.glob("*.log"):
                print(f"\n--- {log.name}", *log.read_text().splitlines()[-8:], sep="\n", file=sys.stderr)
        self._keeper.communicate()

    def network(self):
        return inside(self.root.parent / "ns/net")

    def client_network(self):
        return inside(self.root / "run/lab/client")

    def run(self, *command, input=""):
        done = subprocess.run([LAB / "host", "enter", self.directory, *map(str, command)],
                              input=input, capture_output=True, text=True, timeout=120)
        require(done.returncode == 0, f"{command[:8]} failed: {done.stderr[-1000:]}{done.stdout[-1000:]}")
        return done.stdout

    def timed(self, *command, input=""):
        """The seconds that the whole process takes, and its output."""
        output, _, times = self.run("bash", "-c", STOPWATCH, "-", *command, input=input).rstrip().rpartition("\n")
        began, ended = map(float, times.split())
        return ended - began, output

    def spawn(self, log, *command):
        """Starts a process that ends with the host, and returns its ID there."""
        return int(self.run("sh", "-c", f'"$@" </dev/null >>{log}.log 2>&1 & echo $!', "-", *command))

    def greeting(self, port):
        """What `serve` tells the client at that port of the host."""
        with self.client_network(), socket.create_connection((ADDRESS, port), timeout=2) as connection:
            return connection.makefile().readline()

    def require_answer(self, port, name):
        greeting = eventually(lambda: self.greeting(port), f"an answer on port {port}", patience=10)
        require(greeting.startswith(f"{name} "), f"port {port} leads to {greeting}, not to {name}")

    def count_ports(self, *place):
        """The single ports that the kernel holds for netmoor."""
        listing = json.loads(self.run(*place, "nft", "--json", f"list map {PORT_MAP}"))
        return len(listing["nftables"][-1]["map"].get("elem", []))

    def resident_bytes(self, pid):
        return int((self.root / f"proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def cpu_seconds(self, pid):
        """Includes the CPU time of the children that the process has waited for."""
        fields = (self.root / f"proc/{pid}/stat").read_text().rpartition(")")[2].split()
        return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
