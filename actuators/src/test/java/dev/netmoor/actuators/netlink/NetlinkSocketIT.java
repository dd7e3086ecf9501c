package dev.netmoor.actuators.netlink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.linux.Namespaces;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PrivateNamespaces.class)
class NetlinkSocketIT {
    private static final Message LIST_LINKS = Message.of(18, 0, new byte[16], Attributes.NONE);

    private static List<String> links(NetlinkSocket socket) {
        return socket.dump(LIST_LINKS, link -> link.attributes(16).string(3));
    }

    @Test
    void aSocketStaysInTheNamespaceWhereItWasOpened() {
        Shell.run("ip link add here type bridge");
        try (NetlinkSocket here = NetlinkSocket.open(NetlinkSocket.ROUTE);
                NetlinkSocket there = Namespaces.inTemporary(() -> NetlinkSocket.open(NetlinkSocket.ROUTE))) {
            assertThat(links(here)).containsExactly("lo", "here");
            assertThat(links(there)).containsExactly("lo");
        } finally {
            Shell.run("ip link del here");
        }
    }

    @Test
    void aRefusalCarriesTheKernelsExplanation() {
        Attributes nonsense = Attributes.builder()
                .nested(18, Attributes.builder().string(1, "nonsense").build())
                .build();
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE)) {
            assertThatThrownBy(() -> socket.request(Message.of(16, Message.CREATE, new byte[16], nonsense)))
                    .hasMessageContaining("operation not supported (Unknown device type)");
            assertThat(links(socket)).containsExactly("lo");
        }
    }

    @Test
    void aSubscriberIsNotifiedOfChanges() {
        List<Integer> received = new CopyOnWriteArrayList<>();
        try (Watcher watcher = Watcher.start();
                NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.ROUTE);
                Watch watch = watcher.whenReadable(
                        socket.descriptor(), () -> socket.drain(message -> received.add(message.type())))) {
            socket.subscribe(1);
            Shell.run("ip link add brief type bridge; ip link del brief");
            await().untilAsserted(() -> assertThat(received).contains(16, 17));
        }
    }
}
