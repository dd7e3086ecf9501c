package dev.netmoor.actuators.nftables;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.netmoor.actuators.Shell;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A kernel and a libnftables, each named by its Debian suite, as it/lab/pair provides them. */
record Pair(String kernel, String library) {
    /** This value selects the running kernel instead of a suite's. */
    static final String MACHINE = "machine";

    private static final String SCRIPT = "../it/lab/pair";
    private static final Pattern PROPERTY = Pattern.compile("^([a-z0-9-]+)=(.*)$", Pattern.MULTILINE);

    /** The outcome of a {@link PairRun}. */
    record Result(int status, String output, Duration took) {
        Map<String, String> properties() {
            return propertiesIn(output);
        }
    }

    static List<String> suites() {
        return Shell.run(SCRIPT + " suites").lines().toList();
    }

    /** Returns the versions that the lab has unpacked for this pair. */
    Map<String, String> versions() {
        return propertiesIn(Shell.run(String.join(" ", SCRIPT, "describe", kernel, library)));
    }

    /** Runs test classes on this pair, and leaves their output in a file of that folder. */
    Result run(List<Class<?>> tests, Path folder) {
        List<String> command =
                new ArrayList<>(List.of("timeout", "--foreground", "21m", SCRIPT, "run", kernel, library));
        command.addAll(List.of(
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-XX:+UnlockDiagnosticVMOptions",
                "-XX:-BytecodeVerificationRemote", // An emulated processor takes long to verify classes.
                "-Djava.io.tmpdir=/dev/shm",
                "-cp",
                System.getProperty("java.class.path"),
                PairRun.class.getName()));
        tests.forEach(type -> command.add(type.getName()));
        long start = System.nanoTime();
        try {
            Path log = Files.createDirectories(folder).resolve(kernel + "-" + library + ".log");
            Process process = new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            process.getOutputStream().close();
            int status = process.onExit().join().exitValue();
            return new Result(
                    status, new String(Files.readAllBytes(log), UTF_8), Duration.ofNanos(System.nanoTime() - start));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static Map<String, String> propertiesIn(String output) {
        return PROPERTY.matcher(output)
                .results()
                .collect(Collectors.toMap(
                        property -> property.group(1), property -> property.group(2), (first, last) -> last));
    }

    @Override
    public String toString() {
        return "kernel " + kernel + ", library " + library;
    }
}
