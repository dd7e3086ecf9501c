package dev.netmoor.reconciler.dns;

import dev.netmoor.policies.dns.Zone;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Header;

/** Caches one zone's UDP replies for queries that differ only in their ID. Not thread-safe. */
final class ReplyCache {
    static final int MAX_ENTRIES = 64;
    private static final int MAX_MESSAGE_BYTES = 512;
    private static final int ID_BYTES = 2;
    private static final int ANSWER_COUNT = 6;

    private final Map<ByteBuffer, byte[]> byQuery = new HashMap<>();
    private @Nullable Zone source;

    // Zones are compared by identity: a change creates a new zone, and comparing contents costs more than answering.
    @SuppressWarnings("ReferenceEquality")
    Optional<byte[]> get(byte[] query, Zone zone) {
        if (zone != source) {
            source = zone;
            byQuery.clear();
        }
        byte[] known = query.length < Header.LENGTH ? null : byQuery.get(withoutId(query));
        if (known == null) {
            return Optional.empty();
        }
        byte[] reply = known.clone();
        System.arraycopy(query, 0, reply, 0, ID_BYTES);
        return Optional.of(reply);
    }

    /**
     * Caches a reply from the zone last passed to {@link #get}. A reply with several answers is skipped, because those
     * rotate.
     */
    void put(byte[] query, byte[] reply) {
        if (Math.max(query.length, reply.length) > MAX_MESSAGE_BYTES || !isFixed(ByteBuffer.wrap(reply))) {
            return;
        }
        if (byQuery.size() == MAX_ENTRIES) {
            byQuery.clear();
        }
        byQuery.put(withoutId(query), reply);
    }

    private static boolean isFixed(ByteBuffer reply) {
        return Short.toUnsignedInt(reply.getShort(ANSWER_COUNT)) <= 1;
    }

    private static ByteBuffer withoutId(byte[] query) {
        return ByteBuffer.wrap(query, ID_BYTES, query.length - ID_BYTES);
    }
}
