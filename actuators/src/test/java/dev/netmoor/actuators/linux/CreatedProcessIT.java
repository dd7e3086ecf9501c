package dev.netmoor.actuators.linux;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class CreatedProcessIT {
    /** Like runc, this forks the first process of a PID namespace, which waits before its exec. */
    private static final String RUNTIME = """
        import ctypes, os, sys
        assert ctypes.CDLL(None).unshare(0x20000000) == 0
        first = os.fork()
        if first:
            print(first, flush=True)
            os.wait()
        else:
            sys.stdin.readline()
            os.execlp("sh", "sh", "-c", "(echo started; cat; :); :")
        """;

    /** Every process has this in the name of its cgroup. */
    private static final String ANY_CGROUP = ":/";

    @Test
    void aFirstProcessIsFoundOnlyUntilItsExec() throws IOException {
        Instant earlier = Instant.now().minusMillis(100);
        Process runtime = new ProcessBuilder("/usr/bin/python3", "-ISc", RUNTIME).start();
        try {
            CreatedProcess first =
                    new CreatedProcess(Integer.parseInt(runtime.inputReader().readLine()));

            assertThat(CreatedProcess.find(ANY_CGROUP)).contains(first);
            assertThat(CreatedProcess.find("another container")).isEmpty();
            assertThat(first.existedAt(Instant.now())).isTrue();
            assertThat(first.existedAt(earlier)).isFalse();

            runtime.getOutputStream().write('\n');
            runtime.getOutputStream().flush();
            assertThat(runtime.inputReader().readLine()).isEqualTo("started");

            assertThat(Path.of("/proc/" + first.pid())).exists();
            assertThat(first.awaitsStart()).isFalse();
            assertThat(CreatedProcess.find(ANY_CGROUP))
                    .as("its child has had no exec either")
                    .isEmpty();
        } finally {
            runtime.getOutputStream().close();
            runtime.onExit().join();
        }
    }
}
