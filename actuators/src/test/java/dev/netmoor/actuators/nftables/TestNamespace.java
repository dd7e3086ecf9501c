package dev.netmoor.actuators.nftables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.sockets.TestSocket;
import dev.netmoor.actuators.sockets.TestSocket.Outcome;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.util.ArrayList;
import java.util.List;

/** A network namespace that stands for a container or another host, and the sockets that a test opens in it. */
final class TestNamespace implements AutoCloseable {
    private static final int OPENAT2 = 437;
    private static final int OPEN_HOW_SIZE = 24;

    private final Descriptor namespace;
    private final List<TestSocket> sockets = new ArrayList<>();

    /** Both ends of a TCP connection. */
    record Connection(TestSocket client, TestSocket server) {
        String source() {
            return server.peer().toString();
        }

        boolean carriesRequests() {
            return client.sendTo(server) == Outcome.ARRIVED;
        }

        boolean carriesReplies() {
            return server.sendTo(client) == Outcome.ARRIVED;
        }
    }

    TestNamespace(String namespaceFile) {
        byte[] path = Syscalls.cString(namespaceFile);
        namespace = Descriptor.from(
                "open " + namespaceFile,
                libc -> libc.syscall(OPENAT2, 0, path, new byte[OPEN_HOW_SIZE], OPEN_HOW_SIZE));
    }

    /** Connects to an address and port, and asserts that the connection arrives at the server's port. */
    Connection connect(String address, int port, TestNamespace server, int serverPort) {
        IpAddress to = IpAddress.parse(address);
        try (TestSocket listener =
                server.bound(Protocol.TCP, to.family(), serverPort).listen()) {
            TestSocket client = open(Protocol.TCP, to.family());
            assertThat(client.connect(to, port)).as("%s port %d", to, port).isEqualTo(Outcome.ARRIVED);
            TestSocket accepted = listener.accept();
            sockets.add(accepted);
            return new Connection(client, accepted);
        }
    }

    /** Returns the outcome of connecting to an address and port while the server listens on its port. */
    Outcome tryConnect(String address, int port, TestNamespace server, int serverPort) {
        IpAddress to = IpAddress.parse(address);
        try (TestSocket listener =
                        server.bound(Protocol.TCP, to.family(), serverPort).listen();
                TestSocket client = open(Protocol.TCP, to.family())) {
            return client.connect(to, port);
        }
    }

    /** Returns whether a datagram from the source to an address and port arrives at the server's port. */
    boolean delivers(String source, String address, int port, TestNamespace server, int serverPort) {
        return delivers(source, 0, address, port, server, serverPort);
    }

    boolean delivers(String source, int sourcePort, String address, int port, TestNamespace server, int serverPort) {
        IpAddress to = IpAddress.parse(address);
        try (TestSocket listener = server.bound(Protocol.UDP, to.family(), serverPort);
                TestSocket client = open(Protocol.UDP, to.family()).bind(IpAddress.parse(source), sourcePort)) {
            client.connect(to, port);
            return client.sendTo(listener) == Outcome.ARRIVED;
        }
    }

    TestSocket open(Protocol protocol, Family family) {
        TestSocket socket = Namespaces.inside(namespace, () -> TestSocket.open(protocol, family));
        sockets.add(socket);
        return socket;
    }

    private TestSocket bound(Protocol protocol, Family family, int port) {
        return open(protocol, family).bind(IpAddress.any(family), port);
    }

    @Override
    public void close() {
        sockets.forEach(TestSocket::close);
        namespace.close();
    }
}
