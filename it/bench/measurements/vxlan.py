"""Throughput between containers on two hosts over `vxlan`, compared with Swarm's overlay."""
import subprocess

from harness import tools
from harness.checks import eventually
from harness.etcd import Etcd
from harness.figures import Row
from floors.hooks import empty_hooks
from harness.host import Host
from harness.loads import Stream, rates_in_turns

ADDRESSES = ["198.51.100.1", "198.51.100.2"]
PORT = 5201


def wire(hosts):
    with hosts[0].network():
        subprocess.run(["ip", "link", "add", "wire", "type", "veth", "peer", "name", "wire",
                        "netns", hosts[1].root.parent.name], check=True)
    for host, address in zip(hosts, ADDRESSES):
        host.run("ip", "-batch", "-", input=f"address add {address}/24 dev wire\nlink set wire up\n")


def join_cluster(hosts):
    etcd = Etcd(hosts[0], ADDRESSES[0])
    for host, node, address in zip(hosts, "ab", ADDRESSES):
        host.netmoor.start(cluster={"etcd": [etcd.url], "node": node, "address": address},
                           networks={"mesh": {"type": "bridge", "subnets": ["10.42.0.0/16"], "across": "vxlan"}})
        host.netmoor.await_network("mesh")


def join_swarm(hosts):
    manager, worker = hosts
    manager.run("docker", "swarm", "init", "--advertise-addr", ADDRESSES[0])
    token = manager.run("docker", "swarm", "join-token", "--quiet", "worker").strip()
    worker.run("docker", "swarm", "join", "--token", token, "--advertise-addr", ADDRESSES[1], ADDRESSES[0])
    manager.run("docker", "network", "create", "--driver", "overlay", "--attachable", "mesh")


def stream_between(hosts, join):
    wire(hosts)
    join(hosts)
    sender, receiver = hosts
    sender.docker.run("sender", network="mesh")
    receiver.docker.run("receiver", network="mesh")
    tools.serve_iperf(receiver, "receiver", PORT)
    address = receiver.docker.address_of("receiver")
    eventually(lambda: sender.run("docker", "exec", "sender", "ping", "-c1", "-W1", address), "the other host")
    return lambda: Stream(sender, sender.docker.in_network_of("sender"), address, PORT, receiver, "receiver")


def row(what, streams, **target):
    ours, theirs = rates_in_turns({"netmoor": streams[0](), "Swarm": streams[1]()}).values()
    return Row(what, ours, "Swarm's overlay", theirs, ours.over(theirs), **target)


def measure():
    with Host() as a, Host() as b, Host() as manager, Host() as worker:
        streams = [stream_between([a, b], join_cluster), stream_between([manager, worker], join_swarm)]
        whole = row("Throughput over `vxlan`", streams, at_least=0.95)
        empty_hooks(a)
        empty_hooks(b)
        return [whole, row("The same with netmoor's hooks empty", streams)]
