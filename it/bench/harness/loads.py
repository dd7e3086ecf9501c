"""Load generators that take short turns on one core.

The machine's speed changes by a third within seconds, but hardly between two neighboring turns.
"""
import contextlib
import os
import signal
import time

from harness import tools
from harness.checks import require
from harness.figures import GIGABITS, PER_SECOND, Samples, interleaved

TURN_SECONDS = 0.025
ROUNDS = 300
WARM_UP = 40
LONGEST_SECONDS = 600


class Load:
    """A client that runs only during its turns. The kernel of the server's namespace counts what arrives."""

    def __init__(self, client_host, command, server_host, server):
        pid = client_host.spawn("load", *command)
        self._process = os.open(client_host.root / f"proc/{pid}", os.O_RDONLY)
        self._statistics = server_host.root / f"proc/{server_host.docker.inspect(server)['State']['Pid']}/net"
        # The client needs this time to connect and to start sending.
        time.sleep(0.3)
        self._signal(signal.SIGSTOP)

    def _signal(self, number):
        signal.pidfd_send_signal(self._process, number)

    def _counter(self, file, group, name):
        names, values = (line.split() for line in (self._statistics / file).read_text().splitlines()
                         if line.startswith(f"{group}:"))
        return int(values[names.index(name)])

    def work_done(self):
        raise NotImplementedError

    def turn(self, _):
        """Returns the rate during one turn."""
        before, began = self.work_done(), time.perf_counter()
        self._signal(signal.SIGCONT)
        time.sleep(TURN_SECONDS)
        self._signal(signal.SIGSTOP)
        took = time.perf_counter() - began
        # The server may still be working on what the client has sent.
        time.sleep(0.002)
        return (self.work_done() - before) / took

    def close(self):
        self._signal(signal.SIGKILL)
        os.close(self._process)


class Stream(Load):
    """One TCP stream of iperf3. Both ends are on one core, so that it measures the path and not the scheduler."""
    unit = GIGABITS

    def __init__(self, client_host, place, address, port, server_host, server):
        super().__init__(client_host, [*place, *tools.load_generator("iperf3"), "--client", address, "--port", port,
                                       "--time", LONGEST_SECONDS, "--affinity", "0,0"], server_host, server)

    def work_done(self):
        return 8 * self._counter("netstat", "IpExt", "InOctets")


class Connections(Load):
    """wrk, with a new connection for each request."""
    unit = PER_SECOND

    def __init__(self, host, url, server):
        super().__init__(host, ["on-client", "taskset", "-c", "0", *tools.load_generator("wrk"), "--threads=1",
                                "--connections=16", f"--duration={LONGEST_SECONDS}", "--header=Connection: close", url],
                         host, server)

    def work_done(self):
        require(self._counter("snmp", "Tcp", "AttemptFails") == 0, "some handshakes failed")
        return self._counter("snmp", "Tcp", "PassiveOpens")


@contextlib.contextmanager
def _on_second_core():
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores - {0} or cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def rates_in_turns(loads):
    """Takes loads by name, and ends them. Returns the samples of each by the same name."""
    with _on_second_core():
        results = interleaved(ROUNDS, *(load.turn for load in loads.values()), warm_up=WARM_UP)
    rates = {}
    for (name, load), values in zip(loads.items(), results):
        load.close()
        require(values.count(0) < ROUNDS / 50, f"with {name}, the load stalled in {values.count(0)} turns")
        rates[name] = Samples(values, load.unit)
    return rates
