package dev.netmoor.it.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.util.concurrent.Futures;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * The namespaces of one test host, which {@code it/lab/host} creates. They are removed when this JVM exits, if not
 * before.
 */
final class HostNamespaces {
    static final Path CHECKOUT = Path.of(System.getProperty("netmoor.lab", "lab"), "../..")
            .toAbsolutePath()
            .normalize();

    private static final String SCRIPT = CHECKOUT + "/it/lab/host";
    private static final Duration COMMAND_LIMIT = Duration.ofMinutes(2);

    private final Process keeper;
    private final Path directory;
    private final Path root;
    private final AtomicInteger commands = new AtomicInteger();
    private final List<Runnable> leftovers = new CopyOnWriteArrayList<>();
    private volatile boolean altered;

    HostNamespaces(HostSpec spec) {
        var up = new ProcessBuilder(words(List.of(SCRIPT, "up"), spec.options().toArray()));
        keeper = Io.get(up::start);
        var messages = new FutureTask<>(() -> new String(keeper.getErrorStream().readAllBytes(), UTF_8));
        var reader = new Thread(messages, "test-host-messages");
        reader.setDaemon(true);
        reader.start();
        var line = Io.get(() -> keeper.inputReader(UTF_8).readLine());
        if (line == null) {
            throw new IllegalStateException("No test host came up:\n" + Futures.getUnchecked(messages));
        }
        directory = Path.of(line);
        root = Path.of("/proc", read(directory.resolve("pid")).strip(), "root");
    }

    /** The host's own directory, which has the same path inside and outside. */
    Path directory() {
        return directory;
    }

    /** Translates a path on the test host to a path that this JVM can open. */
    Path outside(String absolutePath) {
        return root.resolve(absolutePath.substring(1));
    }

    Output run(List<String> command) {
        return run(entering(command), command);
    }

    private Output run(ProcessBuilder builder, List<String> command) {
        var name = "tmp/command-" + commands.incrementAndGet();
        var out = directory.resolve(name + ".out");
        var err = directory.resolve(name + ".err");
        var process = start(builder.redirectOutput(out.toFile()).redirectError(err.toFile()));
        var ended = endsInTime(process);
        var output = new Output(command, ended ? process.exitValue() : -1, read(out), read(err));
        if (!ended) {
            throw new AssertionError("A command still runs after " + COMMAND_LIMIT.toSeconds() + " s: " + output);
        }
        return output;
    }

    /** Starts a command that outlasts this call, with its output appended to {@code NAME.log}. */
    Job spawn(String name, List<String> command) {
        var pidFile = directory.resolve("tmp/command-" + commands.incrementAndGet() + ".pid");
        // setsid runs between nsenter and the job, because nsenter stops itself when its child is stopped.
        var wrapper =
                List.of("setsid", "--fork", "--wait", "sh", "-c", "echo $$ >\"$0\"; exec \"$@\" 2>&1", "" + pidFile);
        var log = directory.resolve(name + ".log");
        var process = start(entering(words(wrapper, command.toArray()))
                .redirectError(ProcessBuilder.Redirect.appendTo(
                        directory.resolve("jobs.log").toFile()))
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile())));
        var pid = Eventually.await(name + " starts").until(() -> read(pidFile), text -> text.endsWith("\n"));
        return new Job(this, process, Long.parseLong(pid.strip()), log);
    }

    void wireTo(HostNamespaces lan, int number) {
        var command = words(List.of(CHECKOUT + "/it/lab/wire"), lan.directory, directory, number);
        run(new ProcessBuilder(command), command).orFail();
    }

    void signal(String signal, long pid) {
        run(words(List.of("kill", "-s", signal), pid)).orFail();
    }

    /** Records a change that the clean-up may not undo, so that no other scenario reuses this host. */
    void markAltered() {
        altered = true;
    }

    boolean isAltered() {
        return altered;
    }

    void afterScenario(Runnable close) {
        leftovers.add(close);
    }

    void closeLeftovers() {
        leftovers.forEach(Runnable::run);
        leftovers.clear();
    }

    void destroy() {
        try {
            closeLeftovers();
        } finally {
            Io.run(() -> keeper.getOutputStream().close());
        }
        if (!endsInTime(keeper) || Files.exists(directory)) {
            throw new IllegalStateException("The test host in " + directory + " was not removed.");
        }
    }

    /** Returns the file's text, or an empty string if the file does not exist. */
    static String read(Path file) {
        return Files.exists(file) ? new String(Io.get(() -> Files.readAllBytes(file)), UTF_8) : "";
    }

    static List<String> words(List<String> first, Object... rest) {
        return Stream.concat(first.stream(), Arrays.stream(rest).map(String::valueOf))
                .toList();
    }

    /**
     * Resets signal handling, because the daemon would inherit a signal that is ignored here, for example under nohup.
     */
    private ProcessBuilder entering(List<String> command) {
        return new ProcessBuilder(
                words(List.of("env", "--default-signal", SCRIPT, "enter", directory.toString()), command.toArray()));
    }

    private static Process start(ProcessBuilder builder) {
        var process = Io.get(builder::start);
        Io.run(() -> process.getOutputStream().close());
        return process;
    }

    private static boolean endsInTime(Process process) {
        try {
            return process.waitFor(COMMAND_LIMIT.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
