package dev.netmoor.it.lab;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.awaitility.core.ConditionFactory;
import org.jspecify.annotations.Nullable;

/** The built netmoor on a test host: its daemon, its commands and its HTTP. */
public final class Netmoor {
    private static final Ip LOOPBACK = Ip.of("127.0.0.1");
    private static final int HTTP_PORT = 9416;
    private static final Pattern CHANGE = Pattern.compile(" (on the host|in \\S+): [-+~] ");
    private static final Set<String> READING_COMMANDS =
            Set.of("status", "diff", "env", "check", "why", "doctor", "snapshot");

    private static final List<String> WITHOUT_FULL_PASS = List.of(
            "sh",
            "-c",
            "export NETMOOR_JAVA_OPTS=\"$NETMOOR_JAVA_OPTS -Dnetmoor.internal.noFullPass=true\"; exec \"$@\"",
            "sh");

    private final HostNamespaces sandbox;
    private final NetworkNamespace namespace;
    private final Dockerd dockerd;
    private @Nullable Job daemon;
    private List<String> daemonCommand = List.of();
    private boolean withoutFullPass;
    private int logStart;

    /** Where in the log the latest process began to write. */
    private int processLogStart;

    Netmoor(HostNamespaces sandbox, NetworkNamespace namespace, Dockerd dockerd) {
        this.sandbox = sandbox;
        this.namespace = namespace;
        this.dockerd = dockerd;
    }

    /** Runs a command against this host's Docker, state, policy and socket, which it finds in its environment. */
    public Output run(String command, Object... arguments) {
        if (!READING_COMMANDS.contains(command)) {
            sandbox.markAltered();
        }
        return sandbox.run(HostNamespaces.words(List.of("netmoor", command), arguments));
    }

    /** Starts the daemon and waits until it is ready. */
    public Netmoor start(Object... options) {
        launch(options);
        return awaitReady();
    }

    /** Starts the daemon without waiting. */
    public Job launch(Object... options) {
        sandbox.markAltered();
        return spawn(List.of(), options);
    }

    /**
     * Starts the daemon through a wrapper that execs it, such as {@code env NAME=value}, and waits until it is ready.
     */
    public Netmoor startUnder(Object... wrapper) {
        sandbox.markAltered();
        spawn(HostNamespaces.words(List.of(), wrapper));
        return awaitReady();
    }

    /**
     * Turns off the daemon's periodic reads of the kernel and Docker, which {@link Eventually#promptly} requires. A
     * running daemon is restarted with the same options.
     */
    public Netmoor turnOffFullPass() {
        sandbox.markAltered();
        withoutFullPass = true;
        if (isRunning()) {
            stop();
            spawnAgain();
            awaitPolicy();
        }
        return this;
    }

    /** The daemon's latest process. */
    public Job daemon() {
        return requireNonNull(daemon, "The daemon was never started.");
    }

    /** Sends SIGKILL, and waits for the end. */
    public void kill() {
        daemon().signal("KILL");
        daemon().awaitExit();
    }

    /** Sends SIGTERM, and returns the exit status. */
    public int stop() {
        daemon().signal("TERM");
        return daemon().awaitExit();
    }

    /** Runs the action while the daemon is stopped by SIGSTOP. The kernel queues notifications in the meantime. */
    public void whileFrozen(Runnable action) {
        daemon().signal("STOP");
        action.run();
        daemon().signal("CONT");
    }

    public void hangUp() {
        daemon().signal("HUP");
    }

    /** Writes the policy file in place. A new host's policy contains only the version. */
    public void writePolicy(String yaml) {
        Io.run(() -> Files.writeString(policyFile(), yaml));
    }

    /** Writes a policy, which must be valid and differ from the last, and waits until the daemon has applied it. */
    public void applyPolicy(String yaml) {
        int before = log().length();
        writePolicy(yaml);
        whileDaemonRuns("the policy is in force").until(() -> log().indexOf(" is in force", before) >= 0);
    }

    public Path policyFile() {
        sandbox.markAltered();
        return sandbox.directory().resolve("policy/policy.yaml");
    }

    public Path stateDirectory() {
        sandbox.markAltered();
        return sandbox.directory().resolve("state");
    }

    /** What the daemon has logged in this scenario, across its restarts. */
    public String log() {
        return daemon().output().substring(logStart);
    }

    /** Returns the lines of {@link #log} that report a change. */
    public List<String> loggedChanges() {
        return log().lines().filter(CHANGE.asPredicate()).toList();
    }

    public Response get(String path) {
        return Io.get(() -> {
            try (var socket = namespace.tcpSocket(LOOPBACK)) {
                socket.connect(new InetSocketAddress(LOOPBACK.inet(), HTTP_PORT), (int) Eventually.PATIENCE.toMillis());
                socket.setSoTimeout((int) Eventually.PATIENCE.toMillis());
                socket.getOutputStream().write(Response.request(path));
                return Response.read(socket.getInputStream());
            }
        });
    }

    public JsonNode status() {
        return get("/v1/status").json();
    }

    public Netmoor awaitReady() {
        whileDaemonRuns("netmoor is ready")
                .ignoreException(UncheckedIOException.class)
                .until(() -> get("/readyz").status() == 200);
        return this;
    }

    /** Waits until netmoor knows what Docker runs, has nothing left to change, and has no problem. Returns its status. */
    public JsonNode awaitConverged() {
        return awaitStatus(
                "netmoor converges", status -> status.path("state").asText().equals("converged"));
    }

    /** Like {@link #awaitConverged}, but problems may remain. */
    public JsonNode awaitSettled() {
        return awaitStatus("netmoor settles", status -> true);
    }

    /** Waits until netmoor has settled with a problem that holds this text in any field, and returns that problem. */
    public JsonNode awaitProblem(String text) {
        var status = awaitStatus(
                "a problem with '" + text + "'", seen -> problem(seen, text).isPresent());
        return problem(status, text).orElseThrow();
    }

    void startUnaltered() {
        spawn(List.of());
        awaitPolicy();
    }

    /** Checks the daemon's own log, so that the tests notice if the daemon stops honouring the system property. */
    boolean runsWithoutFullPass() {
        return isRunning() && processLog().contains("the full pass is off");
    }

    void forgetLog() {
        logStart = daemon().output().length();
    }

    private Job spawn(List<String> wrapper, Object... options) {
        if (isRunning()) {
            throw new IllegalStateException("The daemon runs already. Stop it first, or use @HostWith(NO_DAEMON).");
        }
        daemonCommand = HostNamespaces.words(HostNamespaces.words(wrapper, "netmoor", "daemon"), options);
        return spawnAgain();
    }

    private Job spawnAgain() {
        processLogStart = daemon == null ? 0 : daemon.output().length();
        daemon = sandbox.spawn(
                "netmoor",
                withoutFullPass ? HostNamespaces.words(WITHOUT_FULL_PASS, daemonCommand.toArray()) : daemonCommand);
        return daemon;
    }

    /**
     * Waits for the log line about the first policy, which {@link #applyPolicy} could otherwise mistake for its own.
     */
    private void awaitPolicy() {
        awaitReady();
        whileDaemonRuns("the policy is in force").until(() -> processLog().contains(" is in force"));
    }

    private String processLog() {
        return daemon().output().substring(processLogStart);
    }

    private boolean isRunning() {
        return daemon != null && daemon.isRunning();
    }

    private ConditionFactory whileDaemonRuns(String what) {
        return Eventually.await(what).failFast("the daemon has ended", () -> !daemon().isRunning());
    }

    private record Report(JsonNode diff, JsonNode status) {}

    private JsonNode awaitStatus(String what, Predicate<JsonNode> wanted) {
        return whileDaemonRuns(what)
                .until(
                        () -> new Report(get("/v1/diff").json(), status()),
                        report -> report.diff().path("changes").isArray()
                                && report.diff().path("changes").isEmpty()
                                && wanted.test(report.status())
                                && hasCaughtUp(report.status()))
                .status();
    }

    /**
     * A status can say "converged" and still predate Docker's latest events, so this compares it with Docker's list.
     */
    private boolean hasCaughtUp(JsonNode status) {
        if (!dockerd.isAnswering()) {
            return true;
        }
        var unexplained = new HashMap<String, String>();
        status.path("containers")
                .forEach(each -> unexplained.put(
                        each.path("id").asText(), each.path("name").asText()));
        for (var running : dockerd.get("/containers/json")) {
            var id = running.path("Id").asText();
            var listed = unexplained.keySet().removeIf(id::startsWith);
            if (!listed && hasOwnSettings(running)) {
                return false;
            }
        }
        return unexplained.isEmpty() && status.at("/docker/connected").asBoolean();
    }

    /** Ignores labels that come from the image, because netmoor ignores them too. */
    private boolean hasOwnSettings(JsonNode container) {
        var image = dockerd.get("/images/" + container.path("ImageID").asText() + "/json")
                .at("/Config/Labels");
        return container.path("Labels").properties().stream()
                .anyMatch(label -> label.getKey().startsWith("netmoor.")
                        && !label.getValue().equals(image.path(label.getKey())));
    }

    private static Optional<JsonNode> problem(JsonNode status, String text) {
        return Streams.stream(status.path("problems"))
                .filter(problem ->
                        Streams.stream(problem).anyMatch(field -> field.asText().contains(text)))
                .findFirst();
    }
}
