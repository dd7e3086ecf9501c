package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.tables.Ruleset;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads how many packets each default deny has dropped. It changes nothing, and any thread may call it. */
public final class DropCounters implements AutoCloseable {
    private static final int ELEMENT_KEY = 1;
    private static final int ELEMENT_EXPRESSION = 7;
    private static final int KEY_VALUE = 1;
    private static final int EXPRESSION_DATA = 2;
    private static final int COUNTER_PACKETS = 2;

    private final NftablesReader reader = new NftablesReader();

    /**
     * Returns the drops since each default deny was added. Those of an address's deny rules are under the same key.
     *
     * @throws ActuatorException if nftables cannot be read
     */
    public synchronized Map<DefaultDeny, Long> read() {
        TableName table = TableName.of(Ruleset.Table.INET);
        return reader.consistently(() -> {
            Map<DefaultDeny, Long> drops = new HashMap<>();
            if (reader.table(table).isPresent()) {
                for (Direction direction : Direction.values()) {
                    Stream.of("_guards4", "_guards6", "_denying4", "_denying6")
                            .map(suffix -> direction + suffix)
                            .filter(set -> reader.set(table, set).isPresent())
                            .flatMap(set -> reader.elements(table, set).stream())
                            .map(Attributes::decode)
                            .forEach(element -> element.nested(ELEMENT_KEY)
                                    .bytes(KEY_VALUE)
                                    .ifPresent(address -> drops.merge(
                                            new DefaultDeny(direction, IpAddress.of(address)),
                                            packetsOf(element),
                                            Long::sum)));
                }
            }
            return Optional.of(drops);
        });
    }

    private static long packetsOf(Attributes element) {
        return element.nested(ELEMENT_EXPRESSION)
                .nested(EXPRESSION_DATA)
                .bytes(COUNTER_PACKETS, Long.BYTES)
                .map(bytes -> ByteBuffer.wrap(bytes).getLong())
                .orElse(0L);
    }

    @Override
    public synchronized void close() {
        reader.close();
    }
}
