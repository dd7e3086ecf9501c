package dev.netmoor.actuators.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WatcherTest {
    @TempDir
    Path directory;

    private final List<String> received = new CopyOnWriteArrayList<>();

    @Test
    void neitherAClosedWatchNorOneThatThrowsAffectsAnotherOnTheSameFile() throws IOException {
        try (Watcher watcher = Watcher.start()) {
            watcher.whenListingChanged(directory, name -> received.add("closed"))
                    .close();
            watcher.whenListingChanged(directory, name -> {
                throw new IllegalStateException("thrown by a test");
            });
            watcher.whenListingChanged(directory, received::add);
            watcher.whenListingChanged(directory, name -> received.add("closed"))
                    .close();

            Files.createFile(directory.resolve("new"));

            await().untilAsserted(() -> assertThat(received).containsExactly("new"));
        }
    }

    @Test
    void whenEventsAreLostEveryWatchIsTold(@TempDir Path quiet) throws IOException {
        int room = Integer.parseInt(Files.readAllLines(Path.of("/proc/sys/fs/inotify/max_queued_events"))
                .get(0));
        CountDownLatch flooded = new CountDownLatch(1);
        try (Watcher watcher = Watcher.start()) {
            watcher.whenChanged(quiet, received::add);
            watcher.whenChanged(
                    directory,
                    name -> assertThat(Uninterruptibles.awaitUninterruptibly(flooded, Duration.ofMinutes(1)))
                            .isTrue());

            // The kernel merges consecutive equal events, so the writes alternate between two files.
            try (OutputStream one = Files.newOutputStream(directory.resolve("1"));
                    OutputStream two = Files.newOutputStream(directory.resolve("2"))) {
                for (int turn = 0; turn < room; turn++) {
                    one.write(0);
                    two.write(0);
                }
            }
            flooded.countDown();

            await().untilAsserted(() -> assertThat(received).contains(""));
        }
    }
}
