package dev.netmoor.actuators.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThreadsIT {
    private static final String EACH_THREAD_STARTS_THE_NEXT = """
        import _thread, ctypes
        def relay():
            _thread.start_new_thread(relay, ())
        libc = ctypes.CDLL(None)
        libc.prctl(15, b") 4 4 4 4 4 4 4")
        relay()
        libc.pthread_exit(0)
        """;

    @Test
    void aProcessWithOnlyShortLivedThreadsNeverCountsAsExiting() throws IOException {
        Process process = new ProcessBuilder("/usr/bin/python3", "-ISc", EACH_THREAD_STARTS_THE_NEXT).start();
        try {
            Path status = Path.of("/proc/" + process.pid() + "/status");
            await().until(() -> Files.readString(status).contains("zombie"));
            Threads threads = new Threads((int) process.pid());

            assertThat(IntStream.range(0, 2000).filter(turn -> threads.areAllExiting()))
                    .isEmpty();
            assertThat(process.isAlive()).isTrue();
        } finally {
            process.destroyForcibly().onExit().join();
        }
    }
}
