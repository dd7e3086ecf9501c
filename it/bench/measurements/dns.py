"""DNS answers per second for one container, compared with Docker's embedded DNS."""
import re
from pathlib import Path

from harness import tools
from harness.checks import require
from harness.figures import PER_SECOND, Row, Samples, interleaved
from harness.host import Host

NETMOOR, DOCKER, ECHO = "127.0.0.109", "127.0.0.11", "127.0.0.12"
ECHO_SERVER = Path(__file__).resolve().parents[1] / "floors/echo.py"
ROUNDS = 21
NAMES = [f"app{number}" for number in range(5)]


def rates(host, server, pid):
    """Answers for each second of time, and for each second of CPU that the server takes."""
    asker = host.docker.in_network_of("asker")
    answer = host.run(*asker, "dig", "+short", f"@{server}", NAMES[0]).strip()
    require(answer == ("" if server == ECHO else host.docker.address_of(NAMES[0])), f"{server} answers '{answer}'")
    before = host.cpu_seconds(pid)
    report = host.run(*asker, *tools.load_generator("dnsperf"), "-s", server, "-l", 1, "-q", 32, "-t", 1,
                      "-d", "/run/questions")
    require(re.search(r"Response codes: +NOERROR \d+ \(100.00%\)", report), report)
    answers = int(re.search(r"Queries completed: *(\d+)", report)[1])
    return float(re.search(r"Queries per second: *(\S+)", report)[1]), answers / (host.cpu_seconds(pid) - before)


def measure():
    with Host() as host:
        host.docker.call("POST", "/networks/create", {"Name": "shop"})
        for name in NAMES:
            host.docker.run(name, network="shop")
        host.docker.run("asker", {"dns": "on"}, network="shop")
        echo = host.spawn("echo", *host.docker.in_network_of("asker"), "/usr/bin/python3", "-IS", ECHO_SERVER, ECHO)
        host.netmoor.start()
        (host.root / "run/questions").write_text("".join(f"{name} A\n" for name in NAMES))
        rounds = interleaved(ROUNDS, lambda _: rates(host, NETMOOR, host.netmoor.pid),
                             lambda _: rates(host, DOCKER, host.docker.pid), lambda _: rates(host, ECHO, echo), warm_up=1)
    (ours, ours_by_cpu), (theirs, theirs_by_cpu), (floor, _) = (
        [Samples(values, PER_SECOND) for values in zip(*pairs)] for pairs in rounds)
    return [
        Row("DNS answers", ours, "Docker's DNS", theirs, ours.over(theirs), at_least=2),
        Row("The same by the server's own CPU time", ours_by_cpu, "dockerd's", theirs_by_cpu,
            ours_by_cpu.over(theirs_by_cpu)),
        Row("A script that sends each query back", floor, "Docker's DNS", theirs, floor.over(theirs)),
    ]
