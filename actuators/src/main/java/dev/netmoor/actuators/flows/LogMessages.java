package dev.netmoor.actuators.flows;

import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.Verdict;
import dev.netmoor.model.net.Direction;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes the nfnetlink_log messages of one socket, and counts those that are missing. Not thread-safe. */
final class LogMessages {
    private static final int SUBSYSTEM = 4 << 8;
    private static final int PACKET = SUBSYSTEM;
    private static final int CONFIG = SUBSYSTEM | 1;
    private static final int HEADER = 4;

    private static final int NFULA_PAYLOAD = 9;
    private static final int NFULA_PREFIX = 10;
    private static final int NFULA_SEQ = 12;

    private static final int NFULA_CFG_CMD = 1;
    private static final int NFULA_CFG_MODE = 2;
    private static final int NFULA_CFG_NLBUFSIZ = 3;
    private static final int NFULA_CFG_TIMEOUT = 4;
    private static final int NFULA_CFG_QTHRESH = 5;
    private static final int NFULA_CFG_FLAGS = 6;
    private static final int NFULNL_CFG_CMD_BIND = 1;
    private static final byte NFULNL_COPY_PACKET = 2;
    private static final int NFULNL_CFG_F_SEQ = 1;

    /** This holds an IPv6 header, 116 bytes of extension headers and the ports. */
    private static final int COPIED_BYTES = 160;

    private static final int BATCH_BYTES = 32 * 1024;
    private static final int BATCH_PACKETS = 128;
    private static final int REMEMBERED_AUDITS = 256;

    private record Prefix(Verdict verdict, @Nullable Direction direction) {}

    private static final Map<String, Prefix> PREFIXES = Map.of(
            "allowed", new Prefix(Verdict.ALLOWED, null),
            "dropped inbound", new Prefix(Verdict.DROPPED, Direction.INBOUND),
            "dropped outbound", new Prefix(Verdict.DROPPED, Direction.OUTBOUND),
            "audited inbound", new Prefix(Verdict.AUDITED, Direction.INBOUND),
            "audited outbound", new Prefix(Verdict.AUDITED, Direction.OUTBOUND));

    private final Map<PacketHeaders, Prefix> recentAudits = new LinkedHashMap<>();
    private int nextSequence;
    private long lost;

    /** Whether {@link #lost} includes one message for an overrun whose real size the next sequence number will tell. */
    private boolean overrunIsEstimated;

    /** Returns the request that binds the group, and makes the kernel send short, numbered packets in batches. */
    static Message bind(int group) {
        return Message.of(
                CONFIG,
                0,
                ByteBuffer.allocate(HEADER).putShort(2, (short) group).array(),
                Attributes.builder()
                        .u8(NFULA_CFG_CMD, NFULNL_CFG_CMD_BIND)
                        .bytes(
                                NFULA_CFG_MODE,
                                ByteBuffer.allocate(6)
                                        .putInt(COPIED_BYTES)
                                        .put(NFULNL_COPY_PACKET)
                                        .array())
                        .be32(NFULA_CFG_NLBUFSIZ, BATCH_BYTES)
                        .be32(NFULA_CFG_QTHRESH, BATCH_PACKETS)
                        // The kernel takes hundredths of a second.
                        .be32(NFULA_CFG_TIMEOUT, (int) (FlowLog.BATCH_DELAY.toMillis() / 10))
                        .be16(NFULA_CFG_FLAGS, NFULNL_CFG_F_SEQ)
                        .build());
    }

    /** Returns nothing for the end of a batch, for another program's prefix, and for a packet that is no flow. */
    Optional<LoggedPacket> decode(Message message) {
        if (message.type() != PACKET) {
            return Optional.empty();
        }
        Attributes attributes = message.attributes(HEADER);
        attributes.be32(NFULA_SEQ).ifPresent(this::countGapBefore);
        Prefix prefix = PREFIXES.get(attributes.string(NFULA_PREFIX).orElse(""));
        if (prefix == null) {
            return Optional.empty();
        }
        return attributes
                .bytes(NFULA_PAYLOAD)
                .flatMap(PacketHeaders::read)
                .filter(headers -> prefix.verdict() != Verdict.AUDITED || !wasAuditedByOtherSide(headers, prefix))
                .map(headers -> new LoggedPacket(
                        prefix.verdict(), prefix.direction(), headers.source(), headers.destination(), headers.port()));
    }

    /** Notes that the socket reported ENOBUFS, or a message that cannot be read. */
    void countOverrun() {
        if (!overrunIsEstimated) {
            overrunIsEstimated = true;
            lost++;
        }
    }

    long lost() {
        return lost;
    }

    private void countGapBefore(int sequence) {
        int gap = sequence - nextSequence;
        if (gap > 0) {
            lost += overrunIsEstimated ? gap - 1 : gap;
            overrunIsEstimated = false;
        }
        nextSequence = sequence + 1;
    }

    /** A connection between two audited containers is logged once for each of them, and must count once. */
    private boolean wasAuditedByOtherSide(PacketHeaders headers, Prefix prefix) {
        Prefix earlier = recentAudits.remove(headers);
        if (earlier != null && !earlier.equals(prefix)) {
            return true;
        }
        recentAudits.put(headers, prefix);
        if (recentAudits.size() > REMEMBERED_AUDITS) {
            recentAudits.remove(recentAudits.keySet().iterator().next());
        }
        return false;
    }
}
