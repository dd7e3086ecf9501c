package dev.netmoor.actuators.sockets;

import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.netlink.Attributes;
import dev.netmoor.actuators.netlink.Message;
import dev.netmoor.actuators.netlink.NetlinkSocket;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds the ports on which processes listen. Create and use it in one network namespace, on one thread at a time. */
public final class Listeners implements AutoCloseable {
    private static final int SOCK_DIAG_BY_FAMILY = 20;
    private static final int REQUEST_SIZE = 56;
    private static final int REPLY_SIZE = 72;
    private static final int PORT_OFFSET = 4;
    private static final int ADDRESS_OFFSET = 8;
    private static final int V6_ONLY = 11;
    private static final byte AF_INET = 2;
    private static final byte AF_INET6 = 10;

    private final ProcNet proc = new ProcNet(Path.of("/proc/thread-self/net"));
    private final NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.SOCK_DIAG);

    /** Returns the distinct listeners in a stable order. A dual-stack socket counts for both families. */
    public List<Binding> read() {
        List<Listener> found = new ArrayList<>(proc.sctp());
        for (Protocol protocol : List.of(Protocol.TCP, Protocol.UDP)) {
            for (Family family : Family.values()) {
                found.addAll(readSockDiag(protocol, family).orElseGet(() -> proc.read(protocol, family)));
            }
        }
        return found.stream()
                .flatMap(Listener::bindings)
                .distinct()
                .sorted(Comparator.comparing(Binding::ports).thenComparing(Binding::address))
                .toList();
    }

    /** Returns empty if the kernel lacks the sock_diag module for this protocol. */
    private Optional<List<Listener>> readSockDiag(Protocol protocol, Family family) {
        byte[] request = ByteBuffer.allocate(REQUEST_SIZE)
                .order(ByteOrder.nativeOrder())
                .put(family == Family.IPV4 ? AF_INET : AF_INET6)
                .put((byte) protocol.number())
                .putInt(4, 1 << Listener.stateOf(protocol))
                .array();
        try {
            return Optional.of(socket.dump(
                    Message.of(SOCK_DIAG_BY_FAMILY, 0, request, Attributes.NONE),
                    reply -> Optional.of(listener(reply, protocol, family))));
        } catch (ErrnoException refusal) {
            if (refusal.is(Errno.ENOENT, Errno.EINVAL, Errno.EOPNOTSUPP)) {
                return Optional.empty();
            }
            throw refusal;
        }
    }

    private static Listener listener(Message reply, Protocol protocol, Family family) {
        ByteBuffer header = reply.header(REPLY_SIZE).order(ByteOrder.BIG_ENDIAN);
        byte[] address = new byte[family.bits() / Byte.SIZE];
        header.get(ADDRESS_OFFSET, address);
        return new Listener(
                protocol,
                IpAddress.of(address),
                Short.toUnsignedInt(header.getShort(PORT_OFFSET)),
                reply.attributes(REPLY_SIZE).u8(V6_ONLY).orElse(0) != 0);
    }

    @Override
    public void close() {
        socket.close();
    }
}
