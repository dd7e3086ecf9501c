package dev.netmoor.actuators;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Runs system tools to set up a test and to check its outcome. */
public final class Shell {
    private Shell() {}

    /** Returns what the script printed, and fails the test if any command in it fails. */
    public static String run(String script) {
        try {
            Process process = new ProcessBuilder("timeout", "60", "sh", "-ec", script)
                    .redirectErrorStream(true)
                    .start();
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue())
                    .as("%s%n%s", script, output)
                    .isZero();
            return output;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public static JsonNode json(String script) {
        try {
            return new ObjectMapper().readTree(run(script));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
