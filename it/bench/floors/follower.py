"""What a container's start needs, with netmoor taken out."""
import json
import socket
import sqlite3
import struct
import time
from concurrent.futures import ThreadPoolExecutor

from floors import netlink
from harness.checks import require
from harness.host import PORT_MAP, inside
from harness.libnftables import Library
from harness.newcomers import COMMAND

LINK_HEADER = struct.Struct("BxHiII")
PEER, PORT_OPTIONS, HAIRPIN, NESTED = 5, 12, 4, 0x8000
MAIN_TABLE, STATIC, BLACKHOLE = 254, 4, 6
BLACKHOLE_ROUTE = (struct.pack("8BI", socket.AF_INET, 16, 0, 0, MAIN_TABLE, STATIC, 0, BLACKHOLE, 0)
                   + netlink.attribute(1, socket.inet_aton("10.66.0.0")))


class Follower:
    """Gives a started container the settings of a newcomer. It knows them in advance, and watches nothing afterwards."""

    def __init__(self, host):
        self._host = host
        self._starts = host.docker.events("start")
        self._library = Library(host)
        self._library.run("add set inet netmoor pins { type iface_index . ipv4_addr; }")
        self._store = sqlite3.connect(host.directory / "floor.db", check_same_thread=False)
        self._store.executescript("pragma journal_mode = wal; pragma synchronous = normal; create table stored (body)")
        with host.network():
            self._netlink = netlink.connect(netlink.ROUTE)

    def start(self, number):
        """The seconds that Docker took to start it, and those from Docker's event until it had its settings."""
        name = f"new{number}"
        with ThreadPoolExecutor() as follower:
            took = follower.submit(self._follow)
            starting = self._host.docker.run(name, command=[*COMMAND, name])
            took = took.result()
        self._host.docker.remove(name)
        self._library.run(f"flush map {PORT_MAP}; flush set inet netmoor pins")
        return starting, took

    def _follow(self):
        event = next(self._starts)
        container = self._host.docker.inspect(event["Actor"]["ID"])
        with self._store:
            self._store.execute("insert into stored values (?)", [json.dumps(container)])
        process = self._host.root / f"proc/{container['State']['Pid']}"
        require(container["Id"] in (process / "cgroup").read_text(), "the process is not the container's")
        with inside(process / "ns/net"):
            connection = netlink.connect(netlink.ROUTE)
        with connection:
            veth = self._add_route(connection)
        self._configure_host(veth, container["NetworkSettings"]["Networks"]["bridge"]["IPAddress"])
        with open(self._host.root / container["HostsPath"].lstrip("/"), "r+") as hosts:
            hosts.read()
            hosts.write("172.17.0.2 app0\n")
        files = process / "root/dev/netmoor"
        files.mkdir()
        for name in ("env", "status"):
            (files / "draft").write_text(f"{name}\n")
            (files / "draft").rename(files / name)
        return time.time() - event["timeNano"] / 1e9

    @staticmethod
    def _add_route(connection):
        """Returns the index of the host's end of the veth."""
        links, *_ = (netlink.call(connection, kind, netlink.DUMP, bytes(LINK_HEADER.size))
                     for kind in (netlink.GET_LINK, netlink.GET_ADDRESS, netlink.GET_ROUTE))
        netlink.call(connection, netlink.NEW_ROUTE, netlink.ACK | netlink.CREATE, BLACKHOLE_ROUTE)
        return struct.unpack("i", netlink.attributes(links[-1][LINK_HEADER.size:])[PEER])[0]

    def _configure_host(self, veth, address):
        self._library.run(f"add element {PORT_MAP} {{ 6 . 8080 : {address} . 80 }};"
                          f"add element inet netmoor pins {{ {veth} . {address} }}")
        netlink.call(self._netlink, netlink.SET_LINK, netlink.ACK, LINK_HEADER.pack(socket.AF_BRIDGE, 0, veth, 0, 0)
                     + netlink.attribute(PORT_OPTIONS | NESTED, netlink.attribute(HAIRPIN, b"\1")))
