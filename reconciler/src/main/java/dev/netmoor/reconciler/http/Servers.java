package dev.netmoor.reconciler.http;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import dev.netmoor.model.text.BadInputException;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/** Runs the HTTP servers on TCP and unix sockets, on one thread. */
public final class Servers implements AutoCloseable {
    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(1)
            .setWorkerPoolSize(1)
            .setInternalBlockingPoolSize(1)
            .setUseDaemonThread(true)
            .setBlockedThreadCheckInterval(
                    Duration.ofMinutes(1).toMillis()) // Each check would wake an idle daemon, so the checks are rare.
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    private final Backend backend;
    private final Limits limits;
    private final List<Path> socketFiles = new ArrayList<>();

    public Servers(Backend backend) {
        this(backend, Limits.DEFAULT);
    }

    Servers(Backend backend, Limits limits) {
        this.backend = backend;
        this.limits = limits;
    }

    /** Returns the port. Throws {@link BadInputException} if the address cannot be listened on. */
    public int listenOn(TcpEndpoint endpoint) {
        Connections connections = new Connections(limits);
        HostAndPort address = endpoint.address();
        return listen(
                new Routes(vertx, backend, connections).onTcp(endpoint),
                connections,
                SocketAddress.inetSocketAddress(address.getPort(), address.getHost()),
                "--listen");
    }

    /** Throws {@link BadInputException} if the socket cannot be made, or another daemon answers on it. */
    public void listenOn(Path socket) {
        listenOn(socket, "--socket", connections -> new Routes(vertx, backend, connections).onControlSocket(), true);
    }

    /** Serves other routes on a socket. The socket file outlives the daemon, so a caller retries during a restart. */
    public void listenOn(Path socket, String option, Function<Vertx, Router> routes) {
        listenOn(socket, option, connections -> routes.apply(vertx), false);
    }

    private void listenOn(Path socket, String option, Function<Connections, Router> routes, boolean removedAtEnd) {
        if (new ControlClient(socket).isReachable()) {
            throw new BadInputException(
                    "another netmoor answers on " + socket, "stop it first: two daemons would undo each other's work");
        }
        Connections connections = new Connections(limits.withAnyNumberOfConnections());
        Router router = routes.apply(connections);
        try {
            if (Files.isRegularFile(socket) || Files.isDirectory(socket)) {
                throw new IOException("something that is not a socket is there");
            }
            // The socket is created in a private directory and then moved, so that no other user can ever connect.
            Path parent = Files.createDirectories(
                    requireNonNull(socket.toAbsolutePath().getParent()));
            Path privateDirectory = Files.createDirectory(
                    parent.resolve("." + Long.toString(System.nanoTime() & 0xffffffffL, 36)),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
            Path draft = privateDirectory.resolve("s");
            try {
                listen(router, connections, SocketAddress.domainSocketAddress(draft.toString()), option);
                Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-------"));
                Files.move(draft, socket, StandardCopyOption.ATOMIC_MOVE);
                if (removedAtEnd) {
                    socketFiles.add(socket);
                }
            } finally {
                Files.deleteIfExists(draft);
                Files.delete(privateDirectory);
            }
        } catch (IOException failure) {
            throw new BadInputException(
                    "cannot make the socket " + socket + " (" + failure.getMessage() + ")",
                    "choose another path with " + option);
        }
    }

    private int listen(Router router, Connections connections, SocketAddress address, String option) {
        HttpServerOptions options = new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setWriteIdleTimeout((int) limits.writeIdleTimeout().toSeconds());
        return Mono.fromCompletionStage(() -> vertx.createHttpServer(options)
                        .connectionHandler(connections::admit)
                        .exceptionHandler(brokenOff -> {})
                        .requestHandler(request -> {
                            if (connections.isFirst(request)) {
                                router.handle(request);
                            }
                        })
                        .listen(address)
                        .toCompletionStage())
                .onErrorMap(failure -> new BadInputException(
                        "cannot listen on " + address + " (" + failure.getMessage() + ")",
                        "choose another with " + option))
                .blockOptional()
                .orElseThrow()
                .actualPort();
    }

    @Override
    public void close() {
        Mono.fromCompletionStage(vertx.close().toCompletionStage())
                .timeout(Duration.ofSeconds(1))
                .onErrorComplete()
                .block();
        try {
            for (Path socket : socketFiles) {
                Files.deleteIfExists(socket);
            }
        } catch (IOException harmless) {
            // The next daemon replaces the socket file.
        }
    }
}
