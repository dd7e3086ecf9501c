package dev.netmoor.actuators.sockets;

import dev.netmoor.actuators.linux.Descriptor;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.nio.ByteOrder;
import java.util.Arrays;
import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Platform;

/**
 * A C socket in the calling thread's namespace. Java's sockets cannot be made IPv6-only, and have no IPv6 at all in a
 * JVM that started in an empty namespace.
 */
public final class TestSocket implements AutoCloseable {
    private static final int TIMEOUT_MICROS = 400_000;
    private static final int SOL_SOCKET = 1;
    private static final int SO_REUSEADDR = 2;
    private static final int SO_RCVTIMEO = 20;
    private static final int SO_SNDTIMEO = 21;
    private static final int IPPROTO_IPV6 = 41;
    private static final int IPV6_V6ONLY = 26;
    private static final int IPV6_DSTOPTS = 59;
    private static final int ECONNREFUSED = 111;
    private static final int EINPROGRESS = 115;
    private static final byte[] ON = Syscalls.struct(4).putInt(1).array();
    private static final Calls C =
            LibraryLoader.create(Calls.class).load(Platform.getNativePlatform().getStandardCLibraryName());

    public enum Outcome {
        ARRIVED,
        REFUSED,
        DROPPED
    }

    /** The interface is public only because jnr-ffi must implement it. */
    public interface Calls {
        int bind(int socket, byte[] address, int length);

        int listen(int socket, int backlog);

        int accept4(int socket, byte[] address, int[] length, int flags);

        int getpeername(int socket, byte[] address, int[] length);
    }

    private final Descriptor socket;

    private TestSocket(Descriptor socket) {
        this.socket = socket;
        byte[] timeout = Syscalls.struct(16).putLong(8, TIMEOUT_MICROS).array();
        set(SOL_SOCKET, SO_RCVTIMEO, timeout);
        set(SOL_SOCKET, SO_SNDTIMEO, timeout);
        set(SOL_SOCKET, SO_REUSEADDR, ON);
    }

    public static TestSocket open(Protocol protocol, Family family) {
        int type = (protocol == Protocol.TCP ? 1 : 2) | Syscalls.CLOSE_ON_EXEC;
        return new TestSocket(Descriptor.from("open a socket", libc -> libc.socket(number(family), type, 0)));
    }

    public TestSocket v6Only() {
        set(IPPROTO_IPV6, IPV6_V6ONLY, ON);
        return this;
    }

    /** Puts an extension header, with nothing but padding, before the transport header of each packet. */
    public TestSocket withDestinationOptions() {
        set(IPPROTO_IPV6, IPV6_DSTOPTS, new byte[] {0, 0, 1, 4, 0, 0, 0, 0});
        return this;
    }

    public TestSocket bind(IpAddress address, int port) {
        byte[] name = name(address, port);
        check("bind", C.bind(socket.number(), name, name.length));
        return this;
    }

    public TestSocket listen() {
        check("listen", C.listen(socket.number(), 1));
        return this;
    }

    public TestSocket accept() {
        int accepted = check("accept", C.accept4(socket.number(), null, null, Syscalls.CLOSE_ON_EXEC));
        return new TestSocket(Descriptor.from("accept", libc -> accepted));
    }

    public IpAddress peer() {
        byte[] name = new byte[28];
        int[] length = {name.length};
        check("name the peer", C.getpeername(socket.number(), name, length));
        return IpAddress.of(length[0] < name.length ? Arrays.copyOfRange(name, 4, 8) : Arrays.copyOfRange(name, 8, 24));
    }

    public Outcome connect(IpAddress address, int port) {
        byte[] name = name(address, port);
        return outcome(Syscalls.attempt(libc -> libc.connect(socket.number(), name, name.length)));
    }

    /** Sends a byte to the connected peer, and returns the outcome at the receiver. */
    public Outcome sendTo(TestSocket receiver) {
        Syscalls.call("send", libc -> libc.send(socket.number(), new byte[1], 1, 0));
        return outcome(Syscalls.attempt(libc -> libc.recv(receiver.socket.number(), Syscalls.scratch(), 1, 0)));
    }

    private static Outcome outcome(int result) {
        return switch (-Math.min(result, 0)) {
            case 0 -> Outcome.ARRIVED;
            case ECONNREFUSED -> Outcome.REFUSED;
            case EINPROGRESS, Errno.EAGAIN -> Outcome.DROPPED;
            default -> throw new ErrnoException("reach the peer", -result);
        };
    }

    private void set(int level, int option, byte[] value) {
        Syscalls.call("set an option", libc -> libc.setsockopt(socket.number(), level, option, value, value.length));
    }

    private static byte[] name(IpAddress address, int port) {
        return Syscalls.struct(28)
                .putShort(number(address.family()))
                .order(ByteOrder.BIG_ENDIAN)
                .putShort((short) port)
                .put(address.family() == Family.IPV4 ? 4 : 8, address.bytes())
                .array();
    }

    private static short number(Family family) {
        return (short) (family == Family.IPV4 ? 2 : 10);
    }

    private static int check(String purpose, int result) {
        if (result < 0) {
            throw new ErrnoException(purpose, LastError.getLastError(jnr.ffi.Runtime.getRuntime(C)));
        }
        return result;
    }

    @Override
    public void close() {
        socket.close();
    }
}
