"""Builds and starts IdleFloor, with netmoor's launcher and an archive of its own classes."""
import re
import subprocess
import zipfile

from harness import rest
from harness.checks import eventually, require
from harness.host import LAB

ROOT = LAB.parents[1]
HOME = ROOT / "packaging/src/home"
PACKAGE = "dev.netmoor.reconciler.floor"
SOURCE = ROOT / "reconciler/src/test/java" / PACKAGE.replace(".", "/") / "IdleFloor.java"
LIBRARIES = re.compile("docker-java|jna|jackson|reactor|reactive|vertx-(?!grpc)|netty|jnr|jffi|asm|sqlite|micrometer|prometheus"
                       "|Hdr|slf4j|snakeyaml|picocli")


class IdleDaemon:
    """The host needs its policy file, and must not run containers yet."""

    def __init__(self, host):
        self._host = host
        self._home = host.directory / "floor"
        self._build()
        self._start(f"-XX:DumpLoadedClassList={self._home}/loaded")
        host.docker.run("trainer")
        self.await_containers(1)
        host.run("kill", self.pid)
        eventually(lambda: not (host.root / f"proc/{self.pid}/fd/0").exists(), "the floor to stop")
        host.docker.remove("trainer")
        (self._home / "netmoor.classes").write_text((self._home / "loaded").read_text().rpartition("\n")[0] + "\n")
        host.run("env", f"NETMOOR_HOME={self._home}", HOME / "share-classes")
        self._start("")

    def _build(self):
        jars = [jar for jar in sorted((ROOT / "reconciler/target/lib").iterdir()) if LIBRARIES.match(jar.name)]
        classes = self._home / "classes"
        subprocess.run(["javac", "-nowarn", "-proc:none", "-d", classes, "-cp", ":".join(map(str, jars)), SOURCE], check=True)
        (self._home / "lib").symlink_to(jars[0].parent)
        with zipfile.ZipFile(self._home / "netmoor.jar", "w") as jar:
            jar.writestr("META-INF/MANIFEST.MF", f"Main-Class: {PACKAGE}.IdleFloor\nClass-Path: "
                         + "\n  ".join(f"lib/{library.name}" for library in jars) + "\n")
            for file in classes.rglob("*.class"):
                jar.write(file, file.relative_to(classes))

    def _start(self, options):
        (self._home / "floor.sock").unlink(missing_ok=True)
        self.pid = self._host.spawn("floor", "env", f"NETMOOR_HOME={self._home}", f"NETMOOR_JAVA_OPTS={options}", HOME / "netmoor",
                                    "daemon", self._host.directory / "policy/policy.yaml", self._home)
        self.await_containers(0)

    def await_containers(self, count):
        socket = self._home / "floor.sock"
        eventually(lambda: len(rest.call(socket, "GET", "/status")) == count, f"the floor to follow {count} containers")
        require(self.count_of("starts") == count, "the floor counts no starts")

    def count_of(self, counter):
        with rest.request(self._home / "floor.sock", "GET", "/metrics") as metrics:
            found = re.search(rf"^{counter}_total (\S+)", metrics.read().decode(), re.MULTILINE)
        return float(found[1]) if found else 0
