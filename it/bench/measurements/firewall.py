"""Connection rate of a port with 10,000 allowances, and with flows on, compared with Docker alone."""
from contextlib import ExitStack

from harness.checks import require
from harness.figures import Row
from harness.host import Host
from harness.loads import rates_in_turns
from measurements.traffic import PORT, connections, serve_http

OTHERS = [f"11.{number // 250}.{number % 250}" for number in range(9_999)]
ADDRESSES = [f"80 from {start}.1" for start in OTHERS] + ["80 from 192.0.2.2"]
BLOCKS = [f"80 from {start}.0/24" for start in OTHERS] + ["80 from 192.0.2.0/24"]
CASES = [
    ("one allowance", ADDRESSES[-1:], "off"),
    ("10,000 allowances of addresses", ADDRESSES, "off"),
    ("10,000 allowances of blocks", BLOCKS, "off"),
    ("flows on", None, "on"),
    ("10,000 allowances of addresses and flows on", ADDRESSES, "on"),
]


def serve(host):
    host.docker.run("web", ports={PORT: 80})
    serve_http(host)


def measure():
    with ExitStack() as stack:
        plain, *hosts = (stack.enter_context(Host()) for _ in range(1 + len(CASES)))
        serve(plain)
        for host, (_, allow, flows) in zip(hosts, CASES):
            serve(host)
            host.netmoor.start(host={"flows": flows}, containers=[{"match": {"name": "web"}, "allow": allow}] if allow else [])
        names = ["Docker alone", *(what for what, _, _ in CASES)]
        rates = rates_in_turns({name: connections(host) for name, host in zip(names, [plain, *hosts])})
        for host, (what, allow, flows) in zip(hosts, CASES):
            require(not allow or host.run("nft", "list", "table", "inet", "netmoor").count(" . 80") >= len(allow),
                    f"with {what}, some allowances are missing")
            require(flows == "off" or "web" in host.run("netmoor", "flows"), f"with {what}, no flow was recorded")
        dockers, *ours = rates.values()
        return [Row(f"New connections, {what}", samples, "Docker alone", dockers, samples.over(dockers), at_least=0.9)
                for (what, _, _), samples in zip(CASES, ours)]
