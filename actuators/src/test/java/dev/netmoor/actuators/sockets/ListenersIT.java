package dev.netmoor.actuators.sockets;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PrivateNamespaces.class)
class ListenersIT {
    private static final IpAddress ANY6 = IpAddress.any(Family.IPV6);
    private static final IpAddress LOOPBACK = IpAddress.parse("127.0.0.1");

    private final List<TestSocket> sockets = new ArrayList<>();

    private Listeners listeners;

    @BeforeEach
    void openListeners() {
        listeners = new Listeners();
    }

    @AfterEach
    void closeSockets() {
        listeners.close();
        sockets.forEach(TestSocket::close);
    }

    private TestSocket open(Protocol protocol, Family family) {
        TestSocket socket = TestSocket.open(protocol, family);
        sockets.add(socket);
        return socket;
    }

    @Test
    void listeningAndUnconnectedSocketsAreFoundByDiagAndInProc() {
        open(Protocol.TCP, Family.IPV6).bind(ANY6, 80).listen();
        open(Protocol.TCP, Family.IPV6)
                .bind(new IpAddress(Family.IPV6, 0, 0xffff_7f00_0001L), 81)
                .listen();
        open(Protocol.TCP, Family.IPV4).bind(LOOPBACK, 65_535).listen();
        open(Protocol.UDP, Family.IPV6).bind(IpAddress.parse("::1"), 53);
        open(Protocol.UDP, Family.IPV4).connect(LOOPBACK, 54);
        open(Protocol.TCP, Family.IPV4).connect(LOOPBACK, 81);
        List<String> expected =
                List.of("0.0.0.0:80/tcp", "[::]:80/tcp", "127.0.0.1:81/tcp", "127.0.0.1:65535/tcp", "[::1]:53/udp");

        assertThat(listeners.read()).map(Binding::toString).isEqualTo(expected);

        ProcNet proc = new ProcNet(Path.of("/proc/net"));
        assertThat(Stream.of(Protocol.TCP, Protocol.UDP)
                        .flatMap(protocol ->
                                Stream.of(Family.values()).flatMap(family -> proc.read(protocol, family).stream()))
                        .flatMap(Listener::bindings))
                .map(Binding::toString)
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void anIpv6OnlySocketLeavesIpv4Free() {
        open(Protocol.TCP, Family.IPV6).v6Only().bind(ANY6, 80).listen();
        open(Protocol.UDP, Family.IPV6).v6Only().bind(ANY6, 53);

        assertThat(listeners.read()).map(Binding::toString).containsExactly("[::]:80/tcp", "[::]:53/udp");
    }
}
