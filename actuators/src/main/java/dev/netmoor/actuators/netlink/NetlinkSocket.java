package dev.netmoor.actuators.netlink;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A netlink socket in the network namespace of the thread that opened it. One thread at a time may use it. Use one
 * socket for requests and another for notifications.
 */
public final class NetlinkSocket implements AutoCloseable {
    public static final int ROUTE = 0;
    public static final int SOCK_DIAG = 4;
    public static final int NETFILTER = 12;

    public static final int GENERIC = 16;

    private static final int AF_NETLINK = 16;
    private static final int SOCK_RAW = 3;
    private static final int SOL_SOCKET = 1;
    private static final int SO_RCVBUF = 8;
    private static final int SO_RCVTIMEO = 20;
    private static final int SO_SNDBUFFORCE = 32;
    private static final int SO_RCVBUFFORCE = 33;
    private static final int SOL_NETLINK = 270;
    private static final int NETLINK_ADD_MEMBERSHIP = 1;
    private static final int NETLINK_CAP_ACK = 10;
    private static final int NETLINK_EXT_ACK = 11;
    private static final int MSG_TRUNC = 0x20;
    private static final int MSG_DONTWAIT = 0x40;
    private static final int NLM_F_REQUEST = 1;
    private static final int NLM_F_ACK = 4;
    private static final int NLM_F_DUMP_INTR = 0x10;
    private static final int NLM_F_DUMP = 0x300;
    private static final int NFNL_MSG_BATCH_BEGIN = 16;
    private static final int NFNL_MSG_BATCH_END = 17;
    private static final byte[] ON = Syscalls.struct(4).putInt(1).array();

    private static final int TIMEOUT_SECONDS = 10;
    private static final int DUMP_ATTEMPTS = 10;
    private static final int DATAGRAMS_PER_TURN = 256;

    private final Descriptor socket;
    private final int port;
    private int sequence;

    private NetlinkSocket(Descriptor socket) {
        this.socket = socket;
        setOption(
                SOL_SOCKET,
                SO_RCVTIMEO,
                Syscalls.struct(16).putLong(TIMEOUT_SECONDS).array());
        setOption(SOL_NETLINK, NETLINK_CAP_ACK, ON);
        setOption(SOL_NETLINK, NETLINK_EXT_ACK, ON);
        // Connecting to the kernel keeps a process in a container from sending a forged reply.
        byte[] address = Syscalls.struct(12).putShort((short) AF_NETLINK).array();
        Syscalls.call("connect a netlink socket", libc -> libc.connect(socket.number(), address, address.length));
        Syscalls.call(
                "name a netlink socket",
                libc -> libc.getsockname(socket.number(), address, new int[] {address.length}));
        port = Syscalls.struct(address.length).put(address).getInt(4);
    }

    public static NetlinkSocket open(int protocol) {
        Descriptor socket = Descriptor.from(
                "open a netlink socket", libc -> libc.socket(AF_NETLINK, SOCK_RAW | Syscalls.CLOSE_ON_EXEC, protocol));
        try {
            return new NetlinkSocket(socket);
        } catch (RuntimeException failure) {
            socket.close();
            throw failure;
        }
    }

    /** Returns the {@link Message#port} of the notifications that this socket's requests cause. */
    public int port() {
        return port;
    }

    public Descriptor descriptor() {
        return socket;
    }

    /**
     * Sends a request, and returns the replies that came before its acknowledgement.
     *
     * @throws ErrnoException if the kernel refuses
     */
    public List<Message> request(Message request) {
        List<Message> replies = new ArrayList<>();
        exchange(request, NLM_F_ACK, replies::add);
        return replies;
    }

    /**
     * Sends requests to a netfilter subsystem as one transaction.
     *
     * @throws ErrnoException if the kernel refuses any request, in which case it applies none
     */
    public void requestBatch(int subsystem, List<Message> requests) {
        byte[] header = {0, 0, 0, (byte) subsystem};
        ByteArrayOutputStream batch = new ByteArrayOutputStream();
        sequence++;
        batch.writeBytes(encode(Message.of(NFNL_MSG_BATCH_BEGIN, 0, header, Attributes.NONE), 0));
        // The kernel reports every error in order. Only the last request asks for an ACK, so the first reply is the
        // result of the whole batch.
        for (int at = 0; at < requests.size(); at++) {
            batch.writeBytes(encode(requests.get(at), at == requests.size() - 1 ? NLM_F_ACK : 0));
        }
        batch.writeBytes(encode(Message.of(NFNL_MSG_BATCH_END, 0, header, Attributes.NONE), 0));
        setOption(
                SOL_SOCKET,
                SO_SNDBUFFORCE,
                Syscalls.struct(4).putInt(batch.size()).array());
        exchange(batch.toByteArray(), reply -> {});
    }

    /** Requests one object, and returns empty if the object or its device does not exist. */
    public Optional<Message> find(Message query) {
        try {
            return request(query).stream().findFirst();
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.ENOENT, Errno.ENODEV)) {
                return Optional.empty();
            }
            throw refusal;
        }
    }

    /**
     * Runs a dump and returns the entries that the reader keeps. A dump that a change interrupted is retried.
     *
     * @throws ActuatorException if every attempt was interrupted
     */
    public <T> List<T> dump(Message request, Function<Message, Optional<T>> reader) {
        for (int attempt = 0; attempt < DUMP_ATTEMPTS; attempt++) {
            List<T> kept = new ArrayList<>();
            try {
                if (exchange(request, NLM_F_DUMP, part -> reader.apply(part).ifPresent(kept::add))) {
                    return kept;
                }
            } catch (ErrnoException failure) {
                if (!failure.is(Errno.ENOBUFS, Errno.EINTR)) {
                    throw failure;
                }
            }
        }
        throw new ActuatorException(
                "a change interrupted each of " + DUMP_ATTEMPTS + " netlink dumps",
                "if the error persists, find the program that keeps changing the network");
    }

    /** Runs a dump once, even if a change interrupts it. The caller must find out by other means whether that matters. */
    public void dumpDespiteChanges(Message request, Consumer<Message> reader) {
        exchange(request, NLM_F_DUMP, reader);
    }

    /** In a user namespace, the size is limited by {@code net.core.rmem_max}. */
    public void setReceiveBuffer(int bytes) {
        byte[] size = Syscalls.struct(4).putInt(bytes).array();
        try {
            setOption(SOL_SOCKET, SO_RCVBUFFORCE, size);
        } catch (ErrnoException notPermitted) {
            setOption(SOL_SOCKET, SO_RCVBUF, size);
        }
    }

    /** Joins multicast groups, which are given as numbers and not as a mask. */
    public void subscribe(int... groups) {
        for (int group : groups) {
            setOption(
                    SOL_NETLINK,
                    NETLINK_ADD_MEMBERSHIP,
                    Syscalls.struct(4).putInt(group).array());
        }
    }

    /**
     * Passes queued notifications to the listener without blocking. It stops after a few hundred, so that a flood on
     * one socket does not starve the others.
     *
     * @return false if notifications were lost or malformed, in which case anything may have changed
     */
    public boolean drain(Consumer<Message> listener) {
        boolean whole = true;
        for (int turn = 0; turn < DATAGRAMS_PER_TURN; turn++) {
            int size = receive(MSG_DONTWAIT);
            if (size == -Errno.EAGAIN) {
                break;
            }
            try {
                received(size).forEach(listener);
            } catch (ErrnoException | MalformedMessageException lost) {
                whole = false;
            }
        }
        return whole;
    }

    /** Returns false if a concurrent change interrupted the dump. */
    private boolean exchange(Message request, int flags, Consumer<Message> replies) {
        sequence++;
        return exchange(encode(request, flags), replies);
    }

    private byte[] encode(Message request, int flags) {
        return new Message(request.type(), request.flags() | flags | NLM_F_REQUEST, sequence, port, request.payload())
                .encode();
    }

    private boolean exchange(byte[] bytes, Consumer<Message> replies) {
        Syscalls.call("send to the kernel", libc -> libc.send(socket.number(), bytes, bytes.length, 0));
        try {
            return readReply(replies);
        } catch (RuntimeException failure) {
            discardWaiting();
            throw failure;
        }
    }

    private boolean readReply(Consumer<Message> replies) {
        boolean consistent = true;
        while (true) {
            for (Message message : received(receive(0))) {
                if (message.sequence() == sequence) {
                    consistent &= (message.flags() & NLM_F_DUMP_INTR) == 0;
                    if (NetlinkAck.ends(message)) {
                        return consistent;
                    }
                    replies.accept(message);
                }
            }
        }
    }

    /** The kernel starts no new dump on a socket until the previous one has been read to its end. */
    private void discardWaiting() {
        int size;
        do {
            size = receive(MSG_DONTWAIT);
        } while (size > 0);
    }

    private int receive(int flags) {
        ByteBuffer buffer = Syscalls.scratch();
        return Syscalls.attempt(libc -> libc.recv(socket.number(), buffer, buffer.capacity(), flags | MSG_TRUNC));
    }

    private static List<Message> received(int size) {
        ByteBuffer buffer = Syscalls.scratch();
        if (size == -Errno.EAGAIN) {
            throw new ActuatorException(
                    "the kernel did not answer in " + TIMEOUT_SECONDS + " s", "look in the kernel's log (dmesg)");
        }
        if (size < 0) {
            throw new ErrnoException("receive from the kernel", -size);
        }
        if (size > buffer.capacity()) {
            throw new MalformedMessageException("a datagram of " + size + " bytes does not fit the buffer");
        }
        byte[] datagram = new byte[size];
        buffer.get(datagram);
        return Message.decode(datagram);
    }

    private void setOption(int level, int name, byte[] value) {
        Syscalls.call(
                "set up a netlink socket", libc -> libc.setsockopt(socket.number(), level, name, value, value.length));
    }

    @Override
    public void close() {
        socket.close();
    }
}
