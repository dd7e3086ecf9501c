package dev.netmoor.actuators;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.MoreFiles;
import dev.netmoor.model.resource.Sandbox;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A process that stands in for a container, with its own mounts and hosts file. It exits when its stdin closes. */
public final class FakeContainer implements AutoCloseable {
    public static final String DOCKER_HOSTS = "127.0.0.1\tlocalhost\n172.17.0.2\t0123456789ab\n";

    /** Every cgroup name contains this ID, so the tests need not create a cgroup. */
    private static final String ID = "/";

    private final Process process;
    private final Path directory;

    FakeContainer(String namespaces, String setUp) {
        try {
            directory = Files.createTempDirectory("container");
            Files.writeString(hosts(), DOCKER_HOSTS);
            process = new ProcessBuilder(
                            "sh",
                            "-c",
                            "exec unshare --mount " + namespaces + " sh -ec \"$0\"",
                            setUp + "; echo ready; exec cat")
                    .redirectErrorStream(true)
                    .start();
            assertThat(process.inputReader(UTF_8).readLine()).isEqualTo("ready");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public Sandbox sandbox() {
        return new Sandbox(ID, (int) process.pid(), hosts().toString(), null, true, true);
    }

    public Path hosts() {
        return directory.resolve("hosts");
    }

    /** Runs a script in the container's namespaces, with $HOSTS set to its hosts file. */
    public String sh(String script) {
        return Shell.run(inside(script));
    }

    public JsonNode ip(String arguments) {
        return Shell.json(inside("ip -j " + arguments));
    }

    private String inside(String script) {
        return "HOSTS=%s nsenter -t %d -n -m sh -ec '%s'"
                .formatted(hosts(), process.pid(), script.replace("'", "'\\''"));
    }

    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() throws IOException {
        kill();
        MoreFiles.deleteRecursively(directory);
    }
}
