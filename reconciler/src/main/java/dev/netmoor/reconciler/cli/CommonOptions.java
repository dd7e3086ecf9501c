package dev.netmoor.reconciler.cli;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import dev.netmoor.model.settings.PolicyFile;
import dev.netmoor.model.settings.PolicyText;
import dev.netmoor.model.text.BadInputException;
import dev.netmoor.model.text.Text;
import dev.netmoor.reconciler.api.PolicyView;
import dev.netmoor.reconciler.cluster.ClusterFiles;
import dev.netmoor.reconciler.daemon.DaemonConfig;
import dev.netmoor.reconciler.daemon.OnePass;
import dev.netmoor.reconciler.daemon.PolicyRejectedException;
import dev.netmoor.reconciler.dryrun.snapshot.Snapshot;
import dev.netmoor.reconciler.dryrun.snapshot.SnapshotFormat;
import dev.netmoor.reconciler.http.ControlClient;
import dev.netmoor.reconciler.source.policy.PolicyLocation;
import dev.netmoor.reconciler.source.policy.PolicyUpdate;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes, so that a script can pass the same ones to all. */
final class CommonOptions {
    private static final Path DEFAULT_POLICY = Path.of("/etc/netmoor/policy.yaml");

    @Option(
            names = "--docker-host",
            paramLabel = "URL",
            description = "Docker's socket. Default: DOCKER_HOST, else unix:///var/run/docker.sock")
    private String dockerHost = "unix:///var/run/docker.sock";

    @Option(
            names = "--policy",
            paramLabel = "FILE",
            description = "The policy file. Default: /etc/netmoor/policy.yaml, if it exists")
    private @Nullable Path policy;

    @Option(names = "--state-dir", paramLabel = "DIR", description = "Where state is stored. Default: /var/lib/netmoor")
    private Path stateDirectory = Path.of("/var/lib/netmoor");

    @Option(
            names = "--socket",
            paramLabel = "PATH",
            description = "The control socket. Default: /run/netmoor/netmoor.sock")
    private Path socket = Path.of("/run/netmoor/netmoor.sock");

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS:PORT",
            description = "The read-only HTTP endpoint, or 'off'. Default: 127.0.0.1:9416")
    private String listen = "127.0.0.1:9416";

    DaemonConfig config() {
        return new DaemonConfig(docker(), policyFile(), stateDirectory, socket);
    }

    PolicyLocation policyFile() {
        return policy == null ? policyAt(DEFAULT_POLICY, false) : policyAt(policy, true);
    }

    PolicyLocation policyAt(Path file, boolean required) {
        return new PolicyLocation(file, required).with(() -> new ClusterFiles(stateDirectory).policySection());
    }

    boolean namesPolicy() {
        return policy != null;
    }

    /** Throws {@link PolicyRejectedException} if a policy file is named and is invalid. */
    Optional<PolicyFile> namedPolicy() {
        return namesPolicy() ? Optional.of(readValidPolicy().policy()) : Optional.empty();
    }

    /** Throws {@link PolicyRejectedException} if a policy file is named and is invalid. */
    Optional<PolicyText> namedPolicyText() {
        return namesPolicy() ? Optional.ofNullable(readValidPolicy().text()) : Optional.empty();
    }

    /**
     * Returns the text of this host's policy, or of another file that is named. A running daemon's copy is preferred,
     * because the shell may already have emptied the file for this command's output.
     */
    Optional<PolicyText> policyText() {
        if (daemon().isReachable()) {
            PolicyText inForce = daemon().get("/v1/policy", PolicyView.class).file();
            if (policy == null || (inForce != null && inForce.name().equals(policy.toString()))) {
                return Optional.ofNullable(inForce);
            }
        }
        return Optional.ofNullable(readValidPolicy().text());
    }

    private PolicyUpdate readValidPolicy() {
        PolicyUpdate update = policyFile().read();
        if (!update.problems().isEmpty()) {
            throw new PolicyRejectedException(update.problems());
        }
        return update;
    }

    /** Returns whether a daemon or {@code apply} has ever run on this host. */
    boolean hasRunBefore() {
        return !Files.notExists(stateDirectory) || !Files.notExists(socket);
    }

    ControlClient daemon() {
        return new ControlClient(socket);
    }

    /** Takes a snapshot of this host, through the daemon if one is running. */
    Snapshot snapshot(Snapshot.Request request) {
        if (daemon().isReachable()) {
            return SnapshotFormat.read(
                    socket.toString(), daemon().post("/v1/snapshot", request).getBytes(UTF_8));
        }
        OnePass host = new OnePass(config());
        return Snapshot.of(host.capture(), List.of(), request, host::savedFlows);
    }

    Optional<HostAndPort> listen() {
        if (listen.equalsIgnoreCase("off")) {
            return Optional.empty();
        }
        try {
            HostAndPort address = HostAndPort.fromString(listen);
            checkArgument(address.hasPort() && !address.getHost().isEmpty());
            return Optional.of(address);
        } catch (IllegalArgumentException malformed) {
            throw new BadInputException(
                    "--listen " + Text.quoted(listen) + " is not an address and a port",
                    "write one like 127.0.0.1:9416, or off");
        }
    }

    private URI docker() {
        try {
            URI host = new URI(dockerHost.startsWith("/") ? "unix://" + dockerHost : dockerHost);
            boolean unix = "unix".equals(host.getScheme()) && host.getHost() == null && host.getPath() != null;
            if (unix || ("tcp".equals(host.getScheme()) && host.getPort() > 0)) {
                return host;
            }
            throw unusableDockerHost();
        } catch (URISyntaxException malformed) {
            throw unusableDockerHost();
        }
    }

    private BadInputException unusableDockerHost() {
        return new BadInputException(
                "cannot use " + Text.quoted(dockerHost) + " as Docker's address",
                "name this host's own dockerd, like unix:///var/run/docker.sock");
    }
}
