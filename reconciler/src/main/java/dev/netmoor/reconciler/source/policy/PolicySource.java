package dev.netmoor.reconciler.source.policy;

import dev.netmoor.actuators.watch.PathWatch;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.actuators.watch.Watcher;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Reloads the policy file after it or a template has changed and stopped changing. It compares the status of each path
 * and not of one inode, so a rename or a replaced symlink anywhere in the path counts as a change. Notifications only
 * tell it when to compare.
 */
public final class PolicySource implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PolicySource.class);
    static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    /** While the files are watched, a poll finds only what raises no notification, such as a new mount. */
    static final Duration POLL_INTERVAL_IF_WATCHED = Duration.ofSeconds(2);

    private final Watcher watcher;
    private final Consumer<PolicyUpdate> listener;
    private final Scheduler thread;
    private final Disposable.Swap polling = Disposables.swap();
    private PolicyLocation file;
    private List<Path> sources = List.of();
    private Map<Path, Object> lastSeen = Map.of();
    private @Nullable Map<Path, Object> lastRead;

    public PolicySource(PolicyLocation file, Watcher watcher, Consumer<PolicyUpdate> listener) {
        this(file, watcher, listener, Schedulers.newSingle("policy", true));
    }

    PolicySource(PolicyLocation file, Watcher watcher, Consumer<PolicyUpdate> listener, Scheduler thread) {
        this.thread = thread;
        this.file = file;
        this.watcher = watcher;
        this.listener = listener;
    }

    public void start() {
        polling.update(Mono.defer(this::nextPoll)
                .doOnNext(due -> poll())
                .repeat()
                .subscribeOn(thread)
                .subscribe());
    }

    /** Reads the file even if it is unchanged, and returns the update that the listener receives. */
    public synchronized PolicyUpdate reload() {
        Map<Path, Object> before = stamp();
        PolicyUpdate update = file.read();
        if (!update.sources().equals(sources)) {
            // The list of templates has changed, so read again with their stamps taken before and after.
            sources = update.sources();
            before = stamp();
            update = file.read();
        }
        Optional<Path> unfinished = stamp().equals(before)
                ? files().filter(OpenWriterCheck::isOpenForWriting).findFirst()
                : Optional.of(file.path());
        if (unfinished.isPresent()) {
            update = PolicyUpdate.refused(
                    List.of(Provenance.ofFile(unfinished.get().toString())
                            .pending(
                                    ProblemCode.FILE_BEING_WRITTEN,
                                    "the file is still being written",
                                    "close the file in the program that writes it")));
            lastRead = null;
        } else {
            lastRead = before;
        }
        file = file.after(update.text());
        listener.accept(update);
        return update;
    }

    private synchronized Mono<?> nextPoll() {
        if (!lastSeen.equals(lastRead)) {
            return Mono.delay(POLL_INTERVAL, thread);
        }
        Sinks.One<Long> notified = Sinks.one();
        return Mono.using(
                        () -> PathWatch.start(watcher, files().toList(), () -> notified.tryEmitValue(0L)),
                        watch -> Mono.firstWithSignal(
                                notified.asMono().publishOn(thread), polledChange(POLL_INTERVAL_IF_WATCHED)),
                        Watch::close)
                .doOnError(failure -> LOG.debug("the policy file is only polled: {}", failure.getMessage()))
                .onErrorResume(failure -> polledChange(POLL_INTERVAL));
    }

    /** The first comparison is immediate, for a change from before the watch began. */
    private Mono<Long> polledChange(Duration interval) {
        return Flux.interval(Duration.ZERO, interval, thread)
                .filter(tick -> !isUnchangedSinceRead())
                .next();
    }

    private synchronized boolean isUnchangedSinceRead() {
        return lastSeen.equals(lastRead) && stamp().equals(lastRead);
    }

    private synchronized void poll() {
        Map<Path, Object> stamp = stamp();
        if (stamp.equals(lastSeen) && !stamp.equals(lastRead)) {
            try {
                reload();
            } catch (RuntimeException bug) {
                lastRead = stamp;
                LOG.error(
                        "unexpected failure while reading {}",
                        file.path(),
                        bug); // Rethrowing the exception would stop the polling.
            }
        }
        lastSeen = stamp;
    }

    private Stream<Path> files() {
        return Stream.concat(Stream.of(file.path()), sources.stream()).distinct();
    }

    private Map<Path, Object> stamp() {
        return files().collect(Collectors.toMap(path -> path, PolicySource::stampOf));
    }

    private static Object stampOf(Path path) {
        try {
            return Files.readAttributes(path, "unix:dev,ino,size,ctime");
        } catch (IOException absent) {
            return Map.of();
        }
    }

    @Override
    public void close() {
        polling.dispose();
        thread.dispose();
    }
}
