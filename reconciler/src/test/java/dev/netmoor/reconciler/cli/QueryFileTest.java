package dev.netmoor.reconciler.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryFileTest {
    @TempDir
    Path directory;

    @Test
    void aFileIsAnsweredLikeTheSameQuestionsOnTheCommandLine() throws IOException {
        var asked = why("host", "cache:6379", "cache:ICMP", "192.0.2.2:53/udp");
        var text = "# From the host\r\n\r\n  HOST\tcache:6379  cache:icmp # both\r\nhost 192.0.2.2:53/UDP";

        assertThat(asked.out()).contains("cache (172.17.0.2) icmp", "192.0.2.2 port 53/udp");
        assertThat(why("--questions", Files.writeString(directory.resolve("asked"), text, UTF_16)))
                .isEqualTo(asked);
    }

    @Test
    void aFaultNamesItsLine() throws IOException {
        var file = directory.resolve("asked");

        why("--questions", Files.writeString(file, "host cache:1\ncache:1")).isRefusedWith("asked:2", "web db:5432");
        why("--questions", Files.writeString(file, "\n\nhost absent:1")).isRefusedWith("asked:3", "absent");
        why("--questions", Files.writeString(file, "# nothing")).isRefusedWith("holds no question");
        why("host", "cache:1", "--questions", file).isRefusedWith("either");
        why("host").isRefusedWith("either");
    }

    private static Invocation why(Object... words) {
        return Invocation.netmoor(
                Stream.concat(Stream.of("why", "--snapshot", SnapshotFileTest.FIXTURE), Stream.of(words))
                        .toArray());
    }
}
