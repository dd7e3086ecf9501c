"""Throughput and connection rate of a published port, among 1 and 10,000 ports, compared with Docker's DNAT."""
import re
from functools import partial

from harness import tools
from harness.checks import require
from harness.figures import GIGABITS, PER_SECOND, Row, Samples, interleaved
from harness.floors import empty_hooks
from harness.host import ADDRESS, Host

PORT = 8080
ROUNDS = 31
DOCKER, CROWDED_DOCKER = "Docker's DNAT", "Docker's DNAT among 1,000"
NGINX = """daemon off; master_process off; pid /run/nginx.pid; events {}
http {
    access_log off;
    client_body_temp_path /run; proxy_temp_path /run; fastcgi_temp_path /run; uwsgi_temp_path /run; scgi_temp_path /run;
    server { listen 80; return 204; }
}"""


def publish_among(host, count):
    others = [f"{port}:80" for port in range(10000, 10000 + count - 1)]
    host.docker.run("web")
    host.netmoor.start(containers=[{"match": {"name": "web"}, "publish": [f"{PORT}:80", *others]}])
    require(host.count_ports() == count, "some ports are missing")


def bits_per_second(host, _):
    return tools.bits_per_second(host, ["on-client"], ADDRESS, PORT)


def serve_http(host):
    """On the client's core, so that the rate shows all that a connection costs."""
    (host.root / "run/nginx.conf").write_text(NGINX)
    host.spawn("nginx", *host.docker.in_network_of("web"), "taskset", "-c", "0", tools.CACHE / "nginx/usr/sbin/nginx",
               "-e", "stderr", "-c", "/run/nginx.conf")
    tools.await_listener(host, "web", 80)


def connections_per_second(host, _):
    host.run("conntrack", "--flush")
    report = host.run("on-client", "taskset", "-c", "0", *tools.load_generator("wrk"), "--threads=1",
                      "--connections=16", "--duration=1", "--header=Connection: close", f"http://{ADDRESS}:{PORT}/")
    require("errors" not in report and "Non-2xx" not in report, report)
    return float(re.search(r"Requests/sec: *(\S+)", report)[1])


def rows(what, unit, hosts, rate):
    results = interleaved(ROUNDS, *(partial(rate, host) for host in hosts.values()))
    rates = {name: Samples(values, unit) for name, values in zip(hosts, results)}

    def row(ours, theirs, **target):
        return Row(f"{what}, {ours}", rates[ours], theirs, rates[theirs], rates[ours].over(rates[theirs]), **target)

    return [row("1 port", DOCKER, at_least=0.98), row("10,000 ports", DOCKER, at_least=0.98),
            *([row("10,000 ports", CROWDED_DOCKER, at_least=1)] if CROWDED_DOCKER in rates else []),
            row("netmoor's hooks empty", DOCKER)]


def publish_among_dockers(host, count):
    """The measured port comes in the middle of Docker's chain."""
    host.docker.run("first", ports={port: port for port in range(20000, 20000 + count // 2)})
    host.docker.run("web", ports={PORT: 80})
    host.docker.run("last", ports={port: port for port in range(30001, 30000 + count // 2)})


def measure():
    with Host() as plain, Host() as one, Host() as many, Host() as bare, Host("--userland-proxy=false") as crowded:
        plain.docker.run("web", ports={PORT: 80})
        publish_among(one, 1)
        publish_among(many, 10_000)
        publish_among(bare, 1)
        empty_hooks(bare)
        hosts = {DOCKER: plain, "1 port": one, "10,000 ports": many, "netmoor's hooks empty": bare}

        servers = {host: tools.serve_iperf(host, "web", 80) for host in hosts.values()}
        throughput = rows("Throughput", GIGABITS, hosts, bits_per_second)
        for host, server in servers.items():
            host.run("kill", server)

        # Only a connection's first packet passes Docker's NAT rules, so only this rate depends on their number.
        publish_among_dockers(crowded, 1000)
        hosts[CROWDED_DOCKER] = crowded
        for host in hosts.values():
            serve_http(host)
        return throughput + rows("New connections", PER_SECOND, hosts, connections_per_second)
