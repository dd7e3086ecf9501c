package dev.netmoor.actuators.files;

import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.watch.DriftListener;
import dev.netmoor.actuators.watch.LastSeenState;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Wraps a managed file, and reports when another program changes netmoor's part of it. */
final class WatchedFile implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(WatchedFile.class);

    private final ManagedFile file;
    private final LastSeenState<Observed> lastSeen;
    private final @Nullable DriftListener driftListener;
    private Watch watch = Watch.NONE;
    private boolean warned;
    private volatile boolean isUndisturbed;
    private @Nullable Observed lastObserved;

    WatchedFile(ManagedFile file, @Nullable DriftListener driftListener) {
        this.file = file;
        this.driftListener = driftListener;
        this.lastSeen = new LastSeenState<>(file::observe);
    }

    /** Renews the watch, because it follows an inode, and the path may lead to another inode by now. */
    Observed observe() {
        isUndisturbed = true;
        Watch renewed = driftListener == null ? Watch.NONE : watch(driftListener);
        watch.close();
        watch = renewed;
        Observed observed = lastSeen.read();
        lastObserved = observed;
        return observed;
    }

    /**
     * Reads a file whose directories nobody renames. Another inode can then take its place only with an event for the
     * watched one, so the watch is kept unless there was an event, or a change without one.
     */
    Observed observeInFixedDirectory() {
        if (isUndisturbed && lastObserved != null) {
            Observed observed = lastSeen.read();
            if (observed.equals(lastObserved)) {
                return observed;
            }
        }
        return observe();
    }

    /** Writes the resource, or removes ours if it is null. */
    void apply(@Nullable Resource after) {
        lastSeen.write(
                () -> Optional.ofNullable(after).ifPresentOrElse(file::write, file::remove),
                old -> new Observed(Stream.ofNullable(after).toList(), old.foreign()));
    }

    private Watch watch(DriftListener driftListener) {
        Runnable reportDrift = driftListener.whenDrifted(lastSeen);
        Runnable check = () -> {
            isUndisturbed = false;
            reportDrift.run();
        };
        try {
            return file.watch(driftListener.watcher(), check);
        } catch (ActuatorException failure) {
            boolean gone = failure instanceof ErrnoException refusal && refusal.is(Errno.ENOENT, Errno.ESRCH);
            if (!gone && !warned) {
                warned = true;
                LOG.warn("cannot watch a file, so it is polled once a second: {}", failure.getMessage());
            }
            return driftListener.watcher().everySecond(check);
        }
    }

    @Override
    public void close() {
        watch.close();
    }
}
