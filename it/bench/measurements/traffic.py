"""Throughput and connection rate of a published port, among 1 and 10,000 ports, compared with Docker's DNAT."""
from harness import tools
from harness.checks import require
from harness.figures import Row
from floors.hooks import keep_only_port_rules
from harness.host import ADDRESS, Host
from harness.loads import Connections, Stream, rates_in_turns

PORT = 8080
URL = f"http://{ADDRESS}:{PORT}/"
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


def stream(host):
    return Stream(host, ["on-client"], ADDRESS, PORT, host, "web")


def serve_http(host):
    """On the client's core, so that the rate shows all that a connection costs."""
    (host.root / "run/nginx.conf").write_text(NGINX)
    host.spawn("nginx", *host.docker.in_network_of("web"), "taskset", "-c", "0", tools.CACHE / "nginx/usr/sbin/nginx",
               "-e", "stderr", "-c", "/run/nginx.conf")
    tools.await_listener(host, "web", 80)
    require(host.run("on-client", "curl", "--silent", "--write-out", "%{http_code}", URL) == "204", "nginx does not answer")


def connections(host):
    return Connections(host, URL, "web")


def rows(what, hosts, load):
    rates = rates_in_turns({name: load(host) for name, host in hosts.items()})

    def row(ours, theirs, **target):
        return Row(f"{what}, {ours}", rates[ours], theirs, rates[theirs], rates[ours].over(rates[theirs]), **target)

    return [row("1 port", DOCKER, at_least=0.98), row("10,000 ports", DOCKER, at_least=0.98),
            *([row("10,000 ports", CROWDED_DOCKER, at_least=1)] if CROWDED_DOCKER in rates else []),
            row("only the rules that a port needs", DOCKER)]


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
        keep_only_port_rules(bare)
        hosts = {DOCKER: plain, "1 port": one, "10,000 ports": many, "only the rules that a port needs": bare}

        servers = {host: tools.serve_iperf(host, "web", 80) for host in hosts.values()}
        throughput = rows("Throughput", hosts, stream)
        for host, server in servers.items():
            host.run("kill", server)

        # Only a connection's first packet passes Docker's NAT rules, so only this rate depends on their number.
        publish_among_dockers(crowded, 1000)
        hosts[CROWDED_DOCKER] = crowded
        for host in hosts.values():
            serve_http(host)
        return throughput + rows("New connections", hosts, connections)
