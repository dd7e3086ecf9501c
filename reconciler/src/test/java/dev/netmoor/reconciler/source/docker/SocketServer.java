package dev.netmoor.reconciler.source.docker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A minimal HTTP/1.1 server on a unix socket, with keep-alive and chunked responses. */
final class SocketServer implements AutoCloseable {
    interface Handler {
        /** A request that gets no reply hangs until the client gives up. */
        void handle(String path, Exchange exchange) throws IOException;
    }

    record Exchange(SocketChannel channel) {
        void reply(int status, String headers, String body) throws IOException {
            send("HTTP/1.1 %d X\r\n%sContent-Length: %d\r\n\r\n%s"
                    .formatted(status, headers, body.getBytes(UTF_8).length, body));
        }

        void beginStream() throws IOException {
            send("HTTP/1.1 200 OK\r\nContent-Type: application/x-ndjson\r\nTransfer-Encoding: chunked\r\n\r\n");
        }

        /** An empty chunk ends the stream. */
        void chunk(String text) throws IOException {
            send("%x\r\n%s\r\n".formatted(text.getBytes(UTF_8).length, text));
        }

        private void send(String text) throws IOException {
            channel.write(UTF_8.encode(text));
        }
    }

    private final Path socket;
    private final Handler handler;
    private final ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    private final Set<SocketChannel> connections = ConcurrentHashMap.newKeySet();
    private final Thread acceptor = new Thread(this::accept, "mock-engine");

    SocketServer(Path socket, Handler handler) throws IOException {
        this.socket = socket;
        this.handler = handler;
        listener.bind(UnixDomainSocketAddress.of(socket));
        acceptor.start();
    }

    /** Returns the number of connections that the client has not closed. */
    int connections() {
        return connections.size();
    }

    private void accept() {
        try {
            while (true) {
                SocketChannel channel = listener.accept();
                connections.add(channel);
                new Thread(() -> serve(channel), "mock-engine").start();
            }
        } catch (IOException closed) {
            // Closing the server ends the accept loop with this exception.
        }
    }

    private void serve(SocketChannel channel) {
        try (channel) {
            StringBuilder head = new StringBuilder();
            ByteBuffer buffer = ByteBuffer.allocate(4096);
            while (channel.read(buffer.clear()) > 0) {
                if (head.append(UTF_8.decode(buffer.flip())).indexOf("\r\n\r\n") >= 0) {
                    handler.handle(head.toString().split(" ")[1], new Exchange(channel));
                    head.setLength(0);
                }
            }
        } catch (IOException left) {
            // Either side may close the connection at any moment.
        } finally {
            connections.remove(channel);
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        Uninterruptibles.joinUninterruptibly(acceptor);
        for (SocketChannel channel : connections) {
            channel.close();
        }
        Files.deleteIfExists(socket);
    }
}
