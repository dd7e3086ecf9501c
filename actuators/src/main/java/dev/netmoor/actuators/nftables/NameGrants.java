package dev.netmoor.actuators.nftables;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Longs;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.firewall.NameGrant;
import dev.netmoor.model.resource.firewall.NameRule;
import dev.netmoor.model.resource.tables.Ruleset;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes the {@link NameGrant}s of the daemon's own namespace over netlink. It shares nothing with the loop's writer, so a
 * DNS answer never waits for a pass. Only one thread at a time may use it.
 */
public final class NameGrants implements AutoCloseable {
    static final String SET_PREFIX = "granted_";

    private static final TableName TABLE = TableName.of(Ruleset.Table.INET);
    private static final int SET_KEY_TYPE = 4;
    private static final int KEY = 1;
    private static final int TIMEOUT = 4;
    private static final int EXPIRATION = 5;
    private static final int USERDATA = 6;
    private static final int KEY_END = 10;
    private static final int VALUE = 1;

    /** The kernel limits an element's user data to 256 bytes. */
    private static final int LONGEST_COMMENT = 240;

    private static final AtomicInteger STARTED = new AtomicInteger();
    private static final AtomicInteger FINISHED = new AtomicInteger();

    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);
    private final NftablesReader reader = new NftablesReader();

    static int startedCommits() {
        return STARTED.get();
    }

    static int finishedCommits() {
        return FINISHED.get();
    }

    /** Returns each grant with the time that it has left. */
    public Map<NameGrant, Duration> read() {
        return readFrom(reader);
    }

    /** Returns whether the kernel has the sets that hold grants. */
    public boolean exists() {
        return reader.set(TABLE, SET_PREFIX + "ports4").isPresent();
    }

    public Set<NameRule> readRules() {
        TableReader table = new TableReader(reader, Ruleset.Table.INET);
        return Stream.of("4", "6")
                .flatMap(version -> table.elementsOf(ListAndNameCodecs.NAME_RULE_SETS + version).stream())
                .map(NameRule.class::cast)
                .collect(Collectors.toSet());
    }

    static Map<NameGrant, Duration> readFrom(NftablesReader reader) {
        Map<NameGrant, Duration> grants = new LinkedHashMap<>();
        for (String name : List.of("ports4", "ranges4", "ports6", "ranges6")) {
            reader.set(TABLE, SET_PREFIX + name)
                    .flatMap(set -> set.be32(SET_KEY_TYPE))
                    .ifPresent(type -> reader.forEachElement(
                            TABLE, SET_PREFIX + name, item -> decode(type, Attributes.decode(item), grants)));
        }
        return grants;
    }

    private static void decode(int keyType, Attributes element, Map<NameGrant, Duration> grants) {
        byte[] first = element.nested(KEY).bytes(VALUE).orElse(new byte[0]);
        byte[] last = element.nested(KEY_END).bytes(VALUE).orElse(first);
        List<String> comment = Splitter.on(' ')
                .limit(2)
                .splitToList(
                        element.bytes(USERDATA).flatMap(UserData::commentIn).orElse(""));
        try {
            Element key = new Element(SET_PREFIX, FieldType.read(keyType, first, last), List.of());
            grants.put(
                    new NameGrant(
                            key.address(0),
                            key.address(1),
                            key.traffic(),
                            comment.get(0),
                            comment.size() > 1 ? comment.get(1) : ""),
                    Duration.ofMillis(element.bytes(EXPIRATION, Long.BYTES)
                            .map(Longs::fromByteArray)
                            .orElse(0L)));
        } catch (IllegalArgumentException notAGrant) {
            // Root has added a whole block by hand. It is no grant of a name, so the resolver has no use for it.
        }
    }

    /**
     * Removes and adds grants in one transaction. A grant that is added again gets its new lifetime.
     *
     * @throws ActuatorException if the kernel refuses, in which case nothing has changed
     */
    public void write(Collection<NameGrant> removed, Map<NameGrant, Duration> added) {
        List<Message> batch = new ArrayList<>();
        // Deleting an element that has expired fails, and before Linux 6.12 adding one that exists keeps its old
        // lifetime.
        // So each element is first added, and then deleted.
        for (NameGrant grant : Iterables.concat(removed, added.keySet())) {
            batch.add(message(ElementBatch.NEW_ELEMENTS, grant, keyOf(grant)));
            batch.add(message(ElementBatch.DELETE_ELEMENTS, grant, keyOf(grant)));
        }
        added.forEach((grant, lifetime) -> {
            String comment = grant.container() + " " + grant.name();
            batch.add(message(
                    ElementBatch.NEW_ELEMENTS,
                    grant,
                    keyOf(grant)
                            .bytes(TIMEOUT, Longs.toByteArray(Math.max(1, lifetime.toMillis())))
                            .bytes(
                                    USERDATA,
                                    UserData.ofComment(
                                            comment.length() > LONGEST_COMMENT ? grant.container() : comment))));
        });
        if (batch.isEmpty()) {
            return;
        }
        STARTED.incrementAndGet();
        try {
            socket.requestBatch(Nftables.NFNL_SUBSYS_NFTABLES, batch);
        } finally {
            FINISHED.incrementAndGet();
        }
    }

    private static Message message(int type, NameGrant grant, Attributes.Builder element) {
        String set = SET_PREFIX + (isRange(grant) ? "ranges" : "ports") + Codecs.version(grant.address());
        return ElementBatch.message(type, TABLE, set, List.of(element.build()));
    }

    private static boolean isRange(NameGrant grant) {
        return grant.traffic().first() != grant.traffic().last();
    }

    private static Attributes.Builder keyOf(NameGrant grant) {
        Traffic traffic = grant.traffic();
        Attributes.Builder element = Attributes.builder()
                .nested(
                        KEY,
                        value(grant, traffic.firstProtocol(), traffic.ports().first()));
        return isRange(grant)
                ? element.nested(
                        KEY_END,
                        value(grant, traffic.lastProtocol(), traffic.ports().last()))
                : element;
    }

    /** Each field of a concatenation is padded to four bytes. */
    private static Attributes value(NameGrant grant, int protocol, int port) {
        byte[] traffic = {(byte) protocol, 0, 0, 0, (byte) (port >> 8), (byte) port, 0, 0};
        return Attributes.builder()
                .bytes(VALUE, Bytes.concat(grant.address().bytes(), grant.peer().bytes(), traffic))
                .build();
    }

    @Override
    public void close() {
        socket.close();
        reader.close();
    }
}
