package dev.netmoor.reconciler.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import dev.netmoor.reconciler.api.State;
import dev.netmoor.reconciler.loop.Loop;
import dev.netmoor.reconciler.loop.Report;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.function.Supplier;
import jnr.ffi.LibraryLoader;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells systemd that the daemon is ready, and that its loop is alive. Without NOTIFY_SOCKET it does nothing. */
final class Systemd implements Loop.Listener {
    private static final Logger LOG = LoggerFactory.getLogger(Systemd.class);
    private static final short AF_UNIX = 1;
    private static final int SOCK_DGRAM = 2;
    private static final int MSG_DONTWAIT = 0x40;

    /** Java has no datagram sockets in the Unix domain. */
    public interface Libc {
        int socket(int domain, int type, int protocol);

        long sendto(int socket, byte[] message, long length, int flags, byte[] address, int addressLength);

        int close(int descriptor);
    }

    private final @Nullable String socketName;
    private final Supplier<Libc> libc =
            Suppliers.memoize(() -> LibraryLoader.create(Libc.class).load("c"));
    private @Nullable State lastSent;

    Systemd(@Nullable String socketName) {
        this.socketName = socketName;
    }

    /** Reports readiness even while Docker is down, because the unit starts before dockerd, which waits for it. */
    @Override
    public void onPass(Report report, Duration took) {
        State state = State.given(report.problems());
        if (state != lastSent) {
            send("READY=1\nSTATUS=" + state);
            lastSent = state;
        }
    }

    @Override
    public void onHeartbeat() {
        send("WATCHDOG=1");
    }

    void stopping() {
        send("STOPPING=1");
    }

    private void send(String message) {
        if (socketName == null) {
            return;
        }
        byte[] name = socketName.replaceFirst("^@", "\0").getBytes(UTF_8);
        byte[] address = ByteBuffer.allocate(Short.BYTES + name.length)
                .order(ByteOrder.nativeOrder())
                .putShort(AF_UNIX)
                .put(name)
                .array();
        byte[] bytes = message.getBytes(UTF_8);
        int socket = libc.get().socket(AF_UNIX, SOCK_DGRAM, 0);
        if (libc.get().sendto(socket, bytes, bytes.length, MSG_DONTWAIT, address, address.length) < 0) {
            LOG.debug("cannot send {} to systemd", message);
        }
        libc.get().close(socket);
    }
}
