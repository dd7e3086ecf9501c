package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.MalformedMessageException;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Reads nftables over netlink, in the network namespace of the thread that created it. Only one thread at a time may
 * use it.
 */
public final class NftablesReader implements AutoCloseable {
    /** The size of struct nfgenmsg, which starts every message. */
    static final int HEADER = 4;

    /** The attribute that names the table, in a message about the table or any object in it. */
    static final int TABLE = 1;

    static final int CHAIN_NAME = 3;
    static final int CHAIN_POLICY = 5;
    static final int ACCEPT = 1;
    static final int SET_NAME = 2;

    private static final int SUBSYSTEM = 10 << 8;
    private static final int GET_TABLE = 1;
    private static final int GET_CHAIN = 4;
    private static final int GET_RULE = 7;
    private static final int GET_SET = 10;
    private static final int GET_ELEMENTS = 13;
    private static final int GET_GENERATION = 16;
    private static final int GENERATION_ID = 1;
    static final int ELEMENTS_SET = 2;
    static final int ELEMENTS_LIST = 3;
    static final int LIST_ITEM = 1;
    private static final int ATTEMPTS = 50;

    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);

    /** Writes use this socket too, because closing a netfilter socket after a transaction waits for the kernel's clean-up. */
    NetlinkSocket socket() {
        return socket;
    }

    public boolean hasChain(TableName table, String chain) {
        return get(request(table, GET_CHAIN, Attributes.builder().string(CHAIN_NAME, chain)))
                .isPresent();
    }

    /** Returns whether the chain is a base chain that has no rules and whose policy is to accept. */
    public boolean acceptsEverything(TableName table, String chain) {
        return get(request(table, GET_CHAIN, Attributes.builder().string(CHAIN_NAME, chain)))
                        .flatMap(found -> found.be32(CHAIN_POLICY))
                        .equals(Optional.of(ACCEPT))
                && rules(table, chain).isEmpty();
    }

    /** Returns the chain's rules in the order in which they run. */
    public List<Rule> rules(TableName table, String chain) {
        return dump(table, GET_RULE, Attributes.builder().string(Rule.CHAIN, chain)).stream()
                .map(Rule::decode)
                .toList();
    }

    /** Returns the undecoded attributes of each rule in the table. */
    List<ByteBuffer> rules(TableName table) {
        return dump(table, GET_RULE, Attributes.builder()).stream()
                .map(rule -> ByteBuffer.wrap(rule.encode()))
                .toList();
    }

    Optional<Attributes> table(TableName table) {
        return get(request(table, GET_TABLE, Attributes.builder()));
    }

    List<Attributes> chains(TableName table) {
        return dump(table, GET_CHAIN, Attributes.builder());
    }

    List<Attributes> sets(TableName table) {
        return dump(table, GET_SET, Attributes.builder());
    }

    /** Returns the sets of all tables. */
    List<Attributes> allSets() {
        return socket.dump(
                Message.of(SUBSYSTEM | GET_SET, 0, new byte[HEADER], Attributes.NONE),
                reply -> Optional.of(reply.attributes(HEADER)));
    }

    /** Returns the undecoded attributes of each element in the set. */
    List<ByteBuffer> elements(TableName table, String set) {
        List<ByteBuffer> elements = new ArrayList<>();
        forEachElement(table, set, elements::add);
        return elements;
    }

    /** A transaction does not restart the dump. Call it within {@link #consistently} if that matters. */
    void forEachElement(TableName table, String set, Consumer<ByteBuffer> action) {
        socket.dumpDespiteChanges(
                request(table, GET_ELEMENTS, Attributes.builder().string(ELEMENTS_SET, set)),
                part -> part.attributes(HEADER)
                        .bytes(ELEMENTS_LIST)
                        .ifPresent(list -> items(list).forEach(action)));
    }

    Optional<Attributes> set(TableName table, String set) {
        return get(request(table, GET_SET, Attributes.builder().string(SET_NAME, set)));
    }

    /** Returns the element with this key or, in an interval set, the element that contains the key. */
    Optional<Attributes> element(TableName table, String set, Attributes key) {
        Attributes list = Attributes.builder().nested(LIST_ITEM, key).build();
        return get(request(
                        table,
                        GET_ELEMENTS,
                        Attributes.builder().string(ELEMENTS_SET, set).nested(ELEMENTS_LIST, list)))
                .map(reply -> reply.nested(ELEMENTS_LIST).nested(LIST_ITEM));
    }

    /** Returns the ruleset's generation, which every committed transaction increments. */
    public int generation() {
        return get(Message.of(SUBSYSTEM | GET_GENERATION, 0, new byte[HEADER], Attributes.NONE))
                .flatMap(reply -> reply.be32(GENERATION_ID))
                .orElseThrow(() -> new MalformedMessageException("the reply has no nftables generation"));
    }

    /**
     * Repeats a read until it is complete and no transaction ran during it. An empty result means incomplete. The transactions
     * of {@link NameGrants} do not count, because a busy resolver would never let a read finish.
     */
    <T> T consistently(Supplier<Optional<T>> reading) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            int grantsBefore = NameGrants.finishedCommits();
            int generation = generation();
            try {
                Optional<T> result = reading.get();
                if (result.isPresent() && generation() - generation <= NameGrants.startedCommits() - grantsBefore) {
                    return result.get();
                }
            } catch (ActuatorException failure) {
                if (generation() == generation) {
                    throw failure;
                }
            }
        }
        throw new ActuatorException(
                "nftables changed during each of " + ATTEMPTS + " readings",
                "if the error persists, find the program that keeps changing nftables");
    }

    /** Splits a netlink list, whose items are attributes of one type. */
    static List<ByteBuffer> items(byte[] list) {
        ByteBuffer bytes = ByteBuffer.wrap(list).order(ByteOrder.nativeOrder());
        List<ByteBuffer> items = new ArrayList<>();
        for (int at = 0; at < list.length; ) {
            int left = list.length - at;
            int length = left < Integer.BYTES ? 0 : Short.toUnsignedInt(bytes.getShort(at));
            if (length < Integer.BYTES || length > left) {
                throw new MalformedMessageException(
                        "a list item claims " + length + " bytes, but " + left + " are left");
            }
            items.add(bytes.slice(at + Integer.BYTES, length - Integer.BYTES));
            at += (length + 3) & ~3;
        }
        return items;
    }

    private Optional<Attributes> get(Message request) {
        return socket.find(request).map(reply -> reply.attributes(HEADER));
    }

    /** Filters the replies by table, because the kernel does not do that for every kind of dump. */
    private List<Attributes> dump(TableName table, int type, Attributes.Builder filter) {
        return socket.dump(
                request(table, type, filter),
                reply -> Optional.of(reply.attributes(HEADER))
                        .filter(found -> found.string(TABLE).equals(Optional.of(table.name()))));
    }

    private static Message request(TableName table, int type, Attributes.Builder attributes) {
        return request(table, type, 0, attributes);
    }

    static Message request(TableName table, int type, int flags, Attributes.Builder attributes) {
        return Message.of(
                SUBSYSTEM | type,
                flags,
                new byte[] {table.familyNumber(), 0, 0, 0},
                attributes.string(TABLE, table.name()).build());
    }

    @Override
    public void close() {
        socket.close();
    }
}
