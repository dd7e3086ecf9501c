"""The least netlink that the floors need."""
import socket
import struct

from harness.checks import require

ROUTE = 0
REQUEST, ACK, DUMP, CREATE = 1, 4, 0x300, 0x400
ERROR, DONE = 2, 3
GET_LINK, SET_LINK, GET_ADDRESS, NEW_ROUTE, GET_ROUTE = 18, 19, 22, 24, 26


def connect(protocol):
    return socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, protocol)


def attribute(kind, value):
    return struct.pack("HH", 4 + len(value), kind) + value + bytes(-len(value) % 4)


def attributes(data):
    found, offset = {}, 0
    while offset < len(data):
        length, kind = struct.unpack_from("HH", data, offset)
        found[kind] = data[offset + 4:offset + length]
        offset += length + -length % 4
    return found


def call(connection, kind, flags, body):
    """Returns the bodies of the replies. The flags must ask for a dump or an acknowledgement."""
    connection.send(struct.pack("IHHII", 16 + len(body), kind, REQUEST | flags, 0, 0) + body)
    replies = []
    while True:
        data, offset = connection.recv(1 << 16), 0
        while offset < len(data):
            length, reply_kind = struct.unpack_from("IH", data, offset)
            reply = data[offset + 16:offset + length]
            if reply_kind in (ERROR, DONE):
                require(reply[:4] == bytes(4), f"the kernel refused a request of type {kind}")
                return replies
            replies.append(reply)
            offset += length + -length % 4
