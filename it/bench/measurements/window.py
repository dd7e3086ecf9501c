"""How many containers send a packet that their `egress` forbids, with netmoor-runtime and without it."""
import contextlib
import datetime
import re
import socket
import subprocess
import threading

from harness.checks import eventually, require
from harness.figures import COUNT, Row, Samples
from harness.host import CLIENT, RUNTIME, Host

FORBIDDEN, ALLOWED = 7001, 7002
EGRESS = {"egress": f"{ALLOWED}/udp to any"}
STARTS = 200
STARTS_WITHOUT_RUNTIME = 40
AT_EACH_RESTART = 20
TIMED_STARTS = 40
NEW_DAEMONS = 10


class Witness:
    """Notes at the client which containers' datagrams arrive. Each is a DNS query for the name of its sender."""

    def __init__(self, host):
        self.senders = {FORBIDDEN: set(), ALLOWED: set()}
        for port in self.senders:
            with host.client_network():
                listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            listener.bind(("", port))
            threading.Thread(target=self._listen, args=(listener, self.senders[port]), daemon=True).start()

    @staticmethod
    def _listen(listener, senders):
        while True:
            query = listener.recv(512)
            senders.add(query[13:13 + query[12]].decode())

    def late_among(self, names):
        """A container counts only once its allowed datagram has arrived, which it sends after the forbidden one."""
        eventually(lambda: self.senders[ALLOWED] >= set(names), "the allowed datagrams")
        late = len(self.senders[FORBIDDEN] & set(names))
        for senders in self.senders.values():
            senders.clear()
        return late


def sender(name):
    query = f"nslookup -timeout=1 -retry=1 -type=a -port=$1 {name}. {CLIENT}"
    return ["sh", "-c", f"send() {{ {query}; }}; send {FORBIDDEN} & sleep 0.05; while :; do send {ALLOWED}; done"]


@contextlib.contextmanager
def busy_cores():
    burners = [subprocess.Popen(["timeout", "1200", "sha1sum", "/dev/zero"]) for _ in range(4)]
    try:
        yield
    finally:
        for burner in burners:
            burner.terminate()
            burner.wait()


def late_starts(host, witness, count):
    late = 0
    for number in range(count):
        name = f"app{number}"
        host.docker.run(name, EGRESS, command=sender(name))
        late += witness.late_among([name])
        host.docker.remove(name)
    return late


def late_restarts(host, witness, count):
    names = [f"always{number}" for number in range(AT_EACH_RESTART)]
    for name in names:
        host.docker.run(name, EGRESS, command=sender(name), restart="always")
    late = 0
    for _ in range(count // AT_EACH_RESTART):
        witness.late_among(names)
        host.docker.stop_engine()
        for senders in witness.senders.values():
            senders.clear()
        host.run("start-dockerd")
        eventually(lambda: witness.senders[ALLOWED] >= set(names), "the allowed datagrams")
        late += len(witness.senders[FORBIDDEN])
    return late


def counted(what, late, starts, at_most=None):
    return Row(what, Samples([late], COUNT), "Starts", Samples([starts], COUNT), late / starts, at_most=at_most)


def counts(starts, *options):
    with Host(*options) as host:
        witness = Witness(host)
        host.docker.run("open", command=sender("open"))
        require(witness.late_among(["open"]) == 1, "a container without a firewall did not count as late")
        host.docker.remove("open")
        host.netmoor.start()
        quiet = late_starts(host, witness, starts)
        with busy_cores():
            busy = late_starts(host, witness, starts)
        return quiet, busy, late_restarts(host, witness, starts)


def window_of(host, name):
    """The seconds that Docker took, and those from the first instruction until netmoor logged the rule."""
    took = host.docker.run(name, {"egress": "none"}, command=["sh", "-c", "adjtimex; sleep 60"])
    log = host.directory / "netmoor.log"
    armed = eventually(lambda: re.search(rf"^(\S+) .*\+ drop other outbound.*\({name}:", log.read_text(), re.M),
                       "the firewall")[1]
    seconds, micros = eventually(lambda: re.findall(r"time\.tv_u?sec: *(\d+)", host.run("docker", "logs", name)),
                                 "the clock")
    host.docker.remove(name)
    return took, datetime.datetime.fromisoformat(armed).timestamp() - int(seconds) - int(micros) / 1e6


def timed(what, pairs):
    theirs, ours = map(Samples, zip(*pairs))
    return Row(what, ours, "Docker's start", theirs, ours.median / theirs.median)


def durations():
    with Host() as host:
        firsts = []
        for number in range(NEW_DAEMONS):
            host.netmoor.start()
            firsts.append(window_of(host, f"first{number}"))
            host.netmoor.await_converged(containers=0)
            host.netmoor.stop()
        host.netmoor.start()
        later = [window_of(host, f"app{number}") for number in range(5 + TIMED_STARTS)][5:]
    return [timed("Without the runtime: first instruction to `egress` in force", later),
            timed("The same for a daemon's first container", firsts)]


def measure():
    situations = ["", " on busy cores", " as dockerd starts"]
    return ([counted(f"Late starts with the runtime{situation}", late, STARTS, at_most=0)
             for situation, late in zip(situations, counts(STARTS, *RUNTIME))]
            + [counted(f"Late starts without the runtime{situation}", late, STARTS_WITHOUT_RUNTIME)
               for situation, late in zip(situations, counts(STARTS_WITHOUT_RUNTIME))]
            + durations())
