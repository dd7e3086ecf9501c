package dev.netmoor.actuators.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.Text;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A client for BIRD's control socket. */
final class Bird {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    private Bird() {}

    /** Makes BIRD load this configuration file. BIRD keeps the sessions that did not change. */
    static void configure(String socket, String file) {
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            CompletableFuture.delayedExecutor(TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .execute(() -> closeQuietly(channel));
            BufferedReader replies = new BufferedReader(Channels.newReader(channel, UTF_8));
            lastLine(replies);
            channel.write(UTF_8.encode("configure \"" + file + "\"\n"));
            String verdict = lastLine(replies);
            if (!verdict.startsWith("0")) {
                throw new ActuatorException(
                        "BIRD says: " + Text.printable(verdict),
                        "check that BIRD is version 2 and can read the configuration file");
            }
        } catch (IOException failure) {
            throw new ActuatorException(
                    "BIRD does not answer on " + socket, "start BIRD, or name its socket under cluster.bgp", failure);
        }
    }

    /** The last line of a reply has a space after its code. */
    private static String lastLine(BufferedReader replies) throws IOException {
        for (String line = replies.readLine(); line != null; line = replies.readLine()) {
            if (line.matches("[0-9]{4} .*")) {
                return line;
            }
        }
        throw new IOException("BIRD closed the connection");
    }

    private static void closeQuietly(SocketChannel channel) {
        try {
            channel.close();
        } catch (IOException harmless) { // The reading thread fails whether or not the close succeeds.
        }
    }
}
