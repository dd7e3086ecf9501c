"""libnftables by itself."""
import ctypes
import time

from harness.checks import require


class Library:
    """A reusable libnftables context in the client's namespace, with a map like netmoor's."""

    def __init__(self, host):
        self._host = host
        self._nft = ctypes.CDLL("libnftables.so.1")
        self._nft.nft_ctx_new.restype = ctypes.c_void_p
        with host.client_network():
            self._context = ctypes.c_void_p(self._nft.nft_ctx_new(0))
        self.run("table inet netmoor { map wildcard_ports4 {"
                 " type inet_proto . inet_service : ipv4_addr . inet_service; }; }")

    def run(self, commands):
        text = commands.encode()
        with self._host.client_network():
            began = time.perf_counter()
            status = self._nft.nft_run_cmd_from_buffer(self._context, text)
            took = time.perf_counter() - began
        require(status == 0, "libnftables refused")
        return took
