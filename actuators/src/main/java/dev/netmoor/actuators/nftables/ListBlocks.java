package dev.netmoor.actuators.nftables;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.tables.Ruleset;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads and writes the blocks of an {@link AddressList}. They bypass the codecs, which keep objects for every element. */
final class ListBlocks {
    private static final Pattern SET = Pattern.compile("list_blocks[46]_([a-z0-9_-]+)");
    private static final int KEY = 1;
    private static final int VALUE = 1;
    private static final int ATTEMPTS = 20;

    /**
     * A list as the kernel holds it.
     *
     * @param valid false if it also has elements that netmoor could not have written
     */
    record Found(AddressList list, boolean valid) {}

    private ListBlocks() {}

    static String setOf(String list, Family family) {
        return "list_blocks" + (family == Family.IPV4 ? "4" : "6") + "_" + list;
    }

    /** Returns the name of the list whose blocks are in this set, if there is one. */
    static Optional<String> listIn(String set) {
        return Optional.of(SET.matcher(set)).filter(Matcher::matches).map(name -> name.group(1));
    }

    /** Returns the commands that add or delete these blocks. */
    static String commands(String verb, String list, List<Cidr> blocks) {
        StringBuilder text = new StringBuilder();
        for (Family family : Family.values()) {
            String elements = blocks.stream()
                    .filter(block -> block.family() == family)
                    .map(block -> block.network() + " . " + block.last())
                    .collect(Collectors.joining(", "));
            if (!elements.isEmpty()) {
                text.append(verb + " element " + TableName.of(Ruleset.Table.INET) + " " + setOf(list, family) + " { ")
                        .append(elements)
                        .append(" }\n");
            }
        }
        return text.toString();
    }

    /**
     * A long dump would seldom finish if every transaction in the namespace restarted it, so this one ignores them. One that
     * changes netmoor's table raises a notification, which causes another read.
     */
    static Found read(NftablesReader reader, TableName table, String list) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            List<Optional<Cidr>> elements = new ArrayList<>();
            for (Family family : Family.values()) {
                if (reader.set(table, setOf(list, family)).isPresent()) {
                    reader.forEachElement(table, setOf(list, family), item -> elements.add(decode(item, family)));
                }
            }
            List<Cidr> valid = elements.stream().flatMap(Optional::stream).toList();
            BlockSet blocks = BlockSet.of(valid);
            // A hash table that the kernel resizes during a dump yields some elements twice, and others not at all.
            if (blocks.size() == valid.size()) {
                return new Found(new AddressList(list, blocks), valid.size() == elements.size());
            }
        }
        throw new ActuatorException(
                "the list @" + list + " changed during each of " + ATTEMPTS + " readings",
                "if the error persists, find the program that keeps changing nftables");
    }

    private static Optional<Cidr> decode(ByteBuffer item, Family family) {
        byte[] key = Attributes.decode(item).nested(KEY).bytes(VALUE).orElse(new byte[0]);
        int size = family.bits() / Byte.SIZE;
        if (key.length != 2 * size) {
            return Optional.empty();
        }
        IpAddress first = IpAddress.of(Arrays.copyOf(key, size));
        IpAddress last = IpAddress.of(Arrays.copyOfRange(key, size, key.length));
        return first.compareTo(last) > 0 ? Optional.empty() : new AddressRange(first, last).asBlock();
    }
}
