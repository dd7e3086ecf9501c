"""An etcd on a test host."""
import base64
import http.client
import json

from harness import tools
from harness.checks import eventually, require

PORT = 2379
WRITES_AT_ONCE = 100


class Etcd:
    def __init__(self, host, address):
        self._host = host
        self._address = address
        self.url = f"http://{address}:{PORT}"
        host.spawn("etcd", tools.CACHE / "cluster/usr/bin/etcd", "--data-dir", "/run/etcd",
                   "--listen-client-urls", self.url, "--advertise-client-urls", self.url)
        eventually(lambda: self._transact([]), "etcd to answer")

    def write(self, values):
        """Writes the values by key. A value of None deletes the key."""
        operations = [{"requestPut": {"key": encoded(key), "value": encoded(json.dumps(value))}} if value
                      else {"requestDeleteRange": {"key": encoded(key)}} for key, value in values.items()]
        for first in range(0, len(operations), WRITES_AT_ONCE):
            self._transact(operations[first:first + WRITES_AT_ONCE])

    def _transact(self, operations):
        connection = http.client.HTTPConnection(self._address, PORT, timeout=10)
        with self._host.network():
            connection.request("POST", "/v3/kv/txn", json.dumps({"success": operations}))
        with connection.getresponse() as response:
            require(response.status == 200, response.read())
        connection.close()
        return True


def encoded(text):
    return base64.b64encode(text.encode()).decode()
