package dev.netmoor.actuators.nftables;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Shorts;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.text.Text;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/** The nft data types that netmoor's elements use, with their kernel encoding and their nft syntax. */
enum FieldType {
    /** The field is a {@link Family}. */
    NF_PROTO(2, 1),
    /** The field is a range of buckets, held as a {@link PortRange}. */
    INTEGER(4, 4),
    /** The field is an {@link IpAddress}, a {@link Cidr} or an {@link AddressRange}. */
    IPV4_ADDR(7, 4),
    /** The field has the same forms as {@link #IPV4_ADDR}. */
    IPV6_ADDR(8, 16),
    /** The field is a {@link Mac}. */
    ETHER_ADDR(9, 6),
    /** The field and the ports that always follow it form one {@link Traffic}. */
    INET_PROTO(12, 1),
    /** The field is a {@link PortRange}. */
    INET_SERVICE(13, 2),
    /** The field is a device name, held as a String. */
    IFNAME(41, 16);

    private static final FieldType[] ALL = values();
    private static final int BITS_PER_TYPE = 6;
    private static final int REGISTER_SIZE = 4;
    private static final int NFPROTO_IPV4 = 2;
    private static final int NFPROTO_IPV6 = 10;

    /** nft cannot escape a quote, and treats a star as a wildcard. */
    private static final Pattern QUOTABLE_NAME = Pattern.compile("[^\\x00-\\x20\\x7f\"\\\\*\\x{fffd}]+");

    private final int number;
    private final int size;

    FieldType(int number, int size) {
        this.number = number;
        this.size = size;
    }

    /**
     * Decodes a key or a value. For an element that is not an interval, {@code first} equals {@code last}.
     *
     * @param type the set's key or data type, which packs the type numbers of its fields
     * @throws IllegalArgumentException if netmoor could not have written the bytes
     */
    static List<Object> read(int type, byte[] first, byte[] last) {
        List<Object> fields = new ArrayList<>();
        int offset = 0;
        for (FieldType field : unpack(type)) {
            int end = offset + field.size;
            checkArgument(end <= first.length && end <= last.length, "the key or value is shorter than its type");
            Object value = field.read(Arrays.copyOfRange(first, offset, end), Arrays.copyOfRange(last, offset, end));
            int previous = fields.size() - 1;
            if (field == INET_SERVICE
                    && value instanceof PortRange ports
                    && previous >= 0
                    && fields.get(previous) instanceof Traffic protocols) {
                fields.set(previous, Traffic.of(protocols.firstProtocol(), protocols.lastProtocol(), ports));
            } else {
                fields.add(value);
            }
            offset += field.paddedSize();
        }
        return fields;
    }

    /** Encodes a key as the kernel stores it. For an interval, it encodes the start. */
    static byte[] startOf(int type, List<Object> fields) {
        return encode(type, fields, FieldType::startOf);
    }

    /** Encodes the end of an interval. It equals the start if no field is a range. */
    static byte[] endOf(int type, List<Object> fields) {
        return encode(type, fields, FieldType::endOf);
    }

    private static byte[] encode(int type, List<Object> fields, BiFunction<FieldType, Object, byte[]> bound) {
        List<Object> values = new ArrayList<>();
        for (Object field : fields) {
            values.add(field);
            if (field instanceof Traffic traffic) {
                values.add(traffic.ports());
            }
        }
        List<FieldType> types = unpack(type);
        checkArgument(values.size() >= types.size(), "the key or value is shorter than its type");
        int length = 0;
        for (FieldType field : types) {
            length += types.size() == 1 ? field.size : field.paddedSize();
        }
        byte[] key = new byte[length];
        for (int index = 0, offset = 0;
                index < types.size();
                offset += types.get(index++).paddedSize()) {
            byte[] bytes = bound.apply(types.get(index), values.get(index));
            System.arraycopy(bytes, 0, key, offset, Math.min(bytes.length, types.get(index).size));
        }
        return key;
    }

    static boolean isInterval(Object field) {
        return field instanceof AddressRange
                || field instanceof Cidr
                || (field instanceof PortRange ports && ports.size() > 1)
                || (field instanceof Traffic traffic && traffic.first() != traffic.last());
    }

    /** Returns false for a device name that nft could not list or that netmoor could not read back. */
    static boolean isWritable(Object field) {
        return !(field instanceof String name) || isQuotable(name);
    }

    private byte[] endOf(Object value) {
        return switch (this) {
            case IPV4_ADDR, IPV6_ADDR -> Element.rangeOf(value).last().bytes();
            case INET_PROTO -> new byte[] {(byte) ((Traffic) value).lastProtocol()};
            case INET_SERVICE -> Shorts.toByteArray((short) ((PortRange) value).last());
            case INTEGER -> Ints.toByteArray(((PortRange) value).last());
            case NF_PROTO, ETHER_ADDR, IFNAME -> startOf(value);
        };
    }

    private byte[] startOf(Object value) {
        return switch (this) {
            case NF_PROTO -> new byte[] {(byte) (value == Family.IPV4 ? NFPROTO_IPV4 : NFPROTO_IPV6)};
            case IPV4_ADDR, IPV6_ADDR -> Element.rangeOf(value).first().bytes();
            case ETHER_ADDR -> ((Mac) value).bytes();
            case INET_PROTO -> new byte[] {(byte) ((Traffic) value).firstProtocol()};
            case INET_SERVICE -> Shorts.toByteArray((short) ((PortRange) value).first());
            case IFNAME -> ((String) value).getBytes(UTF_8);
            case INTEGER -> Ints.toByteArray(((PortRange) value).first());
        };
    }

    /** Returns the size of the field in a concatenation, where it is padded to whole registers. */
    private int paddedSize() {
        return (size + REGISTER_SIZE - 1) / REGISTER_SIZE * REGISTER_SIZE;
    }

    private static List<FieldType> unpack(int type) {
        List<FieldType> types = new ArrayList<>();
        for (int rest = type; rest != 0; rest >>>= BITS_PER_TYPE) {
            types.add(0, withNumber(rest & ((1 << BITS_PER_TYPE) - 1)));
        }
        return types;
    }

    private static FieldType withNumber(int number) {
        for (FieldType type : ALL) {
            if (type.number == number) {
                return type;
            }
        }
        throw new IllegalArgumentException("the data type " + number + " is unknown");
    }

    private Object read(byte[] first, byte[] last) {
        boolean single = Arrays.equals(first, last);
        checkArgument(
                single || (this != IFNAME && this != NF_PROTO && this != ETHER_ADDR),
                "a field of type %s cannot be an interval",
                this);
        return switch (this) {
            case NF_PROTO -> family(first[0]);
            case IPV4_ADDR, IPV6_ADDR -> Element.normalize(new AddressRange(IpAddress.of(first), IpAddress.of(last)));
            case ETHER_ADDR -> Mac.of(first);
            case INET_PROTO -> Traffic.ofProtocols(Byte.toUnsignedInt(first[0]), Byte.toUnsignedInt(last[0]));
            case INET_SERVICE -> new PortRange(port(first), port(last));
            case IFNAME -> name(first);
            case INTEGER ->
                new PortRange(
                        ByteBuffer.wrap(first).getInt(), ByteBuffer.wrap(last).getInt());
        };
    }

    private static Family family(byte number) {
        checkArgument(number == NFPROTO_IPV4 || number == NFPROTO_IPV6, "the family %s is unknown", number);
        return number == NFPROTO_IPV4 ? Family.IPV4 : Family.IPV6;
    }

    private static int port(byte[] bytes) {
        return Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
    }

    private static String name(byte[] bytes) {
        String name = CharMatcher.is('\0').trimTrailingFrom(new String(bytes, UTF_8));
        checkArgument(isQuotable(name), "nft cannot quote the device name");
        return name;
    }

    private static boolean isQuotable(String name) {
        return QUOTABLE_NAME.matcher(name).matches() && name.getBytes(UTF_8).length < IFNAME.size;
    }

    /** Returns a field in nft syntax. A protocol is written as a number, because a name would need /etc/protocols. */
    static String text(Object field) {
        if (field instanceof String name) {
            if (!isQuotable(name)) {
                throw new ActuatorException(
                        "nftables cannot name the device " + Text.quoted(name),
                        "give the device a name of at most 15 bytes, without a quote, backslash or star");
            }
            return '"' + name + '"';
        }
        if (field instanceof Traffic traffic) {
            return new PortRange(traffic.firstProtocol(), traffic.lastProtocol()) + " . " + traffic.ports();
        }
        if (field instanceof Family family) {
            return family == Family.IPV4 ? "ipv4" : "ipv6";
        }
        return field.toString();
    }
}
