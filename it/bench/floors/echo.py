"""Usage: echo.py ADDRESS. A DNS server that looks nothing up: it sends each query back as its own empty answer."""
import socket
import sys

IS_A_REPLY = 0x80

server = socket.socket(type=socket.SOCK_DGRAM)
server.bind((sys.argv[1], 53))
message = bytearray(512)
view = memoryview(message)
while True:
    length, client = server.recvfrom_into(message)
    message[2] |= IS_A_REPLY
    server.sendto(view[:length], client)
