package dev.netmoor.reconciler.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.reconciler.api.State;
import dev.netmoor.reconciler.cli.render.Palette;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Calls the daemon over its control socket. It writes plain HTTP/1.0, because loading a client would double the
 * start-up time.
 */
public record ControlClient(Path socket) {
    /** This request header asks for the status as a table. */
    static final String PALETTE = "Netmoor-Palette";
    /** This response header gives the state that belongs to the table. */
    static final String STATE = "Netmoor-State";

    /** This query parameter asks for the flows as they are, without catching up with Docker and the kernel's log. */
    public static final String WITHOUT_WAITING = "without-waiting";

    /** This query parameter asks for a live command's outcome as a {@code CommandView.Brief}. */
    public static final String BRIEF = "brief";

    private static final Pattern STATUS_LINE = Pattern.compile("HTTP/1\\.[01] ([0-9]{3}) ");
    private static final Duration TIMEOUT = Duration.ofSeconds(70);

    /** The host's status, ready to print. */
    public record StatusTable(String text, boolean failing) {}

    private record Reply(String head, String body) {}

    /** Throws {@link BadInputException} if this user may not open the socket, because a daemon may still be running. */
    public boolean isReachable() {
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            return channel.isConnected();
        } catch (IOException failure) {
            if (isPermissionDenied(failure)) {
                throw rootOnly();
            }
            return false;
        }
    }

    public static String routeOf(String container) {
        return "/v1/containers/" + URLEncoder.encode(container.replaceFirst("^/", ""), UTF_8);
    }

    /** Throws {@link BadInputException} if the daemon cannot be reached, or refuses. */
    public <T> T get(String route, Class<T> reply) {
        return Json.read(exchange("GET " + route, "", "").body(), reply);
    }

    /** Throws {@link BadInputException} if the daemon cannot be reached, or refuses. */
    public StatusTable statusTable(Palette palette) {
        Reply reply = exchange("GET /v1/status", PALETTE + ": " + palette + "\r\n", "");
        return new StatusTable(reply.body(), reply.head().contains(STATE + ": " + State.FAILING));
    }

    /** Throws {@link BadInputException} if the daemon cannot be reached, or refuses. */
    public <T> T post(String route, Object request, Class<T> reply) {
        return Json.read(post(route, request), reply);
    }

    /** Like {@link #post(String, Object, Class)}, but returns the reply as text. */
    public String post(String route, Object request) {
        return exchange("POST " + route, "", Json.write(request)).body();
    }

    private Reply exchange(String request, String headers, String body) {
        String reply = send(request + " HTTP/1.0\r\nHost: netmoor\r\n" + headers + "Content-Length: "
                + body.getBytes(UTF_8).length + "\r\n\r\n" + body);
        Matcher status = STATUS_LINE.matcher(reply);
        int headEnd = reply.indexOf("\r\n\r\n");
        if (!status.lookingAt() || headEnd < 0) {
            throw incompleteResponse();
        }
        String document = reply.substring(headEnd + 4);
        if (!status.group(1).equals("200")) {
            ErrorView error = Json.read(document, ErrorView.class);
            throw new BadInputException(error.cause(), error.cure());
        }
        return new Reply(reply.substring(0, headEnd), document);
    }

    private String send(String message) {
        SocketChannel channel = connect();
        CompletableFuture.delayedExecutor(TIMEOUT.toSeconds(), TimeUnit.SECONDS).execute(() -> closeChannel(channel));
        try (channel) {
            Channels.newOutputStream(channel).write(message.getBytes(UTF_8));
            return new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw incompleteResponse();
        }
    }

    private SocketChannel connect() {
        try {
            return SocketChannel.open(UnixDomainSocketAddress.of(socket));
        } catch (IOException failure) {
            throw isPermissionDenied(failure)
                    ? rootOnly()
                    : new BadInputException(
                            "no daemon answers on " + socket, "start netmoor daemon, or name its socket with --socket");
        }
    }

    private static void closeChannel(SocketChannel channel) {
        try {
            channel.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private BadInputException incompleteResponse() {
        return new BadInputException(
                "the daemon on " + socket + " did not finish its answer",
                "see with netmoor status whether the command took effect");
    }

    private static boolean isPermissionDenied(IOException failure) {
        return String.valueOf(failure.getMessage()).contains("Permission denied");
    }

    private BadInputException rootOnly() {
        return new BadInputException("only root may use " + socket, "run netmoor as root");
    }
}
