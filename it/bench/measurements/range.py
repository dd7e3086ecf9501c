"""Publishing a range of 1,000 ports live, compared with netavark's set-up of that range."""
import json

from harness import tools
from harness.checks import require
from harness.docker import serving
from harness.figures import Row, Samples, interleaved
from harness.host import Host

WARM_UP, ROUNDS = 80, 20
FIRST, LAST = 20000, 20999
SPEC = f"{FIRST}-{LAST}:{FIRST}-{LAST}"

SET_UP = json.dumps({
    "container_id": "a" * 64, "container_name": "web",
    "port_mappings": [{"host_ip": "", "host_port": FIRST, "container_port": FIRST, "range": LAST - FIRST + 1,
                       "protocol": "tcp"}],
    "networks": {"podman": {"interface_name": "eth0", "static_ips": ["10.88.0.2"]}},
    "network_info": {"podman": {
        "name": "podman", "id": "b" * 64, "driver": "bridge", "network_interface": "podman0",
        "subnets": [{"subnet": "10.88.0.0/16", "gateway": "10.88.0.1"}],
        "ipv6_enabled": False, "internal": False, "dns_enabled": False}}})


def publish(host):
    took = host.netmoor.command("publish", "web", [SPEC])
    host.require_answer(FIRST, "web")
    host.require_answer(LAST, "web")
    host.netmoor.command("unpublish", "web", [SPEC])
    require(str(FIRST) not in host.run("nft", "list", "ruleset"), "the range is still published")
    return took


def set_up(host):
    netavark = [*tools.netavark(), "--config", "/run/netavark", "--firewall-driver", "nftables"]
    namespace = f"/proc/{host.docker.inspect('web')['State']['Pid']}/ns/net"
    took, _ = host.timed(*netavark, "setup", namespace, input=SET_UP)
    host.require_answer(FIRST, "web")
    host.require_answer(LAST, "web")
    host.run(*netavark, "teardown", namespace, input=SET_UP)
    return took


def row(what, rounds, **target):
    ours, theirs = map(Samples, rounds)
    return Row(what, ours, "netavark's set-up", theirs, theirs.median / ours.median, **target)


def measure():
    # Docker's own rules would drop what netavark forwards.
    with Host() as host, Host("--iptables=false", "--ip6tables=false", "--bridge=none") as plain:
        host.docker.run("web", {"publish": "8080:80"}, command=serving("web", FIRST, LAST))
        host.netmoor.start()
        plain.docker.run("web", command=serving("web", FIRST, LAST), network="none")
        rounds = interleaved(WARM_UP + ROUNDS, lambda _: publish(host), lambda _: set_up(plain))
    return [
        row("Publish a range of 1,000 ports, live", [times[WARM_UP:] for times in rounds], at_least=8),
        row("The same, as a new daemon's first commands", [times[:ROUNDS] for times in rounds]),
    ]
