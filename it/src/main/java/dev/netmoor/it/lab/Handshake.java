package dev.netmoor.it.lab;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;

/**
 * Connects a TCP socket, and reports an ICMP error immediately. Over a veth, the error can arrive while connect() still
 * holds the socket's lock. The kernel then records a soft error, and would not report it until it retransmits the SYN a
 * second later.
 */
final class Handshake {
    private static final int SOL_SOCKET = 1;
    private static final int SO_ERROR = 4;
    private static final int ECONNREFUSED = 111;

    private Handshake() {}

    static void make(SocketChannel channel, InetSocketAddress server, Duration wait) throws IOException {
        channel.configureBlocking(false);
        if (!channel.connect(server)) {
            try (var selector = Selector.open()) {
                channel.register(selector, SelectionKey.OP_CONNECT);
                selector.select(wait.toMillis());
            }
            if (!channel.finishConnect()) {
                throw failure(notedError(channel));
            }
        }
        channel.configureBlocking(true);
    }

    private static IOException failure(int errno) {
        return switch (errno) {
            case 0 -> new SocketTimeoutException("no reply to the SYN");
            case ECONNREFUSED -> new ConnectException("port unreachable");
            default -> new IOException("an ICMP error, errno " + errno);
        };
    }

    private static int notedError(SocketChannel channel) {
        var errno = new int[1];
        if (Libc.CALLS.getsockopt(descriptor(channel), SOL_SOCKET, SO_ERROR, errno, new int[] {Integer.BYTES}) != 0) {
            throw new IllegalStateException("getsockopt failed with errno " + Libc.errno());
        }
        return errno[0];
    }

    private static int descriptor(SocketChannel channel) {
        try {
            return (int)
                    Class.forName("sun.nio.ch.SelChImpl").getMethod("getFDVal").invoke(channel);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("The lab needs --add-exports=java.base/sun.nio.ch=ALL-UNNAMED", e);
        }
    }
}
