package dev.netmoor.actuators.nftables;

import com.google.common.collect.Maps;
import dev.netmoor.actuators.netlink.Attributes;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Caches the decoded items of the last read, because decoding costs many times as much as fetching. */
final class DecodeCache<T> {
    private final Function<Attributes, T> decoder;
    private Map<ByteBuffer, T> known = Map.of();

    DecodeCache(Function<Attributes, T> decoder) {
        this.decoder = decoder;
    }

    /** Decodes the distinct items in order, and evicts all others from the cache. */
    Collection<T> of(List<ByteBuffer> items) {
        Map<ByteBuffer, T> present = Maps.newLinkedHashMapWithExpectedSize(items.size());
        for (ByteBuffer item : items) {
            T decoded = known.get(item);
            present.put(item, decoded == null ? decoder.apply(Attributes.decode(item)) : decoded);
        }
        known = present;
        return present.values();
    }
}
