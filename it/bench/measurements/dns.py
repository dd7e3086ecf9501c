"""Answers a second to one container, beside Docker's embedded DNS."""
import re

from harness import tools
from harness.checks import require
from harness.figures import PER_SECOND, Row, Samples, interleaved
from harness.host import Host

NETMOOR, DOCKER = "127.0.0.109", "127.0.0.11"
NAMES = [f"app{number}" for number in range(5)]


def answers_per_second(host, server):
    asker = host.docker.in_network_of("asker")
    answer = host.run(*asker, "dig", "+short", f"@{server}", NAMES[0]).strip()
    require(answer == host.docker.address_of(NAMES[0]), f"{server} answers '{answer}'")
    report = host.run(*asker, *tools.load_generator("dnsperf"), "-s", server, "-l", 1, "-q", 32, "-t", 1,
                      "-d", "/run/questions")
    require(re.search(r"Response codes: +NOERROR \d+ \(100.00%\)", report), report)
    return float(re.search(r"Queries per second: *(\S+)", report)[1])


def measure():
    with Host() as host:
        host.docker.call("POST", "/networks/create", {"Name": "shop"})
        for name in NAMES:
            host.docker.run(name, network="shop")
        host.docker.run("asker", {"dns": "on"}, network="shop")
        host.netmoor.start()
        (host.root / "run/questions").write_text("".join(f"{name} A\n" for name in NAMES))
        rates = interleaved(11, lambda _: answers_per_second(host, NETMOOR), lambda _: answers_per_second(host, DOCKER),
                            warm_up=1)
    ours, theirs = (Samples(values, PER_SECOND) for values in rates)
    return [Row("DNS answers", ours, "Docker's DNS", theirs, ours.over(theirs), at_least=2)]
