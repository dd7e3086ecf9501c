package dev.netmoor.actuators.netlink;

import dev.netmoor.actuators.linux.Syscalls;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * One netlink message. Its payload is a protocol-specific fixed header followed by attributes.
 *
 * @param port in a notification, the port ID of the socket that caused it, or 0 if the kernel does not say
 */
public record Message(int type, int flags, int sequence, int port, ByteBuffer payload) {
    public static final int REPLACE = 0x100;
    public static final int EXCLUSIVE = 0x200;
    public static final int CREATE = 0x400;

    static final int HEADER = 16;

    /** Creates a request. The socket adds the REQUEST, ACK and DUMP flags. */
    public static Message of(int type, int flags, byte[] header, Attributes attributes) {
        byte[] encoded = attributes.encode();
        int start = Attributes.aligned(header.length);
        ByteBuffer payload = ByteBuffer.allocate(start + encoded.length);
        return new Message(type, flags, 0, 0, payload.put(0, header).put(start, encoded));
    }

    /**
     * Splits a datagram into messages, which share its bytes.
     *
     * @throws MalformedMessageException if it is cut short, or its lengths do not add up
     */
    public static List<Message> decode(byte[] datagram) {
        ByteBuffer bytes = ByteBuffer.wrap(datagram).order(ByteOrder.nativeOrder());
        List<Message> messages = new ArrayList<>();
        for (int at = 0; at < datagram.length; ) {
            int left = datagram.length - at;
            int length = left < HEADER ? 0 : bytes.getInt(at);
            if (length < HEADER || length > left) {
                throw new MalformedMessageException(
                        "its header claims " + length + " bytes, but " + left + " are left");
            }
            messages.add(new Message(
                    Short.toUnsignedInt(bytes.getShort(at + 4)),
                    Short.toUnsignedInt(bytes.getShort(at + 6)),
                    bytes.getInt(at + 8),
                    bytes.getInt(at + 12),
                    bytes.slice(at + HEADER, length - HEADER)));
            at += Attributes.aligned(length);
        }
        return messages;
    }

    public byte[] encode() {
        int length = HEADER + payload.remaining();
        return Syscalls.struct(Attributes.aligned(length))
                .putInt(length)
                .putShort((short) type)
                .putShort((short) flags)
                .putInt(sequence)
                .putInt(port)
                .put(payload.duplicate())
                .array();
    }

    /** Returns the fixed header, in the host's byte order. */
    public ByteBuffer header(int size) {
        if (size < 0 || payload.remaining() < size) {
            throw new MalformedMessageException("its payload has " + payload.remaining() + " bytes, not " + size);
        }
        return payload.slice(payload.position(), size).order(ByteOrder.nativeOrder());
    }

    /** Returns the attributes that follow a fixed header of this size. */
    public Attributes attributes(int headerSize) {
        int start = Math.min(Attributes.aligned(header(headerSize).limit()), payload.remaining());
        return Attributes.decode(payload.slice(payload.position() + start, payload.remaining() - start));
    }
}
