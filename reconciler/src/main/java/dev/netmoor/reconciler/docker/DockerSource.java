package dev.netmoor.reconciler.docker;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.problem.ErrorDetail;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/** Keeps up with dockerd for as long as someone listens, through any restart or hang of it. */
public final class DockerSource implements AutoCloseable {
    /**
     * How long to wait for dockerd.
     *
     * @param patience how long one request may take
     * @param round how often to subscribe and list anew: a stream that has gone silent looks like a quiet host
     */
    public record Timing(Duration patience, Duration round) {
        public static final Timing USUAL = new Timing(Duration.ofSeconds(5), Duration.ofSeconds(15));

        /** Lists only after connecting, so that a lost event is never made up for. This is for tests. */
        public static final Timing EVENTS_ONLY = new Timing(USUAL.patience(), Duration.ofDays(365));
    }

    private static final int EVENTS_AT_ONCE = 32;
    private static final Duration WAIT_FOR_A_STARTING_ENGINE = Duration.ofMillis(300);

    private final Transport transport;
    private final Timing timing;
    private final DockerCache mirror;
    private final Consumer<DockerUpdate> listener;
    private final Disposable.Swap following = Disposables.swap();

    /** Null until dockerd has been listed whole, and again when it is lost. Guarded by this. */
    private @Nullable DockerSync connection;

    /** Set as soon as dockerd serves its API, which is after it has started its containers. */
    private volatile @Nullable EngineApi serving;

    private volatile boolean everLost;

    /** The listener is called from any thread, but by one at a time, and must not block. */
    public DockerSource(URI host, Timing timing, DockerState stored, Consumer<DockerUpdate> listener) {
        this.transport = new Transport(host, timing.patience());
        this.timing = timing;
        this.mirror = new DockerCache(stored);
        this.listener = listener;
    }

    /**
     * Reads everything once.
     *
     * @throws DockerException if dockerd cannot be reached
     */
    public static DockerUpdate readOnce(URI host, DockerState stored) {
        try (Transport transport = new Transport(host, Timing.USUAL.patience())) {
            return requireNonNull(EngineApi.negotiate(transport)
                    .map(api -> new DockerSync(api, new DockerCache(stored)))
                    .delayUntil(DockerSync::everything)
                    .map(DockerSync::news)
                    .block());
        }
    }

    public void start() {
        following.update(EngineApi.negotiate(transport)
                .doOnNext(api -> serving = api)
                .map(api -> new DockerSync(api, mirror))
                .flatMapMany(
                        reading -> Flux.interval(Duration.ZERO, timing.round()).switchMap(tick -> round(reading)))
                .doOnError(this::lost)
                .retryWhen(Retry.fixedDelay(Long.MAX_VALUE, Duration.ofMillis(250)))
                .subscribe());
    }

    /** Completes when the listener has heard of all that dockerd had done by now, or dockerd proves too slow. */
    public synchronized Mono<Void> catchUp() {
        return Mono.justOrEmpty(connection)
                .flatMap(reading -> reading.everything().doOnSuccess(done -> tell(reading)))
                .timeout(Duration.ofSeconds(2))
                .onErrorComplete();
    }

    /** Empty while dockerd is starting: it calls its drivers before it answers anyone, and must not be kept waiting. */
    Mono<EngineApi> api() {
        return Mono.defer(() -> Mono.justOrEmpty(serving)
                .switchIfEmpty(EngineApi.negotiate(transport)
                        .timeout(
                                everLost
                                        ? WAIT_FOR_A_STARTING_ENGINE
                                        : timing.patience().dividedBy(2))
                        .onErrorComplete()));
    }

    /** Subscribes first and lists second, so that nothing falls between the two. */
    private Flux<Void> round(DockerSync reading) {
        mirror.forgetTheGone();
        return reading.api()
                .events(events -> Flux.merge(
                        events.flatMap(event -> reading.subjectOf(event, () -> tell(reading)), EVENTS_AT_ONCE),
                        reading.everything().doOnSuccess(done -> connected(reading))));
    }

    private synchronized void connected(DockerSync reading) {
        connection = reading;
        tell(reading);
    }

    private synchronized void tell(DockerSync reading) {
        if (reading.equals(connection)) {
            listener.accept(reading.news());
        }
    }

    private synchronized void lost(Throwable failure) {
        connection = null;
        serving = null;
        everLost = true;
        ErrorDetail trouble = failure instanceof DockerException known
                ? known.trouble()
                : new ErrorDetail(
                        "cannot understand Docker's reply (" + failure + ")",
                        "check that --docker-host names a Docker engine");
        listener.accept(new DockerUpdate(
                null,
                List.of(Provenance.DOCKER.error(ProblemCode.DOCKER_UNAVAILABLE, trouble.cause(), trouble.cure()))));
    }

    @Override
    public void close() {
        following.dispose();
        transport.close();
    }
}
