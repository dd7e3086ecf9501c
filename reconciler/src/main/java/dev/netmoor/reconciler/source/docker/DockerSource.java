package dev.netmoor.reconciler.source.docker;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** Keeps the listener informed of dockerd's state, across restarts and hangs of dockerd. */
public final class DockerSource implements AutoCloseable {
    /**
     * The timeouts for dockerd.
     *
     * @param timeout how long one request may take
     * @param resyncInterval how often to subscribe and list again, because a stalled event stream looks like an idle
     *     host
     */
    public record Timing(Duration timeout, Duration resyncInterval) {
        public static final Timing DEFAULT = new Timing(Duration.ofSeconds(5), Duration.ofSeconds(15));

        /** Lists only after connecting, so a lost event is never recovered. This is for tests. */
        public static final Timing EVENTS_ONLY = new Timing(DEFAULT.timeout(), Duration.ofDays(365));
    }

    private static final int MAX_CONCURRENT_EVENTS = 32;
    private static final Duration STARTING_ENGINE_TIMEOUT = Duration.ofMillis(300);

    private final Transport transport;
    private final Timing timing;
    private final DockerCache cache;
    private final Consumer<DockerUpdate> listener;
    private final Disposable.Swap subscription = Disposables.swap();

    /** This is null until a full listing succeeds, and again after the connection is lost. Guarded by this. */
    private @Nullable DockerSync connection;

    /** This is set as soon as dockerd serves its API, which it does only after starting its containers. */
    private volatile @Nullable EngineApi serving;

    private volatile boolean everLost;

    /** The listener may be called from any thread, but never concurrently. It must not block. */
    public DockerSource(URI host, Timing timing, DockerState stored, Consumer<DockerUpdate> listener) {
        this.transport = new Transport(host, timing.timeout());
        this.timing = timing;
        this.cache = new DockerCache(stored);
        this.listener = listener;
    }

    /**
     * Reads everything once.
     *
     * @throws DockerException if dockerd cannot be reached
     */
    public static DockerUpdate readOnce(URI host, DockerState stored) {
        try (Transport transport = new Transport(host, Timing.DEFAULT.timeout())) {
            return requireNonNull(EngineApi.negotiate(transport)
                    .map(api -> new DockerSync(api, new DockerCache(stored), () -> DriverState.EMPTY))
                    .delayUntil(DockerSync::syncAll)
                    .map(DockerSync::toUpdate)
                    .block());
        }
    }

    /** The driver's state tells the endpoints of a container that is starting on one of netmoor's networks. */
    public void start(Supplier<DriverState> driverState) {
        subscription.update(EngineApi.negotiate(transport)
                .doOnNext(api -> serving = api)
                .map(api -> new DockerSync(api, cache, driverState))
                .flatMapMany(sync ->
                        Flux.interval(Duration.ZERO, timing.resyncInterval()).switchMap(tick -> subscribeAndList(sync)))
                .doOnError(this::onConnectionLost)
                .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, Duration.ofMillis(250)))
                .subscribe());
    }

    /** Completes when the listener has received dockerd's current state, or when dockerd takes too long. */
    public synchronized Mono<Void> catchUp() {
        return Mono.justOrEmpty(connection)
                .flatMap(sync -> sync.syncAll().doOnSuccess(done -> publish(sync)))
                .timeout(Duration.ofSeconds(2))
                .onErrorComplete();
    }

    /**
     * Completes empty while dockerd is starting. It calls its drivers before it serves its API, so they must not wait
     * for it.
     */
    public Mono<EngineApi> api() {
        return Mono.defer(() -> Mono.justOrEmpty(serving)
                .switchIfEmpty(EngineApi.negotiate(transport)
                        .timeout(
                                everLost
                                        ? STARTING_ENGINE_TIMEOUT
                                        : timing.timeout().dividedBy(2))
                        .onErrorComplete()));
    }

    /** Subscribes before it lists, so that no change is missed between the two. */
    private Flux<Void> subscribeAndList(DockerSync sync) {
        cache.pruneRemoved();
        return sync.api()
                .events(events -> Flux.merge(
                        events.flatMap(event -> sync.onEvent(event, () -> publish(sync)), MAX_CONCURRENT_EVENTS),
                        sync.starts().prepare(),
                        sync.syncAll().doOnSuccess(done -> onConnected(sync))));
    }

    private synchronized void onConnected(DockerSync sync) {
        connection = sync;
        publish(sync);
    }

    private synchronized void publish(DockerSync sync) {
        if (sync.equals(connection)) {
            listener.accept(sync.toUpdate());
        }
    }

    private synchronized void onConnectionLost(Throwable failure) {
        connection = null;
        serving = null;
        everLost = true;
        ErrorDetail detail = failure instanceof DockerException known
                ? known.detail()
                : new ErrorDetail(
                        "cannot understand Docker's reply (" + failure + ")",
                        "check that --docker-host names a Docker engine");
        listener.accept(new DockerUpdate(
                null, List.of(Provenance.DOCKER.error(ProblemCode.DOCKER_UNAVAILABLE, detail.cause(), detail.cure()))));
    }

    @Override
    public void close() {
        subscription.dispose();
        transport.close();
    }
}
