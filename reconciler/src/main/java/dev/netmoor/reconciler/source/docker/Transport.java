package dev.netmoor.reconciler.source.docker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.github.dockerjava.transport.DockerHttpClient;
import com.github.dockerjava.zerodep.ZerodepDockerHttpClient;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.netmoor.model.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Exchanges JSON over docker-java's HTTP client. Replies stay as trees, because the library's typed inspect fails
 * completely on one unknown value, and its event stream ends without an error.
 */
final class Transport implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int FIRST_ERROR_STATUS = 400;
    private static final int NOT_FOUND = 404;
    private static final int IDLE_THREAD_SECONDS = 20;
    private static final int KEPT_CONNECTIONS = 8;

    private final URI host;
    private final Duration timeout;
    private final DockerHttpClient client;

    /** The client's pool never closes idle connections, so a request without a permit sends "Connection: close". */
    private final Semaphore keepAlive = new Semaphore(KEPT_CONNECTIONS);

    private final Scheduler blocking = Schedulers.fromExecutorService(new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_THREAD_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            new ThreadFactoryBuilder()
                    .setNameFormat("docker-%d")
                    .setDaemon(true)
                    .build()));

    Transport(URI host, Duration timeout) {
        this.host = host;
        this.timeout = timeout;
        this.client = new ZerodepDockerHttpClient.Builder()
                .dockerHost(host)
                .sslConfig("unix".equals(host.getScheme()) ? UnusedTlsContext::new : null)
                .build();
    }

    /** A unix socket has no TLS. Without a context, the client would load Java's TLS and all the system's certificates. */
    private static final class UnusedTlsContext extends SSLContext {
        UnusedTlsContext() {
            super(null, null, "none");
        }
    }

    /** Returns the threads on which requests wait. Work that reads dockerd's files can use them too. */
    Scheduler blocking() {
        return blocking;
    }

    /** Completes empty on a 404. */
    Mono<JsonNode> get(String path) {
        return call(() -> {
            boolean kept = keepAlive.tryAcquire();
            try (DockerHttpClient.Response response = send(path, kept ? Map.of() : Map.of("Connection", "close"))) {
                return response.getStatusCode() == NOT_FOUND ? null : JSON.readTree(bodyOf(response));
            } finally {
                if (kept) {
                    keepAlive.release();
                }
            }
        });
    }

    /** Sends a write request. If dockerd rejects it, the error contains dockerd's message. */
    Mono<Void> change(DockerHttpClient.Request.Method method, String path, Object body) {
        return call(() -> {
                    try (DockerHttpClient.Response response = client.execute(DockerHttpClient.Request.builder()
                            .method(method)
                            .path(path)
                            .putHeader("Content-Type", "application/json")
                            .bodyBytes(JSON.writeValueAsBytes(body))
                            .build())) {
                        return response.getStatusCode() < FIRST_ERROR_STATUS
                                ? null
                                : JSON.readTree(response.getBody())
                                        .path("message")
                                        .asText();
                    }
                })
                .flatMap(refusal -> Mono.error(new DockerException(
                        "Docker says: " + Text.printable(refusal), "correct the network in the policy file", null)));
    }

    Mono<String> header(String path, String name) {
        return call(() -> {
            try (DockerHttpClient.Response response = send(path, Map.of())) {
                bodyOf(response).readAllBytes();
                return response.getHeaders().entrySet().stream()
                        .filter(header -> header.getKey().equalsIgnoreCase(name))
                        .flatMap(header -> header.getValue().stream())
                        .findFirst()
                        .orElseThrow(() -> new IOException("its reply has no " + name + " header"));
            }
        });
    }

    /** Passes the documents to {@code once} as soon as the stream is open. The end of the stream is an error. */
    <T> Flux<T> stream(String path, Function<Flux<JsonNode>, Flux<T>> once) {
        // The holder also closes a response that arrives after the subscriber has left.
        return Flux.using(
                Disposables::swap,
                holder -> call(() -> {
                            DockerHttpClient.Response response = send(path, Map.of());
                            holder.update(response::close);
                            return response;
                        })
                        .flatMapMany(response -> once.apply(documents(response))),
                Disposable::dispose);
    }

    private Flux<JsonNode> documents(DockerHttpClient.Response response) {
        return Flux.<JsonNode>create(sink -> {
                    try (MappingIterator<JsonNode> documents =
                            JSON.readerFor(JsonNode.class).readValues(bodyOf(response))) {
                        while (documents.hasNextValue()) {
                            sink.next(documents.nextValue());
                        }
                        throw new IOException("it closed the event stream");
                    } catch (IOException | RuntimeException failure) {
                        if (!sink.isCancelled()) {
                            sink.error(unreachable(failure));
                        }
                    }
                })
                .subscribeOn(blocking, false);
    }

    /** A timeout interrupts the call, which closes its socket. */
    private <T> Mono<T> call(Callable<@Nullable T> request) {
        return Mono.fromCallable(() -> {
                    try {
                        return Mono.justOrEmpty(request.call());
                    } catch (IOException | RuntimeException failure) {
                        // The error is returned as a value because the subscriber may already have cancelled.
                        return Mono.<T>error(unreachable(failure));
                    }
                })
                .subscribeOn(blocking)
                .timeout(
                        timeout,
                        Mono.error(() -> new DockerException(
                                "Docker at " + host + " did not answer within " + timeout.toSeconds() + " s",
                                "check whether dockerd hangs",
                                null)))
                .flatMap(Function.identity());
    }

    private DockerHttpClient.Response send(String path, Map<String, String> headers) {
        return client.execute(DockerHttpClient.Request.builder()
                .method(DockerHttpClient.Request.Method.GET)
                .path(path)
                .headers(headers)
                .build());
    }

    private static InputStream bodyOf(DockerHttpClient.Response response) throws IOException {
        if (response.getStatusCode() != 200) {
            throw new IOException("it answered " + response.getStatusCode() + " "
                    + Text.quoted(new String(response.getBody().readNBytes(200), UTF_8).strip()));
        }
        return response.getBody();
    }

    private DockerException unreachable(Exception failure) {
        Throwable root = Throwables.getRootCause(failure);
        // A parser's message quotes the reply, which may hold a container's environment.
        String detail = root instanceof JsonProcessingException
                ? "its reply is not JSON"
                : Objects.requireNonNullElse(root.getMessage(), "the connection broke");
        return new DockerException(
                "cannot reach Docker at " + host + " (" + detail + ")",
                detail.contains("Permission denied")
                        ? "run netmoor as root"
                        : "start dockerd, or name its socket with --docker-host",
                failure);
    }

    @Override
    public void close() {
        blocking.dispose();
        try {
            client.close();
        } catch (IOException failure) {
            throw unreachable(failure);
        }
    }
}
