package dev.netmoor.actuators.flows;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.resource.Marks;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Receives the packets that netmoor's rules log, in the network namespace of the thread that opened it. One thread at a
 * time may read, while one other waits.
 */
public final class FlowLog implements AutoCloseable {
    /** The longest time for which the kernel holds a packet back to fill a batch. */
    public static final Duration BATCH_DELAY = Duration.ofMillis(100);

    /** The kernel doubles this. The result holds several seconds of packets at the rules' rate limit. */
    private static final int RECEIVE_BUFFER_BYTES = 4 << 20;

    private static final short POLLIN = 1;

    private final NetlinkSocket socket;
    private final Descriptor wakeUp;
    private final LogMessages messages = new LogMessages();

    private FlowLog(NetlinkSocket socket) {
        this.socket = socket;
        this.wakeUp = Descriptor.from("open an eventfd", libc -> libc.eventfd(0, Syscalls.CLOSE_ON_EXEC));
    }

    /** Throws {@link ActuatorException} if the group cannot be bound. */
    public static FlowLog open() {
        NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.NETFILTER);
        try {
            socket.setReceiveBuffer(RECEIVE_BUFFER_BYTES);
            socket.request(LogMessages.bind(Marks.LOG_GROUP));
            return new FlowLog(socket);
        } catch (RuntimeException failure) {
            socket.close();
            throw failure instanceof ErrnoException refusal ? explained(refusal) : failure;
        }
    }

    /** The kernel answers EPERM if another socket has the group, and EINVAL if it lacks the subsystem. */
    private static ActuatorException explained(ErrnoException refusal) {
        return refusal.is(Errno.EPERM, Errno.EBUSY)
                ? new ActuatorException(
                        "another program reads NFLOG group " + Marks.LOG_GROUP,
                        "stop that program, such as tcpdump or ulogd",
                        refusal)
                : new ActuatorException(
                        "NFLOG group " + Marks.LOG_GROUP + " cannot be bound ("
                                + refusal.detail().cause() + ")",
                        "load the kernel module nfnetlink_log",
                        refusal);
    }

    /** Blocks until there are packets, the time has passed, or {@link #stopWaiting} was called. */
    public void await(Duration timeout) {
        byte[] request = Syscalls.struct(16)
                .putInt(0, socket.descriptor().number())
                .putShort(4, POLLIN)
                .putInt(8, wakeUp.number())
                .putShort(12, POLLIN)
                .array();
        Syscalls.call("wait for logged packets", libc -> libc.poll(request, 2, (int) timeout.toMillis()));
    }

    /** Makes this and every later {@link #await} return at once. */
    public void stopWaiting() {
        byte[] one = Syscalls.struct(Long.BYTES).putLong(1).array();
        Syscalls.call("wake a thread", libc -> libc.write(wakeUp.number(), one, one.length));
    }

    /** Passes the queued packets to the listener without blocking. */
    public void read(Consumer<LoggedPacket> listener) {
        if (!socket.drain(message -> messages.decode(message).ifPresent(listener))) {
            messages.countOverrun();
        }
    }

    /** Returns how many messages the kernel discarded because the socket's buffer was full. */
    public long lost() {
        return messages.lost();
    }

    @Override
    public void close() {
        socket.close();
        wakeUp.close();
    }
}
