package dev.netmoor.actuators.files;

import dev.netmoor.actuators.ActuatorException;
import dev.netmoor.actuators.linux.Errno;
import dev.netmoor.actuators.linux.ErrnoException;
import dev.netmoor.actuators.watch.Baseline;
import dev.netmoor.actuators.watch.Lookout;
import dev.netmoor.actuators.watch.Watch;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file, and a watch that tells when someone else has changed what it holds for us. */
final class KeptFile implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(KeptFile.class);

    private final ManagedFile file;
    private final Baseline<Observed> baseline;
    private final @Nullable Lookout lookout;
    private Watch watch = Watch.NONE;
    private boolean warned;

    KeptFile(ManagedFile file, @Nullable Lookout lookout) {
        this.file = file;
        this.lookout = lookout;
        this.baseline = new Baseline<>(file::observe);
    }

    Observed observe() {
        // A watch follows an inode, and the path may lead to another by now.
        Watch renewed = lookout == null ? Watch.NONE : watch(lookout);
        watch.close();
        watch = renewed;
        return baseline.read();
    }

    /** Null removes what is ours. */
    void apply(@Nullable Resource after) {
        baseline.write(
                () -> Optional.ofNullable(after).ifPresentOrElse(file::write, file::remove),
                old -> new Observed(Stream.ofNullable(after).toList(), old.foreign()));
    }

    private Watch watch(Lookout lookout) {
        Runnable check = lookout.whenDrifted(baseline);
        try {
            return file.watch(lookout.watcher(), check);
        } catch (ActuatorException failure) {
            boolean gone = failure instanceof ErrnoException refusal && refusal.is(Errno.ENOENT, Errno.ESRCH);
            if (!gone && !warned) {
                warned = true;
                LOG.warn("a file is checked only once a second: {}", failure.getMessage());
            }
            return lookout.watcher().everySecond(check);
        }
    }

    @Override
    public void close() {
        watch.close();
    }
}
