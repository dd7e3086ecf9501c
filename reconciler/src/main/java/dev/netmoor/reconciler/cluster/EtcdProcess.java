package dev.netmoor.reconciler.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.base.Splitter;
import dev.netmoor.actuators.linux.Program;
import dev.netmoor.actuators.linux.Syscalls;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.text.BadInputException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * This server's member of etcd. It outlives the daemon: under systemd it is the unit {@code netmoor-etcd}, and otherwise a
 * process in a session of its own. A failure is a {@link BadInputException}.
 */
final class EtcdProcess {
    private static final String UNIT = "netmoor-etcd";
    private static final long LONGEST_LOG = 8 << 20;
    private static final Duration TIME_TO_END = Duration.ofSeconds(3);
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    private final ClusterFiles files;

    /** systemd ends every process of a service when the service stops, and gives it this variable. */
    private final boolean isUnderSystemd =
            System.getenv("INVOCATION_ID") != null && Files.isDirectory(Path.of("/run/systemd/system"));

    private @Nullable ProcessHandle known;

    EtcdProcess(ClusterFiles files) {
        this.files = files;
    }

    static Path program() {
        Program etcd = new Program("etcd", "etcd-server");
        return etcd.find()
                .orElseThrow(() -> new BadInputException(
                        "a server needs the program etcd, which is not on the daemon's PATH",
                        "install it, on Debian and Ubuntu with: apt install " + etcd.packageName()));
    }

    boolean isRunning() {
        if (known == null || !isOurs(known)) {
            known = ProcessHandle.allProcesses()
                    .filter(this::isOurs)
                    .findFirst()
                    .orElse(null);
        }
        return known != null;
    }

    /** A container's process can have any arguments, but it has a PID namespace of its own. A zombie has no arguments. */
    private boolean isOurs(ProcessHandle process) {
        try {
            Path own = Path.of("/proc", Long.toString(process.pid()));
            List<String> words = Splitter.on('\0').splitToList(Files.readString(own.resolve("cmdline"), ISO_8859_1));
            return words.contains(new String(dataOption().getBytes(UTF_8), ISO_8859_1))
                    && Files.getAttribute(own, "unix:uid").equals(Files.getAttribute(Path.of("/proc/self"), "unix:uid"))
                    && Files.readSymbolicLink(own.resolve("ns/pid"))
                            .equals(Files.readSymbolicLink(Path.of("/proc/self/ns/pid")));
        } catch (IOException ended) {
            return false;
        }
    }

    void start(Enrollment server) {
        start(server, "0.0.0.0");
    }

    /** No node can reach this etcd, so none mistakes it for an empty cluster, or uses it before it has users. */
    void startOnLoopback(Enrollment server) {
        start(server, "127.0.0.1");
    }

    private void start(Enrollment server, String listenAddress) {
        List<String> command = new ArrayList<>();
        Map<String, String> environment = Syscalls.ARM64 ? Map.of("ETCD_UNSUPPORTED_ARCH", "arm64") : Map.of();
        if (isUnderSystemd) {
            stop();
            command.addAll(List.of(
                    "systemd-run",
                    "--quiet",
                    "--collect",
                    "--unit=" + UNIT,
                    "--description=netmoor's member of etcd",
                    "--service-type=exec"));
            Stream.of(
                            "Restart=always",
                            "RestartSec=2",
                            "NoNewPrivileges=yes",
                            "ProtectSystem=yes",
                            "CapabilityBoundingSet=",
                            "OOMScoreAdjust=-500",
                            "StandardOutput=append:" + log())
                    .forEach(property -> command.add("--property=" + property));
            environment.forEach((name, value) -> command.add("--setenv=" + name + "=" + value));
        } else {
            command.addAll(List.of("setsid", "--fork"));
        }
        command.add(program().toString());
        command.addAll(optionsOf(server, listenAddress));
        run(command, environment);
    }

    private List<String> optionsOf(Enrollment server, String listenAddress) {
        Enrollment.FirstStart first = requireNonNull(server.etcd());
        IpAddress address = requireNonNull(server.address());
        List<String> options = new ArrayList<>(List.of(
                dataOption(),
                "--name=" + server.node(),
                "--listen-client-urls=" + ServerPorts.url(listenAddress, ServerPorts.ETCD_CLIENTS),
                "--listen-peer-urls=" + ServerPorts.url(listenAddress, ServerPorts.ETCD_PEERS),
                "--advertise-client-urls=" + ServerPorts.url(address, ServerPorts.ETCD_CLIENTS),
                "--initial-advertise-peer-urls=" + ServerPorts.url(address, ServerPorts.ETCD_PEERS),
                "--initial-cluster=" + first.members(),
                first.token().isEmpty()
                        ? "--initial-cluster-state=existing"
                        : "--initial-cluster-token=" + first.token(),
                "--peer-cert-allowed-cn=" + Authority.SERVER_NAME,
                // The gateway would pass a node's request on with the server's certificate.
                "--enable-grpc-gateway=false",
                // A member that was cut off then does not depose the leader when it returns.
                "--pre-vote=true",
                "--auto-compaction-retention=1h",
                "--logger=zap",
                "--log-level=warn"));
        for (String side : List.of("--", "--peer-")) {
            options.addAll(List.of(
                    side + "client-cert-auth=true",
                    side + "trusted-ca-file=" + files.path(ClusterFiles.AUTHORITY),
                    side + "cert-file=" + files.path(ClusterFiles.SERVER_CERTIFICATE),
                    side + "key-file=" + files.path(ClusterFiles.KEY)));
        }
        return options;
    }

    void stop() {
        if (isUnderSystemd) {
            attempt(List.of("systemctl", "stop", UNIT), Map.of()); // This fails if there is no such unit.
        }
        ProcessHandle running = isRunning() ? known : null;
        if (running != null) {
            running.destroy();
            if (!endsWithin(running, TIME_TO_END)) {
                running.destroyForcibly();
                endsWithin(running, PATIENCE);
            }
        }
    }

    private boolean endsWithin(ProcessHandle process, Duration time) {
        return Retries.until(time, () -> !isOurs(process));
    }

    /** etcd appends to its log, so it goes on at the start of an emptied one. */
    void limitLog() {
        if (log().toFile().length() > LONGEST_LOG) {
            try {
                Files.copy(log(), Path.of(log() + ".1"), StandardCopyOption.REPLACE_EXISTING);
                Files.write(log(), new byte[0]);
            } catch (IOException failure) {
                throw new BadInputException(
                        "cannot shorten " + log() + " (" + failure.getMessage() + ")", "make room on that disk");
            }
        }
    }

    BadInputException failure(String cause) {
        return new BadInputException(cause, "see " + log());
    }

    private Path log() {
        return files.path(ClusterFiles.ETCD_LOG);
    }

    private String dataOption() {
        return "--data-dir=" + files.path(ClusterFiles.ETCD_DATA);
    }

    private void run(List<String> command, Map<String, String> environment) {
        if (!attempt(command, environment)) {
            throw failure("cannot start etcd with " + command.get(0));
        }
    }

    /** etcd refuses to start if a variable of its own is set beside the option, so it inherits none. */
    private boolean attempt(List<String> command, Map<String, String> environment) {
        ProcessBuilder builder =
                new ProcessBuilder(command).redirectInput(new File("/dev/null")).redirectErrorStream(true);
        builder.redirectOutput(
                files.has("") ? ProcessBuilder.Redirect.appendTo(log().toFile()) : ProcessBuilder.Redirect.DISCARD);
        builder.environment().keySet().retainAll(Set.of("PATH", "LD_LIBRARY_PATH"));
        builder.environment().putAll(environment);
        try {
            Process launcher = builder.start();
            return launcher.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS) && launcher.exitValue() == 0;
        } catch (IOException missing) {
            return false;
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
