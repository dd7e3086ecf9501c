package dev.netmoor.actuators.netlink;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Bytes;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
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

    private final ByteBuffer encoded;

    private Attributes(ByteBuffer bytes) {
        encoded = bytes.slice().order(ByteOrder.nativeOrder());
        for (int at = 0; at < encoded.limit(); ) {
            int left = encoded.limit() - at;
            int length = left < HEADER ? 0 : lengthAt(at);
            if (length < HEADER || length > left) {
                throw new MalformedMessageException(
                        "an attribute claims " + length + " bytes, but " + left + " are left");
            }
            at += aligned(length);
        }
    }

    /** Reads the buffer's remaining bytes, which must not change afterwards. */
    public static Attributes decode(ByteBuffer bytes) {
        return new Attributes(bytes);
    }

    public static Builder builder() {
        return new Builder();
    }

    public byte[] encode() {
        return copy(encoded);
    }

    public List<Integer> types() {
        return starts().mapToObj(this::typeAt).toList();
    }

    public boolean has(int type) {
        return value(type).isPresent();
    }

    public Optional<byte[]> bytes(int type) {
        return value(type).map(Attributes::copy);
    }

    public Optional<byte[]> bytes(int type, int size) {
        return sized(type, size).map(Attributes::copy);
    }

    public Optional<Integer> u8(int type) {
        return sized(type, 1).map(value -> Byte.toUnsignedInt(value.get()));
    }

    public Optional<Integer> u16(int type) {
        return sized(type, 2).map(value -> Short.toUnsignedInt(value.getShort()));
    }

    public Optional<Integer> u32(int type) {
        return sized(type, 4).map(ByteBuffer::getInt);
    }

    public Optional<Integer> be16(int type) {
        return sized(type, 2)
                .map(value ->
                        Short.toUnsignedInt(value.order(ByteOrder.BIG_ENDIAN).getShort()));
    }

    public Optional<Integer> be32(int type) {
        return sized(type, 4).map(value -> value.order(ByteOrder.BIG_ENDIAN).getInt());
    }

    public Optional<String> string(int type) {
        return bytes(type).map(bytes -> {
            int end = Bytes.indexOf(bytes, (byte) 0);
            return new String(bytes, 0, end < 0 ? bytes.length : end, UTF_8);
        });
    }

    public Optional<IpAddress> address(int type, Family family) {
        return bytes(type, family.bits() / Byte.SIZE).map(IpAddress::of);
    }

    /** Returns the attributes nested under this type, or an empty list if the type is absent. */
    public Attributes nested(int type) {
        return value(type).map(Attributes::new).orElse(NONE);
    }

    /** Returns the nested attributes of each item, for a list in which the item types have no meaning. */
    public List<Attributes> items() {
        return starts().mapToObj(at -> new Attributes(valueAt(at))).toList();
    }

    private Optional<ByteBuffer> sized(int type, int size) {
        Optional<ByteBuffer> found = value(type);
        if (found.isPresent() && found.get().remaining() != size) {
            throw new MalformedMessageException(
                    "attribute " + type + " has " + found.get().remaining() + " bytes, not " + size);
        }
        return found;
    }

    private Optional<ByteBuffer> value(int type) {
        for (int at = 0; at < encoded.limit(); at = after(at)) {
            if (typeAt(at) == type) {
                return Optional.of(valueAt(at));
            }
        }
        return Optional.empty();
    }

    private IntStream starts() {
        return IntStream.iterate(0, at -> at < encoded.limit(), this::after);
    }

    private int after(int at) {
        return at + aligned(lengthAt(at));
    }

    private int lengthAt(int at) {
        return Short.toUnsignedInt(encoded.getShort(at));
    }

    private int typeAt(int at) {
        return encoded.getShort(at + 2) & TYPE_MASK;
    }

    private ByteBuffer valueAt(int at) {
        return encoded.slice(at + HEADER, lengthAt(at) - HEADER).order(ByteOrder.nativeOrder());
    }

    private static byte[] copy(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        return bytes;
    }

    static int aligned(int length) {
        return (length + 3) & ~3;
    }

    /** Appends attributes in order. */
    public static final class Builder {
        private ByteBuffer out = Syscalls.struct(32);

        private Builder() {}

        public Builder bytes(int type, byte[] value) {
            int length = HEADER + value.length;
            checkArgument(length <= 0xffff, "an attribute of %s bytes is too long", length);
            int next = out.position() + aligned(length);
            if (next > out.capacity()) {
                out = Syscalls.struct(2 * next).put(out.flip());
            }
            out.putShort((short) length).putShort((short) type).put(value).position(next);
            return this;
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
            return bytes(type | NESTED, value.encode());
        }

        public Attributes build() {
            return new Attributes(out.slice(0, out.position()));
        }
    }
}
