package dev.netmoor.actuators.flows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LogMessagesTest {
    private static final String ADDRESSES4 = " ac110002 ac110003 ";
    private static final String ADDRESSES6 = " fd000000000000000000000000000002 fd000000000000000000000000000003 ";
    private static final String TCP4 = "4500003c 00004000 40060000" + ADDRESSES4 + "c0001538";

    private final LogMessages messages = new LogMessages();
    private int sequence;

    @Test
    void thePrefixGivesTheVerdictAndTheDirection() {
        assertThat(decode("dropped inbound", TCP4))
                .contains(new LoggedPacket(
                        Verdict.DROPPED,
                        Direction.INBOUND,
                        IpAddress.parse("172.17.0.2"),
                        IpAddress.parse("172.17.0.3"),
                        FlowPort.of(Protocol.TCP, 5432)));
        assertThat(decode("allowed", TCP4)).map(LoggedPacket::verdict).contains(Verdict.ALLOWED);
        assertThat(decode("someone else's", TCP4)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "IPv4 options, 4600003c 00000000 40110000" + ADDRESSES4 + "01010101 c0000035, 53/udp",
        "SCTP, 4500003c 00000000 40840000" + ADDRESSES4 + "c0000050, 80/sctp",
        "a ping, 4500003c 00000000 40010000" + ADDRESSES4 + "08000000 00010001, icmp",
        "GRE, 4500003c 00000000 402f0000" + ADDRESSES4 + "00000800, protocol 47",
        "a later IPv4 fragment, 4500003c 00000010 40110000" + ADDRESSES4 + "c0000035,",
        "IGMP, 4500003c 00000000 40020000" + ADDRESSES4 + "22000000,",
        "a header length below 20, 4400003c 00000000 40110000" + ADDRESSES4 + "c0000035,",
        "IPv6, 60000000 00200640" + ADDRESSES6 + "c00001bb, 443/tcp",
        "an IPv6 ping, 60000000 00083a40" + ADDRESSES6 + "80000000 00010001, icmp",
        "neighbor discovery, 60000000 00083aff" + ADDRESSES6 + "87000000 00000000,",
        "options and a first fragment, 60000000 00200040" + ADDRESSES6
                + "3c00000000000000 2c01000000000000 0000000000000000 1100000100000001 c0000035, 53/udp",
        "an authentication header, 60000000 00203340" + ADDRESSES6 + "060100000000000000000000 c0000016, 22/tcp",
        "a later IPv6 fragment, 60000000 00202c40" + ADDRESSES6 + "1100000800000001 c0000035,",
        "ports beyond the copied bytes, 60000000 00203c40" + ADDRESSES6 + "06ff000000000000, other/tcp"
    })
    void thePortIsFoundBehindAnyHeaders(String packet, String bytes, String port) {
        assertThat(decode("allowed", bytes).map(found -> found.port().toString()))
                .as(packet)
                .isEqualTo(Optional.ofNullable(port));
    }

    @Test
    void aDamagedPacketKeepsItsAddressesOrIsIgnored() {
        Random random = new Random(1);
        byte[] whole = bytes("60000000 00200040" + ADDRESSES6 + "3c00000000000000 3300000000000000 0601000000000000");
        for (int round = 0; round < 20_000; round++) {
            byte[] damaged = Arrays.copyOf(whole, random.nextInt(whole.length + 1));
            for (int at = 40; at < damaged.length; at++) {
                damaged[at] = random.nextInt(4) == 0 ? (byte) random.nextInt(64) : damaged[at];
            }

            assertThat(PacketHeaders.read(damaged).stream())
                    .allMatch(headers -> headers.source().equals(IpAddress.parse("fd00::2")));
        }
    }

    @Test
    void aConnectionThatBothEndsAuditCountsOnce() {
        assertThat(decode("audited outbound", TCP4)).isPresent();
        assertThat(decode("audited inbound", TCP4)).isEmpty();
        assertThat(decode("audited inbound", TCP4.replace("c000", "c001"))).isPresent();
        assertThat(decode("audited inbound", TCP4.replace("c000", "c001"))).isPresent();
    }

    @Test
    void anOverrunCountsAtOnceAndIsCorrectedByTheNextSequenceNumber() {
        decode("allowed", TCP4);
        messages.countOverrun();
        assertThat(messages.lost()).isEqualTo(1);

        sequence += 300;
        decode("allowed", TCP4);
        decode("allowed", TCP4);
        assertThat(messages.lost()).isEqualTo(300);
    }

    private Optional<LoggedPacket> decode(String prefix, String packet) {
        return messages.decode(Message.of(
                4 << 8,
                0,
                new byte[4],
                Attributes.builder()
                        .string(10, prefix)
                        .be32(12, sequence++)
                        .bytes(9, bytes(packet))
                        .build()));
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
