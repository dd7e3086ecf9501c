package dev.netmoor.reconciler.source.policy;

import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/**
 * Reloads the policy file after it or a template has changed and stopped changing. It polls the path and not one inode,
 * so a rename or a replaced symlink anywhere in the path counts as a change.
 */
public final class PolicySource implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(PolicySource.class);
    static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    private final Consumer<PolicyUpdate> listener;
    private final Scheduler thread;
    private PolicyLocation file;
    private List<Path> sources = List.of();
    private Map<Path, Object> lastSeen = Map.of();
    private @Nullable Map<Path, Object> lastRead;

    public PolicySource(PolicyLocation file, Consumer<PolicyUpdate> listener) {
        this(file, listener, Schedulers.newSingle("policy", true));
    }

    PolicySource(PolicyLocation file, Consumer<PolicyUpdate> listener, Scheduler thread) {
        this.thread = thread;
        this.file = file;
        this.listener = listener;
    }

    public void start() {
        thread.schedulePeriodically(
                this::poll, POLL_INTERVAL.toMillis(), POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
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
        // This is a plain loop because it runs four times a second, which is much of an idle daemon's work.
        Map<Path, Object> stamp = new HashMap<>();
        stamp.put(file.path(), stampOf(file.path()));
        for (Path source : sources) {
            stamp.put(source, stampOf(source));
        }
        return stamp;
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
        thread.dispose();
    }
}
