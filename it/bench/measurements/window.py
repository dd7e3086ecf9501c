"""From a container's first instruction until its `egress` is in force, on Docker's bridge.

The first instruction reads the clock. netmoor logs a change after the kernel has it, so this errs on the late side.
"""
import datetime
import re

from harness.checks import eventually
from harness.figures import Row, Samples
from harness.host import Host

WARM_UP = 5
ROUNDS = 40


def one_start(host, name):
    """The seconds that Docker took, and the window."""
    took = host.docker.run(name, {"egress": "none"}, command=["sh", "-c", "adjtimex; sleep 60"])
    log = host.directory / "netmoor.log"
    armed = eventually(lambda: re.search(rf"^(\S+) .*\+ drop other outbound.*\({name}:", log.read_text(), re.M),
                       "the firewall")[1]
    seconds, micros = eventually(lambda: re.findall(r"time\.tv_u?sec: *(\d+)", host.run("docker", "logs", name)),
                                 "the clock")
    host.docker.remove(name)
    return took, datetime.datetime.fromisoformat(armed).timestamp() - int(seconds) - int(micros) / 1e6


def measure():
    with Host() as host:
        # Without another container that has a firewall, each start would also have to create the tables.
        host.docker.run("guarded", {"egress": "none"})
        host.netmoor.start()
        starts, windows = zip(*[one_start(host, f"app{number}") for number in range(WARM_UP + ROUNDS)][WARM_UP:])
    ours, theirs = Samples(windows), Samples(starts)
    in_time = sum(window <= 0 for window in windows)
    return [Row(f"First instruction to `egress` in force; in time in {in_time} of {ROUNDS}", ours, "Docker's start",
                theirs, ours.median / theirs.median)]
