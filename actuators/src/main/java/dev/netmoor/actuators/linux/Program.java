package dev.netmoor.actuators.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import dev.netmoor.actuators.error.ActuatorException;
import dev.netmoor.model.text.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs an external program. Text is passed as Latin-1, so that any bytes in a rule's comment survive. */
public record Program(String name, String packageName) {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** The PATH of a service often lacks these directories. */
    private static final String SYSTEM_PATH = "/usr/sbin:/sbin";

    /** iptables-save fails if the table is replaced while it reads, and succeeds on a retry. */
    private static final int ATTEMPTS = 3;

    private static final String TRY_AGAIN = "temporarily unavailable";

    /** Returns the program's output, or throws {@link ActuatorException}. */
    public String run(String input, String... arguments) {
        List<String> command = Lists.asList(locate().toString(), arguments);
        for (int attempt = 1; ; attempt++) {
            Result result = once(command, input);
            if (result.status() == 0) {
                return result.output();
            }
            String reason = result.output().lines().findFirst().orElse("the program was killed or timed out");
            if (attempt == ATTEMPTS || !reason.contains(TRY_AGAIN)) {
                throw new ActuatorException(
                        name + " failed: " + Text.printable(reason),
                        "check that netmoor runs as root, and that " + name + " works by hand");
            }
        }
    }

    private record Result(int status, String output) {}

    private Result once(List<String> command, String input) {
        try {
            Process process =
                    new ProcessBuilder(command).redirectErrorStream(true).start();
            CompletableFuture<Process> ended = process.onExit()
                    .orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                    .exceptionallyCompose(late -> process.destroyForcibly().onExit());
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(ISO_8859_1));
            }
            String output;
            try (InputStream out = process.getInputStream()) {
                output = new String(out.readAllBytes(), ISO_8859_1);
            }
            return new Result(ended.join().exitValue(), output);
        } catch (IOException failure) {
            throw new ActuatorException(
                    "cannot run " + name + ": " + failure.getMessage(), "check the package " + packageName, failure);
        }
    }

    /** Returns nothing if the program is not installed. */
    public Optional<Path> find() {
        String path = System.getenv().getOrDefault("PATH", "") + ":" + SYSTEM_PATH;
        return Splitter.on(':')
                .splitToStream(path)
                .map(directory -> Path.of(directory).resolve(name))
                .filter(file -> file.isAbsolute() && Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    private Path locate() {
        return find().orElseThrow(() -> new ActuatorException(
                "this host needs the program " + name + ", which is not installed",
                "install the package " + packageName));
    }
}
