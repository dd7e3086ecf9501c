package dev.netmoor.actuators.conntrack;

import static dev.netmoor.actuators.netlink.MessageFuzzer.assertReadOrRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.net.Flow;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Marks;
import org.junit.jupiter.api.Test;

class FlowMessagesTest {
    private static final IpAddress CLIENT = IpAddress.parse("192.0.2.2");
    private static final IpAddress HOST = IpAddress.parse("192.0.2.1");
    private static final IpAddress CONTAINER = IpAddress.parse("172.17.0.2");
    private static final Message ENTRY = Message.of(
            0x100,
            0,
            new byte[] {2, 0, 0, 0},
            Attributes.builder()
                    .nested(1, tcp(CLIENT, 40_000, HOST, 8080))
                    .nested(2, tcp(CONTAINER, 80, CLIENT, 40_000))
                    .be32(3, 0x22)
                    .be32(8, Marks.FIREWALL_BIT)
                    .be32(12, 99)
                    .build());

    @Test
    void aFlowThroughAPublishedPortIsReadFromBothItsTuples() {
        assertThat(FlowMessages.flow(ENTRY))
                .contains(new Flow(
                        Protocol.TCP,
                        new Flow.End(CLIENT, 40_000),
                        new Flow.End(HOST, 8080),
                        new Flow.End(CONTAINER, 80),
                        CLIENT,
                        true,
                        true));
    }

    @Test
    void aDamagedEntryIsReadOrRefusedAsMalformed() {
        assertReadOrRefused(ENTRY, entry -> FlowMessages.flow(entry).ifPresent(flow -> FlowMessages.deletion(entry)));
    }

    private static Attributes tcp(IpAddress from, int fromPort, IpAddress to, int toPort) {
        return Attributes.builder()
                .nested(1, Attributes.builder().address(1, from).address(2, to).build())
                .nested(
                        2,
                        Attributes.builder()
                                .u8(1, 6)
                                .be16(2, fromPort)
                                .be16(3, toPort)
                                .build())
                .build();
    }
}
