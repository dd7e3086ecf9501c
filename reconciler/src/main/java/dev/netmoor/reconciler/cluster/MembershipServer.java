package dev.netmoor.reconciler.cluster;

import com.google.common.base.Throwables;
import com.google.common.base.Ticker;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.reconciler.api.ErrorView;
import dev.netmoor.reconciler.api.Json;
import dev.netmoor.store.etcd.EtcdException;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.TrustOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.net.HttpURLConnection;
import java.security.PublicKey;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the {@link MembershipApi} over TLS. It does the requests one at a time. */
final class MembershipServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MembershipServer.class);
    private static final int LONGEST_REQUEST = 8 << 10;
    private static final Duration LONGEST_CONNECTION = Duration.ofSeconds(30);
    private static final int CONNECTIONS_OF_AN_ADDRESS = 16;
    private static final int TOO_MANY_REQUESTS = 429;

    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(1)
            .setWorkerPoolSize(1)
            .setInternalBlockingPoolSize(1)
            .setUseDaemonThread(true)
            .setBlockedThreadCheckInterval(Duration.ofMinutes(1).toMillis())
            .setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
    private final AttemptLimit attempts = new AttemptLimit(Ticker.systemTicker());
    private final Multiset<String> connections = ConcurrentHashMultiset.create();
    private final HttpServer server;

    /** Throws {@link BadInputException} if the port is taken. */
    MembershipServer(ClusterFiles files, Registry registry) {
        Router router = Router.router(vertx);
        router.route().handler(BodyHandler.create(false).setBodyLimit(LONGEST_REQUEST));
        router.post(MembershipApi.JOIN).blockingHandler(request -> reply(request, () -> join(request, registry)));
        router.post(MembershipApi.RENEW)
                .blockingHandler(request -> reply(
                        request, () -> registry.renew(bodyOf(request, MembershipApi.About.class), keyOf(request))));
        router.post(MembershipApi.REMOVE)
                .blockingHandler(request -> reply(
                        request, () -> registry.remove(bodyOf(request, MembershipApi.About.class), keyOf(request))));
        router.route()
                .failureHandler(request -> request.response()
                        .setStatusCode(Math.max(HttpURLConnection.HTTP_BAD_REQUEST, request.statusCode()))
                        .end());
        try {
            HttpServerOptions options = new HttpServerOptions()
                    .setSsl(true)
                    .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
                    .setKeyCertOptions(identityIn(files))
                    .setTrustOptions(TrustOptions.wrap(Tls.ofNodesOf(files.certificate(ClusterFiles.AUTHORITY))))
                    .setClientAuth(ClientAuth.REQUEST);
            server = resultOf(vertx.createHttpServer(options)
                    .connectionHandler(this::admit)
                    .exceptionHandler(brokenOff -> {})
                    .requestHandler(router)
                    .listen(ServerPorts.MEMBERSHIP));
        } catch (RuntimeException failure) {
            close();
            throw failure;
        }
    }

    /** Presents the server's certificate as it is now. */
    void reload(ClusterFiles files) {
        resultOf(server.updateSSLOptions(
                new ServerSSLOptions()
                        .setClientAuth(ClientAuth.REQUEST)
                        .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
                        .setKeyCertOptions(identityIn(files))
                        .setTrustOptions(TrustOptions.wrap(Tls.ofNodesOf(files.certificate(ClusterFiles.AUTHORITY)))),
                true));
    }

    private static KeyCertOptions identityIn(ClusterFiles files) {
        return KeyCertOptions.wrap(Tls.presenting(
                files.keys(ClusterFiles.KEY).getPrivate(),
                files.certificate(ClusterFiles.SERVER_CERTIFICATE),
                files.certificate(ClusterFiles.AUTHORITY)));
    }

    private void admit(HttpConnection connection) {
        String address = connection.remoteAddress().hostAddress();
        long timer = vertx.setTimer(LONGEST_CONNECTION.toMillis(), late -> connection.close());
        connection.closeHandler(closed -> {
            vertx.cancelTimer(timer);
            connections.remove(address);
        });
        if (connections.add(address, 1) >= CONNECTIONS_OF_AN_ADDRESS) {
            connection.close();
        }
    }

    private Object join(RoutingContext request, Registry registry) {
        String address = request.request().remoteAddress().hostAddress();
        if (!attempts.allows(address)) {
            throw new MembershipApi.RefusalException(
                    TOO_MANY_REQUESTS,
                    "too many attempts to join from " + address + " have failed",
                    "try again in a minute");
        }
        try {
            return registry.join(bodyOf(request, MembershipApi.Join.class));
        } catch (BadInputException refusal) {
            attempts.onFailure(address);
            LOG.warn("a host at {} may not join: {}", address, refusal.reason());
            throw refusal;
        }
    }

    private static void reply(RoutingContext request, Supplier<Object> work) {
        int status = HttpURLConnection.HTTP_OK;
        Object document;
        try {
            document = work.get();
        } catch (MembershipApi.RefusalException refusal) {
            status = refusal.status();
            document = new ErrorView(
                    refusal.explanation().reason(), refusal.explanation().cure());
        } catch (BadInputException refusal) {
            status = HttpURLConnection.HTTP_FORBIDDEN;
            document = new ErrorView(refusal.reason(), refusal.cure());
        } catch (EtcdException failure) {
            status = MembershipApi.UNAVAILABLE;
            document = new ErrorView(failure.detail().cause(), failure.detail().cure());
        } catch (RuntimeException bug) {
            LOG.error("unexpected failure", bug);
            status = MembershipApi.UNAVAILABLE;
            document = new ErrorView("netmoor failed unexpectedly", "report this bug, with that server's log");
        }
        request.response()
                .setStatusCode(status)
                .putHeader("Connection", "close")
                .end(Json.line(document));
    }

    private static <T> T bodyOf(RoutingContext request, Class<T> type) {
        return Documents.read(Objects.requireNonNullElse(request.body().asString(), ""), type)
                .orElseThrow(() -> new BadInputException(
                        "the request cannot be read", "use the same version of netmoor as the servers"));
    }

    private static PublicKey keyOf(RoutingContext request) {
        try {
            return request.request().sslSession().getPeerCertificates()[0].getPublicKey();
        } catch (SSLPeerUnverifiedException none) {
            throw new BadInputException("that needs a node's certificate", "join the cluster first");
        }
    }

    private static <T> T resultOf(Future<T> result) {
        try {
            return result.toCompletionStage().toCompletableFuture().join();
        } catch (CompletionException failure) {
            throw new BadInputException(
                    "cannot serve TCP port " + ServerPorts.MEMBERSHIP + " ("
                            + Throwables.getRootCause(failure).getMessage() + ")",
                    "free that port");
        }
    }

    @Override
    public void close() {
        vertx.close()
                .toCompletionStage()
                .toCompletableFuture()
                .completeOnTimeout(null, 2, TimeUnit.SECONDS)
                .join();
    }
}
