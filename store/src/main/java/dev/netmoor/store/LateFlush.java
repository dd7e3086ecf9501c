package dev.netmoor.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Flushes a file to disk shortly after it was written, on another thread. Writes that come close together share a flush. */
final class LateFlush {
    private static final Executor SOON = CompletableFuture.delayedExecutor(500, TimeUnit.MILLISECONDS);

    private final Path file;
    private final AtomicBoolean requested = new AtomicBoolean();

    LateFlush(Path file) {
        this.file = file;
    }

    void request() {
        if (!requested.getAndSet(true)) {
            SOON.execute(this::flush);
        }
    }

    private void flush() {
        requested.set(false);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
            channel.force(false);
        } catch (IOException closedOrFailing) {
            // Closing the store flushes and removes its log. A failing disk is reported by the next write.
        }
    }
}
