package dev.netmoor.reconciler.dns;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.MaxMessagesRecvByteBufAllocator;
import io.netty.channel.socket.nio.NioDatagramChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Answers the datagrams of one socket. Netty reads the first of a burst. The others, and all replies, bypass its buffers
 * and queues, which cost a fifth of the time of an answer.
 */
final class DatagramServer {
    private static final Logger LOG = LoggerFactory.getLogger(DatagramServer.class);

    /** All containers share one thread, which one of them must not keep to itself. */
    private static final int LONGEST_BURST = 16;

    /** Netty cuts a datagram at the same length. */
    private static final int LONGEST_QUERY = 2048;

    private static final ThreadLocal<ByteBuffer> BUFFER =
            ThreadLocal.withInitial(() -> ByteBuffer.allocateDirect(LONGEST_QUERY));

    interface Handler {
        /** Any thread may pass the reply to {@code client}. */
        void serve(byte[] message, Consumer<byte[]> client);
    }

    private final DatagramChannel socket;
    private final Handler handler;

    private DatagramServer(DatagramChannel socket, Handler handler) {
        this.socket = socket;
        this.handler = handler;
    }

    /** Returns the channel to register with an event loop. */
    static Channel on(DatagramChannel socket, Handler handler) {
        DatagramServer server = new DatagramServer(socket, handler);
        Channel channel = new NioDatagramChannel(socket);
        channel.config()
                .<MaxMessagesRecvByteBufAllocator>getRecvByteBufAllocator()
                .maxMessagesPerRead(1);
        DnsSockets.receive(
                channel,
                (same, first, sender) -> server.serveBurst(first, requireNonNull(sender)),
                failure -> LOG.debug("a query failed", failure));
        return channel;
    }

    private void serveBurst(byte[] first, SocketAddress firstSender) {
        serve(first, firstSender);
        ByteBuffer buffer = BUFFER.get();
        try {
            for (int served = 1; served < LONGEST_BURST; served++) {
                SocketAddress sender = socket.receive(buffer.clear());
                if (sender == null) {
                    return;
                }
                byte[] message = new byte[buffer.flip().remaining()];
                buffer.get(message);
                serve(message, sender);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** A reply for which the socket has no room is dropped, and the client asks again. */
    private void serve(byte[] message, SocketAddress sender) {
        handler.serve(message, reply -> {
            try {
                socket.send(ByteBuffer.wrap(reply), sender);
            } catch (IOException failure) {
                LOG.debug("a reply was not sent", failure);
            }
        });
    }
}
