package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import java.util.List;
import java.util.stream.Collectors;

/**
 * One element of a set or map. Each field of its key and value has a {@link FieldType}.
 *
 * @param value empty for an element of a set
 * @param comment empty unless the resource has a text that no field can hold
 */
record Element(String set, List<Object> key, List<Object> value, String comment) {
    Element(String set, List<Object> key, List<Object> value) {
        this(set, key, value, "");
    }

    Element {
        key = List.copyOf(Lists.transform(key, Element::normalize));
    }

    /** Normalises a field, because the kernel stores an equal range, block and single address in the same way. */
    static Object normalize(Object field) {
        if (field instanceof AddressRange range) {
            return range.asBlock().map(Element::normalize).orElse(range);
        }
        return field instanceof Cidr block && block.isOneAddress() ? block.network() : field;
    }

    /** Converts an address field of any form to a range. */
    static AddressRange rangeOf(Object field) {
        if (field instanceof IpAddress address) {
            return new AddressRange(address, address);
        }
        if (field instanceof Cidr block) {
            return AddressRange.of(block);
        }
        checkArgument(field instanceof AddressRange, "the field holds no addresses");
        return (AddressRange) field;
    }

    static Element of(String set, Object... key) {
        return new Element(set, List.of(key), List.of());
    }

    <T> T key(int index, Class<T> type) {
        return field(key, index, type);
    }

    IpAddress address(int index) {
        return key(index, IpAddress.class);
    }

    Cidr block(int index) {
        return key(index, Object.class) instanceof Cidr block ? block : Cidr.of(address(index));
    }

    AddressRange range(int index) {
        return rangeOf(key(index, Object.class));
    }

    String device(int index) {
        return key(index, String.class);
    }

    /** Returns the protocols and ports in the key. */
    Traffic traffic() {
        return key(Iterables.indexOf(key, Traffic.class::isInstance), Traffic.class);
    }

    Ports ports() {
        return new Ports(
                Protocol.withNumber(traffic().firstProtocol())
                        .orElseThrow(() -> new IllegalArgumentException("the element's protocol has no ports")),
                traffic().ports());
    }

    <T> T value(int index, Class<T> type) {
        return field(value, index, type);
    }

    private static <T> T field(List<Object> fields, int index, Class<T> type) {
        checkArgument(
                index >= 0 && index < fields.size() && type.isInstance(fields.get(index)),
                "the element has no such field");
        return type.cast(fields.get(index));
    }

    /** Returns the element as nft's {@code delete element} takes it. */
    String keyText() {
        return text(key);
    }

    /** Returns the element as nft's {@code add element} takes it. */
    String text() {
        return text(key)
                + (comment.isEmpty() ? "" : " comment \"" + comment + '"')
                + (value.isEmpty() ? "" : " : " + text(value));
    }

    private static String text(List<Object> fields) {
        return fields.stream().map(FieldType::text).collect(Collectors.joining(" . "));
    }
}
