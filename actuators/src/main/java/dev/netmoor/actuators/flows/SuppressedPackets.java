package dev.netmoor.actuators.flows;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.resource.Marks;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads how many packets the rate limits of netmoor's rules did not log. Not thread-safe. */
public final class SuppressedPackets implements AutoCloseable {
    private static final List<String> TABLES = List.of(Marks.NAME, Marks.FLOWS_TABLE);
    private static final String COUNTER = "suppressed";

    private static final int NFT_MSG_GETOBJ = 10 << 8 | 19;
    private static final byte NFPROTO_INET = 1;
    private static final int HEADER = 4;
    private static final int NFTA_OBJ_TABLE = 1;
    private static final int NFTA_OBJ_NAME = 2;
    private static final int NFTA_OBJ_TYPE = 3;
    private static final int NFTA_OBJ_DATA = 4;
    private static final int NFT_OBJECT_COUNTER = 1;
    private static final int NFTA_COUNTER_PACKETS = 2;

    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);
    private final Map<String, Long> lastRead = new HashMap<>();
    private long total;

    /**
     * Returns a total that never falls, although a counter starts at 0 when its table is loaded again.
     *
     * @throws ActuatorException if nftables cannot be read
     */
    public long read() {
        for (String table : TABLES) {
            long now = packetsIn(table);
            long before = lastRead.getOrDefault(table, 0L);
            total += now >= before ? now - before : now;
            lastRead.put(table, now);
        }
        return total;
    }

    private long packetsIn(String table) {
        Attributes counter = Attributes.builder()
                .string(NFTA_OBJ_TABLE, table)
                .string(NFTA_OBJ_NAME, COUNTER)
                .be32(NFTA_OBJ_TYPE, NFT_OBJECT_COUNTER)
                .build();
        return socket.find(Message.of(NFT_MSG_GETOBJ, 0, new byte[] {NFPROTO_INET, 0, 0, 0}, counter))
                .flatMap(
                        reply -> reply.attributes(HEADER).nested(NFTA_OBJ_DATA).bytes(NFTA_COUNTER_PACKETS, Long.BYTES))
                .map(bytes -> ByteBuffer.wrap(bytes).getLong())
                .orElse(0L);
    }

    @Override
    public void close() {
        socket.close();
    }
}
