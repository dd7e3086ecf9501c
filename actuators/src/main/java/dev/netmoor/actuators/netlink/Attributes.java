package dev.netmoor.actuators.netlink;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An immutable list of netlink attributes. Types are looked up without their flag bits. Numbers are in the host's byte
 * order, except in the methods whose names start with "be". Reading a value of the wrong size throws
 * {@link MalformedMessageException}.
 */
public final class Attributes {
    public static final Attributes NONE = builder().build();

    private static final int HEADER = 4;
    private static final int NESTED = 0x8000;
    private static final int TYPE_MASK = 0x3fff;

    private static final int ABSENT = -1;
    private static final boolean LITTLE_ENDIAN = ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN;
    private static final int LOW_BYTE = LITTLE_ENDIAN ? 0 : 1;
    private static final int HIGH_BYTE = 1 - LOW_BYTE;

    /** An array is read directly, because C1 does not remove a ByteBuffer's checks. */
    private final byte[] bytes;

    private final int start;
    private final int end;

    private Attributes(byte[] bytes, int start, int end) {
        this.bytes = bytes;
        this.start = start;
        this.end = end;
        for (int at = start; at < end; ) {
            int left = end - at;
            int length = left < HEADER ? 0 : lengthAt(at);
            if (length < HEADER || length > left) {
                throw new MalformedMessageException(
                        "an attribute claims " + length + " bytes, but " + left + " are left");
            }
            at += aligned(length);
        }
    }

    /** Reads the remaining bytes of a heap buffer, which must not change afterwards. */
    public static Attributes decode(ByteBuffer buffer) {
        return new Attributes(
                buffer.array(), buffer.arrayOffset() + buffer.position(), buffer.arrayOffset() + buffer.limit());
    }

    public static Builder builder() {
        return new Builder();
    }

    public byte[] encode() {
        return Arrays.copyOfRange(bytes, start, end);
    }

    public List<Integer> types() {
        return starts().mapToObj(this::typeAt).toList();
    }

    public boolean has(int type) {
        return find(type) != ABSENT;
    }

    public Optional<byte[]> bytes(int type) {
        return valueAt(find(type));
    }

    public Optional<byte[]> bytes(int type, int size) {
        return valueAt(find(type, size));
    }

    public Optional<Integer> u8(int type) {
        return number(type, 1, LITTLE_ENDIAN);
    }

    public Optional<Integer> u16(int type) {
        return number(type, 2, LITTLE_ENDIAN);
    }

    public Optional<Integer> u32(int type) {
        return number(type, 4, LITTLE_ENDIAN);
    }

    public Optional<Integer> be16(int type) {
        return number(type, 2, false);
    }

    public Optional<Integer> be32(int type) {
        return number(type, 4, false);
    }

    public Optional<String> string(int type) {
        int at = find(type);
        if (at == ABSENT) {
            return Optional.empty();
        }
        int size = 0;
        while (HEADER + size < lengthAt(at) && bytes[at + HEADER + size] != 0) {
            size++;
        }
        return Optional.of(new String(bytes, at + HEADER, size, UTF_8));
    }

    public Optional<IpAddress> address(int type, Family family) {
        return bytes(type, family.bits() / Byte.SIZE).map(IpAddress::of);
    }

    /** Returns the attributes nested under this type, or an empty list if the type is absent. */
    public Attributes nested(int type) {
        int at = find(type);
        return at == ABSENT ? NONE : nestedAt(at);
    }

    /** Returns the nested attributes of each item, for a list in which the item types have no meaning. */
    public List<Attributes> items() {
        return starts().mapToObj(this::nestedAt).toList();
    }

    private Optional<Integer> number(int type, int size, boolean littleEndian) {
        int at = find(type, size);
        if (at == ABSENT) {
            return Optional.empty();
        }
        int number = 0;
        for (int index = 0; index < size; index++) {
            number = (number << Byte.SIZE) | (bytes[at + HEADER + (littleEndian ? size - 1 - index : index)] & 0xff);
        }
        return Optional.of(number);
    }

    private int find(int type, int size) {
        int at = find(type);
        if (at != ABSENT && lengthAt(at) - HEADER != size) {
            throw new MalformedMessageException(
                    "attribute " + type + " has " + (lengthAt(at) - HEADER) + " bytes, not " + size);
        }
        return at;
    }

    private int find(int type) {
        for (int at = start; at < end; at = after(at)) {
            if (typeAt(at) == type) {
                return at;
            }
        }
        return ABSENT;
    }

    private IntStream starts() {
        return IntStream.iterate(start, at -> at < end, this::after);
    }

    private int after(int at) {
        return at + aligned(lengthAt(at));
    }

    private int lengthAt(int at) {
        return u16At(at);
    }

    private int u16At(int at) {
        return (bytes[at + LOW_BYTE] & 0xff) | (bytes[at + HIGH_BYTE] & 0xff) << Byte.SIZE;
    }

    private int typeAt(int at) {
        return u16At(at + 2) & TYPE_MASK;
    }

    private Optional<byte[]> valueAt(int at) {
        return at == ABSENT ? Optional.empty() : Optional.of(Arrays.copyOfRange(bytes, at + HEADER, at + lengthAt(at)));
    }

    private Attributes nestedAt(int at) {
        return new Attributes(bytes, at + HEADER, at + lengthAt(at));
    }

    static int aligned(int length) {
        return (length + 3) & ~3;
    }

    /** Appends attributes in order. */
    public static final class Builder {
        private byte[] out = new byte[32];
        private int size;

        private Builder() {}

        public Builder bytes(int type, byte[] value) {
            return append(type, value, 0, value.length);
        }

        private Builder append(int type, byte[] source, int from, int to) {
            int length = HEADER + to - from;
            checkArgument(length <= 0xffff, "an attribute of %s bytes is too long", length);
            int next = size + aligned(length);
            if (next > out.length) {
                out = Arrays.copyOf(out, 2 * next);
            }
            putU16(size, length);
            putU16(size + 2, type);
            System.arraycopy(source, from, out, size + HEADER, to - from);
            size = next;
            return this;
        }

        private void putU16(int at, int value) {
            out[at + LOW_BYTE] = (byte) value;
            out[at + HIGH_BYTE] = (byte) (value >> Byte.SIZE);
        }

        public Builder u8(int type, int value) {
            return bytes(type, new byte[] {(byte) value});
        }

        public Builder u16(int type, int value) {
            return bytes(type, Syscalls.struct(2).putShort((short) value).array());
        }

        public Builder u32(int type, int value) {
            return bytes(type, Syscalls.struct(4).putInt(value).array());
        }

        public Builder be16(int type, int value) {
            return bytes(type, ByteBuffer.allocate(2).putShort((short) value).array());
        }

        public Builder be32(int type, int value) {
            return bytes(type, ByteBuffer.allocate(4).putInt(value).array());
        }

        public Builder string(int type, String value) {
            return bytes(type, Syscalls.cString(value));
        }

        public Builder address(int type, IpAddress value) {
            return bytes(type, value.bytes());
        }

        public Builder nested(int type, Attributes value) {
            return append(type | NESTED, value.bytes, value.start, value.end);
        }

        public Attributes build() {
            return new Attributes(out, 0, size);
        }
    }
}
