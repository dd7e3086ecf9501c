"""The time for a node to join a cluster of 1,000, compared with a cluster of 10."""
import time

from harness.checks import require
from harness.etcd import Etcd
from harness.figures import Row, Samples, interleaved
from harness.host import ADDRESS, Host


def keys_of(number):
    """What a host with one container has in etcd."""
    node, block = f"node-{number}", f"10.{42 + number // 256}.{number % 256}"
    container = {
        "id": node, "name": f"on-{node}", "image": "busybox", "sandbox": None, "startedAt": "2026-01-01T00:00:00Z",
        "networkMode": "OWN", "networkOwner": None, "labels": {}, "imageLabels": {}, "environment": {}, "exposed": [],
        "dockerPorts": [], "dockerLinks": {}, "health": "healthy", "requestedPorts": [],
        "endpoints": [{"networkId": "mesh", "mac": None, "addresses": [f"{block}.2"], "aliases": [], "id": "",
                       "ifname": None, "stage": "FAR"}]}
    facts = {
        f"nodes/{node}": {"fact": "node", "identity": node, "wireguardKey": "",
                          "addresses": [f"198.18.{number // 250}.{1 + number % 250}"]},
        f"alive/{node}": {"fact": "presence"},
        f"blocks/mesh/{block}.0/24": {"fact": "block", "network": "mesh", "block": f"{block}.0/24"},
        f"containers/{node}/{node}": {"fact": "resident", "service": "", "container": container}}
    return {f"/netmoor/v1/{key}": fact | {"node": node} for key, fact in facts.items()}


def joining_among(host, size):
    etcd = Etcd(host, ADDRESS)
    etcd.write({key: fact for number in range(size) for key, fact in keys_of(number).items()})
    host.netmoor.start(cluster={"etcd": [etcd.url], "node": "real", "address": ADDRESS},
                       networks={"mesh": {"type": "bridge", "subnets": ["10.40.0.0/13"], "across": "vxlan"}})
    host.netmoor.await_network("mesh")
    host.docker.run("asker", {"links": "on-node-7"}, network="mesh")
    host.netmoor.await_converged(containers=1)
    changes = host.netmoor.changes()

    def join(number):
        keys = keys_of(size + number)
        gateway = next(fact["block"] for fact in keys.values() if "block" in fact).replace("0/24", "1")
        began = time.time()
        etcd.write(keys)
        took = changes.time_of(kind="route", action="add", mentioning=f"via {gateway} ") - began
        require(f"via {gateway} " in host.run("ip", "route", "get", gateway.removesuffix("1") + "2"), "no route")
        etcd.write(dict.fromkeys(keys))
        changes.time_of(kind="route", action="remove")
        return took

    return join


def measure():
    with Host() as large, Host() as small:
        ours, theirs = map(Samples, interleaved(40, joining_among(large, 1000), joining_among(small, 10), warm_up=20))
    return [Row("A node joins 1,000 others", ours, "10 others", theirs, ours.median / theirs.median)]
